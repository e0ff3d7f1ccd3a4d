import { PARAMETER_LOCATIONS } from "../../openapi/keywords.js";
import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, mapValues } from "../../support/dict.js";
import { InvalidParameterError } from "../../support/errors.js";
import { PARAMETER_GROUP } from "../losses.js";
import { fieldsOf } from "../read/fields.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";
import type { Scope } from "./scope.js";

export const URLENCODED = "application/x-www-form-urlencoded";

/** Replaces each `{ in, schema: z.object(…) }` with one parameter per field. */
export function expandParameters(parameters: unknown, scope: Scope): unknown {
  if (!Array.isArray(parameters)) return parameters;
  const expanded: unknown[] = [];
  for (const parameter of parameters) {
    if (scope.node(parameter)) {
      scope.fail(
        'a Zod schema among the parameters needs a location. Write { in: "query", schema }.',
        InvalidParameterError,
      );
    }
    const isGroup = isDict(parameter) && parameter.name === undefined && parameter.in !== undefined;
    const node = isGroup ? scope.nodeOrName(parameter.schema) : undefined;
    if (!node) expanded.push(expandParameter(parameter, scope));
    else if (parameter.in === "body") expanded.push(expandParameter({ ...parameter, name: "body" }, scope));
    else if (parameter.in === "querystring") expanded.push(expandParameter({ ...parameter, name: "query" }, scope));
    else for (const each of parametersOf(node, parameter, scope)) expanded.push(each);
  }
  return expanded;
}

/** One parameter for each field of a Zod object. Each has the fields of `shared` too. */
export function parametersOf(node: Node, shared: Dict, scope: Scope): Dict[] {
  checkLocation(shared.in, scope);
  const fields = splitObject(node, "input", scope);
  if (!fields) {
    scope.fail(
      `a parameter in ${shared.in} has no "name", and its schema is not a Zod object. Name it, or wrap it in z.object().`,
      InvalidParameterError,
    );
  }
  return fields.map(({ name, schema, hasDescription }) => {
    const parameter: Dict = { name, ...shared, schema };
    parameter.name = name;
    if (hasDescription && shared.description !== undefined) parameter.description = undefined;
    return parameter;
  });
}

interface Field {
  name: string;
  schema: Node;
  hasDescription: boolean;
}

function splitObject(node: Node, side: Side, scope: Scope): Field[] | undefined {
  return scope.reading(() => {
    const object = fieldsOf(node, side);
    if (!object) return undefined;
    const fields: Field[] = [];
    for (const [key, field] of object.fields) {
      const { param, description, readOnly, writeOnly } = metaThrough(field);
      if (side === "input" ? readOnly : writeOnly) continue;
      // The first field carries the note on what the object as a whole has lost.
      const isWhole = object.isWhole || fields.length > 0;
      const schema = isWhole ? field : field.make({ type: "alias", innerType: field, loss: PARAMETER_GROUP });
      const name = isDict(param) && typeof param.name === "string" ? param.name : key;
      fields.push({ name, schema, hasDescription: description !== undefined });
    }
    return fields;
  });
}

function checkLocation(location: unknown, scope: Scope): void {
  const locations = PARAMETER_LOCATIONS[scope.release];
  if (locations.includes(location as string)) return;
  const cure =
    location === "body" || location === "formData" ? "Use requestBody" : `Use one of ${locations.join(", ")}`;
  scope.fail(`OpenAPI ${scope.host.version} has no parameters in "${location}". ${cure}.`, InvalidParameterError);
}

/** Puts the placeholder in a named parameter. The rest of it is filled in at render, when its side is known. */
export function expandParameter(parameter: unknown, scope: Scope): unknown {
  if (!isDict(parameter)) return parameter;
  const [media] = scope.release < 3 && isDict(parameter.content) ? Object.values(parameter.content) : [];
  const node = scope.nodeOrKey(parameter.schema) ?? scope.nodeOrKey(isDict(media) ? media.schema : media);
  if (!node || parameter.in === undefined) return parameter;
  checkLocation(parameter.in, scope);
  if (parameter.in === "querystring")
    return { ...parameter, schema: undefined, content: { [URLENCODED]: { schema: node } } };
  return node === parameter.schema
    ? parameter
    : { ...parameter, schema: node, ...(media ? { content: undefined } : {}) };
}

export function expandHeader(header: unknown, scope: Scope): unknown {
  const direct = scope.node(header);
  if (direct) return { schema: direct };
  const node = isDict(header) ? scope.nodeOrKey(header.schema) : undefined;
  return node ? { ...(header as Dict), schema: node } : header;
}

/** `headers` as a Zod object, or as a record that may hold Zod schemas. */
export function expandHeaders(headers: unknown, scope: Scope): unknown {
  const node = scope.nodeOrKey(headers);
  if (!node) return isDict(headers) ? mapValues(headers, (header) => expandHeader(header, scope)) : headers;
  const fields = splitObject(node, "output", scope);
  if (!fields)
    scope.fail('"headers" is a Zod schema but not an object. Write { "X-Name": schema }, or use z.object().');
  return Object.fromEntries(fields.map(({ name, schema }) => [name, { schema }]));
}
