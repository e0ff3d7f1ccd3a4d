export type { HookOptions, PluginOptions } from "./core/collect/hooks.js";
export type { ComponentOptions, Components } from "./core/components.js";
export { BasePlugin, type Plugin } from "./core/plugin.js";
export { APISpec, type APISpecOptions, type PathOptions } from "./core/spec.js";
export { DocstringPlugin, loadOperationsFromDocstring, loadYamlFromDocstring } from "./docstring/plugin.js";
export { dedent, trimDocstring } from "./docstring/yaml.js";
export { jsonLines, sse } from "./http/stream-responses.js";
export type * from "./openapi/document-types.js";
export type {
  CallbackObject,
  EncodingObject,
  ExampleObject,
  HeaderObject,
  ItemsObject,
  LinkObject,
  MediaTypeObject,
  OperationObject,
  Operations,
  ParameterObject,
  PathItemObject,
  RequestBodyObject,
  ResponseObject,
  ResponsesObject,
  SecurityRequirementObject,
  ServerObject,
  ServerVariableObject,
} from "./openapi/path-types.js";
export type {
  DiscriminatorObject,
  ExternalDocumentationObject,
  ReferenceObject,
  Schema,
  SchemaObject,
  XMLObject,
  ZodSchema,
} from "./openapi/schema-types.js";
export { buildReference, type ComponentKind } from "./openapi/sections.js";
export type { OpenAPIVersion } from "./openapi/version.js";
export { deepUpdate } from "./support/copier.js";
export type { Diagnostic } from "./support/diagnostics.js";
export {
  APISpecError,
  DuplicateComponentNameError,
  DuplicateParameterError,
  InvalidParameterError,
  OpenAPIError,
  PluginMethodNotImplementedError,
  type ValidationIssue,
} from "./support/errors.js";
export { dictToYaml, type YamlOptions } from "./yaml/dump.js";
export { resolver } from "./zod/convert/resolver.js";
export type {
  AttributeContext,
  AttributeFunction,
  ResolverContext,
  SchemaNameResolver,
  ZodPluginOptions,
} from "./zod/options.js";
export { ZodPlugin } from "./zod/plugin.js";
