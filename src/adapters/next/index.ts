export type {
  Answer,
  AuthScheme,
  AuthSchemeFunction,
  CodedFault,
  DocsOptions,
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
} from "../../adapter.js";
export { abort, jsonLines, type RoutesPluginOptions, sse } from "../../adapter.js";
export type { ZodSchema } from "../../openapi/schema-types.js";
export { docs } from "./docs.js";
export { NextPlugin } from "./plugin.js";
export { authScheme, route, routeWith } from "./route.js";
export type { Endpoint, RouteFunction, RouteGroup, RouteHandler } from "./types.js";
