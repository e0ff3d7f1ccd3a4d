export { ComponentBase, PathBase } from "./bases.js";
export { array, boolean, integer, nullType, number, object, oneOf, string } from "./builders.js";
export * from "./constants.js";
