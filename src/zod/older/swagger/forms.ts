// What OpenAPI 2.0 does in place of forms/expand.ts: at the call, and at render.

import type { Kind } from "../../../openapi/structure.js";
import { type Dict, isDict, mapValues } from "../../../support/dict.js";
import type { FormContext } from "../../forms/context.js";
import { EXPAND, type Expand, expandOperation } from "../../forms/expand.js";
import { expandHeader, expandParameter } from "../../forms/parameters.js";
import { expandSwaggerResponse, swaggerOperation, swaggerResponse } from "./operations.js";

/** A hand-written list of Zod items is made one Zod schema, which can be flattened. */
function withOneSchema(parameter: unknown, context: FormContext): unknown {
  if (!isDict(parameter) || parameter.in === "body") return parameter;
  const { items, ...list } = isDict(parameter.schema) ? parameter.schema : parameter;
  const element = context.node(items);
  if (!element) return parameter;
  const schema = element.make({ type: "optional", innerType: element.make({ type: "array", element }) });
  return { ...list, ...parameter, items: undefined, schema };
}

/** Lifts a Zod schema out of `content`, which still says how its value is written. */
function withoutContent(given: unknown, context: FormContext): unknown {
  const schema = isDict(given) && given.in !== "body" && context.nodeIn(given.content);
  if (!schema) return expandParameter(withOneSchema(given, context), context);
  return expandParameter({ ...given, content: mapValues(given.content as Dict, () => ({})), schema }, context);
}

/** The long forms are 3.x's until the render, since hooks are promised those and components may come later. */
export const SWAGGER_AT_RENDER: Partial<Record<Kind, Expand>> = {
  pathItem: EXPAND.pathItem,
  operation: (value, context) => swaggerOperation(expandOperation(value, context), context),
  parameter: withoutContent,
  header: (value, context) => expandHeader(withoutContent(value, context), context),
  response: (value, context) => swaggerResponse(expandSwaggerResponse(value, context), context),
};

/** Also tries the step of the render, so that the call itself meets what 2.0 cannot hold. */
const tried =
  (kind: Kind, expand: Expand): Expand =>
  (value, context) => {
    const long = expand(value, context);
    SWAGGER_AT_RENDER[kind]?.(long, context.quiet());
    return long;
  };

export const SWAGGER_AT_CALL: Partial<Record<Kind, Expand>> = {
  ...EXPAND,
  operation: tried("operation", expandOperation),
  parameter: tried("parameter", (value, context) => expandParameter(withOneSchema(value, context), context)),
  header: (value, context) => withOneSchema(expandHeader(value, context), context),
  response: expandSwaggerResponse,
};
