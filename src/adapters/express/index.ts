export type { DocsOptions } from "../../adapter.js";
export type { Answer, RequestFault, RouteDefinition, RouteSettings, Valid } from "../../http/types.js";
export { docs } from "./docs.js";
export { ExpressPlugin, type ExpressPluginOptions } from "./plugin.js";
export { type RouteFunction, type RouteHandler, route, routeWith, type ValidRequest } from "./route.js";
