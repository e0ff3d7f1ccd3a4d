// The public building blocks of a framework adapter. The Express, Hono and Next.js adapters use nothing else.
export { type PathParameter, type PathParts, type RoutePath, routePath } from "./discovery/paths.js";
export type { RoutesPluginOptions } from "./discovery/plugin.js";
export { RoutesPlugin } from "./discovery/plugin.js";
export type { AppRoute } from "./discovery/routes.js";
export { type DocsOptions, type DocsSite, docsSite } from "./docs-page/site.js";
export { abort, isAbort } from "./http/abort.js";
export { authScheme } from "./http/auth.js";
export type { BodyWanted, CheckedResponse, Exchange } from "./http/exchange.js";
export { Unreadable } from "./http/request/limits.js";
export type { RouteWithOptions } from "./http/route.js";
export { createRouteWith, type Serve } from "./http/route.js";
export { jsonLines, sse } from "./http/stream-responses.js";
export type {
  Answer,
  AuthScheme,
  AuthSchemeFunction,
  CodedFault,
  Exact,
  GroupDefinition,
  InGroup,
  Input,
  JsonType,
  Output,
  RequestFault,
  RequestProblem,
  Responses,
  RouteDefinition,
  RouteSettings,
  SchemasOf,
  StepContext,
  StepResult,
  Valid,
  ValidBody,
  WithStep,
} from "./http/types.js";
