/** A plugin's method that the command line awaits before it renders, for an app that adds its routes later. */
export const LOAD = Symbol.for("zod-apispec.load");
