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
export { ExpressPlugin, type ExpressPluginOptions } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { RouteFunction, RouteGroup, RouteHandler, ValidRequest } from "./types.js";
