export type { DocsOptions } from "../../adapter.js";
export { abort, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export type {
  AuthScheme,
  AuthSchemeFunction,
  CodedFault,
  Exact,
  GroupDefinition,
  InGroup,
  Input,
  Output,
  RequestFault,
  RequestProblem,
  RouteDefinition,
  RouteSettings,
  StepContext,
  StepResult,
  Valid,
  ValidBody,
  WithStep,
} from "../../http/types.js";
export type { ZodSchema } from "../../openapi/schema-types.js";
export { docs } from "./docs.js";
export { FastifyPlugin } from "./plugin.js";
export { authScheme, route, routeWith } from "./route.js";
export type { RouteFunction, RouteGeneric, RouteGroup, RouteHandler } from "./types.js";
