export type { Route } from "../../http/mark.js";
