export type { DocsOptions } from "../../adapter.js";
export type { Exact, RequestFault, RouteDefinition, RouteSettings, Valid } from "../../http/types.js";
export { abort, authScheme, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export { docs } from "./docs.js";
export { FastifyPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
export type { RouteFunction, RouteGeneric, RouteHandler } from "./types.js";
