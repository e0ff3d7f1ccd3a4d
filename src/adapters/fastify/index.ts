export type { DocsOptions } from "../../adapter.js";
export type {
  AuthScheme,
  Exact,
  GroupDefinition,
  InGroup,
  RequestProblem,
  RequestFault,
  RouteDefinition,
  RouteSettings,
  Valid,
} from "../../http/types.js";
export { abort, authScheme, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export { docs } from "./docs.js";
export { FastifyPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { RouteFunction, RouteGeneric, RouteGroup, RouteHandler } from "./types.js";
