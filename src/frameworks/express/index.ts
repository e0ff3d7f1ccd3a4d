export type { Route } from "../../http/mark.js";
export type { DocsOptions } from "../../http/page/site.js";
export { docs } from "./docs.js";
