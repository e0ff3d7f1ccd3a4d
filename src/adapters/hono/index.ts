export type { Answer, DocsOptions, RequestFault, RouteDefinition, RouteSettings, Valid } from "../../adapter.js";
export { docs } from "./docs.js";
export { HonoPlugin } from "./plugin.js";
export { type RouteFunction, type RouteHandler, route, routeWith } from "./route.js";
