export { abort, authScheme } from "../../adapter.js";
export { docs } from "./docs.js";
export { NextPlugin } from "./plugin.js";
export { route, routeWith } from "./route.js";
