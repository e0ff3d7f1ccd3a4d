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
export { HonoPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { InputOf, ResponseOf, RouteFunction, RouteGroup, RouteHandler } from "./types.js";
