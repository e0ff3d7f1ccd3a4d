import type { Kind } from "../../openapi/structure.js";
import { extend, isDict, isExtension, mapValues } from "../../support/dict.js";
import { expandMediaType, expandRequestBody, expandResponse } from "./bodies.js";
import { expandHeader, expandHeaders, expandParameter, expandParameters } from "./parameters.js";
import type { Scope } from "./scope.js";
import { swaggerOperation, swaggerResponse } from "./swagger.js";

type Expander = (value: unknown, scope: Scope) => unknown;

/** Without `whole`, the responses are left for when they are reached. */
export function expandOperation(written: unknown, scope: Scope, whole = false): unknown {
  if (!isDict(written)) return written;
  const { parameters, requestBody, responses } = written;
  const operation = extend(written);
  if (parameters !== undefined) operation.parameters = expandParameters(parameters, scope);
  if (requestBody !== undefined) operation.requestBody = expandRequestBody(requestBody, scope);
  if (whole && isDict(responses)) {
    operation.responses = mapValues(responses, (response, status) =>
      isExtension(status) ? response : expandResponse(response, status, scope),
    );
  }
  if (scope.release >= 3) return operation;
  // Made now as well, so that the call itself meets what 2.0 cannot hold.
  const swagger = swaggerOperation(operation, scope);
  return scope.isRendering ? swagger : operation;
}

const inField =
  (key: string, expander: Expander): Expander =>
  (value, scope) =>
    isDict(value) && value[key] !== undefined ? { ...value, [key]: expander(value[key], scope) } : value;

const EXPANDERS: Partial<Record<Kind, Expander>> = {
  pathItem: inField("parameters", expandParameters),
  operation: expandOperation,
  parameter: expandParameter,
  header: expandHeader,
  requestBody: expandRequestBody,
  mediaType: expandMediaType,
  schema: (value, scope) => (scope.isRendering ? value : (scope.node(value) ?? value)),
  encoding: inField("headers", expandHeaders),
  response: (value, scope) => {
    const response = expandResponse(value, String(scope.path.at(-1)), scope);
    return scope.release < 3 && scope.isRendering ? swaggerResponse(response, scope) : response;
  },
};

/** Gives an object's long form, without changing the object. Expanding a long form changes nothing. */
export function expand(kind: Kind, value: unknown, scope: Scope): unknown {
  const expander = EXPANDERS[kind];
  return expander ? expander(value, scope) : value;
}
