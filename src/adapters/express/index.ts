export type { Answer, DocsOptions, RequestFault, RouteDefinition, RouteSettings, Valid } from "../../adapter.js";
export { docs } from "./docs.js";
export { ExpressPlugin, type ExpressPluginOptions } from "./plugin.js";
export { type RouteFunction, type RouteHandler, route, routeWith, type ValidRequest } from "./route.js";
