export type { DocsOptions } from "../../adapter.js";
export type { Answer, RequestFault, RouteDefinition, RouteSettings, Valid } from "../../http/types.js";
export { docs } from "./docs.js";
export { HonoPlugin } from "./plugin.js";
export { type RouteFunction, type RouteHandler, route, routeWith } from "./route.js";
