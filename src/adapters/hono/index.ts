export type {
  Answer,
  AuthScheme,
  AuthSchemeFunction,
  DocsOptions,
  Exact,
  GroupDefinition,
  InGroup,
  Input,
  Output,
  RequestProblem,
  RequestFault,
  RouteDefinition,
  RouteSettings,
  Valid,
} from "../../adapter.js";
export type { ZodSchema } from "../../openapi/schema-types.js";
export { abort, authScheme, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export { docs } from "./docs.js";
export { HonoPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { InputOf, ResponseOf, RouteFunction, RouteGroup, RouteHandler } from "./types.js";
