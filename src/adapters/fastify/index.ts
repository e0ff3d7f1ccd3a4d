export type { DocsOptions } from "../../adapter.js";
export type {
  AuthScheme,
  AuthSchemeFunction,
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
} from "../../http/types.js";
export type { ZodSchema } from "../../openapi/schema-types.js";
export { abort, authScheme, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export { docs } from "./docs.js";
export { FastifyPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { RouteFunction, RouteGeneric, RouteGroup, RouteHandler } from "./types.js";
