// Which objects have short forms. Each is expanded once, when its call is collected, unless it waits for a name.

import type { Kind } from "../../openapi/structure.js";
import { type Dict, extend, isDict } from "../../support/dict.js";
import { expandMediaType, expandRequestBody, expandResponse } from "./bodies.js";
import type { FormContext } from "./context.js";
import { expandHeader, expandHeaders, expandParameter, expandParameters, isGroup } from "./parameters.js";

export type Expand = (value: unknown, context: FormContext) => unknown;

export function expandOperation(written: unknown, context: FormContext): unknown {
  if (!isDict(written) || (written.parameters === undefined && written.requestBody === undefined)) return written;
  const operation = extend(written);
  if (written.parameters !== undefined) operation.parameters = expandParameters(written.parameters, context);
  // Here, since a void body leaves the operation with none.
  if (written.requestBody !== undefined) operation.requestBody = expandRequestBody(written.requestBody, context);
  return operation;
}

const inField =
  (key: string, expand: Expand): Expand =>
  (value, context) =>
    isDict(value) && value[key] !== undefined ? { ...value, [key]: expand(value[key], context) } : value;

/** Each gives an object's long form, without changing the object. Expanding a long form changes nothing. */
export const EXPAND: Partial<Record<Kind, Expand>> = {
  pathItem: inField("parameters", expandParameters),
  operation: expandOperation,
  parameter: expandParameter,
  header: expandHeader,
  requestBody: expandRequestBody,
  response: expandResponse,
  mediaType: expandMediaType,
  encoding: inField("headers", expandHeaders),
  schema: (value, context) => context.direct(value) ?? value,
};

const hasGroup = ({ parameters }: Dict): boolean => Array.isArray(parameters) && parameters.some(isGroup);
const hasName = (value: unknown): boolean => isDict(value) && typeof value.schema === "string";

/** Which collected objects a name may have kept from being expanded. A blank may be one that a Zod schema fills. */
export const WAITS_FOR_NAME: Partial<Record<Kind, (value: Dict) => boolean>> = {
  pathItem: hasGroup,
  operation: (operation) => hasGroup(operation) || hasName(operation.requestBody),
  parameter: (parameter) => hasName(parameter) || parameter.content !== undefined,
  header: hasName,
  requestBody: (body) => hasName(body) || body.required === undefined,
  response: (response) => hasName(response) || response.description === undefined,
};
