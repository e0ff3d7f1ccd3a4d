export type {
  Answer,
  AuthScheme,
  DocsOptions,
  Exact,
  GroupDefinition,
  InGroup,
  RequestProblem,
  RequestFault,
  RouteDefinition,
  RouteSettings,
  Valid,
} from "../../adapter.js";
export { abort, authScheme, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export { docs } from "./docs.js";
export { ExpressPlugin, type ExpressPluginOptions } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { RouteFunction, RouteGroup, RouteHandler, ValidRequest } from "./types.js";
