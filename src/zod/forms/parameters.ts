import { PARAMETER_LOCATIONS } from "../../openapi/keywords.js";
import type { Side } from "../../openapi/walker.js";
import { type Dict, extend, isDict, mapValues, pick } from "../../support/dict.js";
import { InvalidParameterError } from "../../support/errors.js";
import { PARAMETER_GROUP } from "../losses.js";
import { isOptional } from "../read/absence.js";
import { fieldsOf } from "../read/fields.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";
import { peek, type Scope } from "./scope.js";

export const URLENCODED = "application/x-www-form-urlencoded";

/** Replaces each `{ in, schema: z.object(…) }` with one parameter per field. */
export function expandParameters(parameters: unknown, scope: Scope): unknown {
  if (!Array.isArray(parameters)) return parameters;
  const expanded: unknown[] = [];
  for (const parameter of parameters) {
    if (scope.direct(parameter)) {
      scope.fail(
        'a Zod schema among the parameters needs a location. Write { in: "query", schema }.',
        InvalidParameterError,
      );
    }
    const isGroup = isDict(parameter) && parameter.name === undefined && parameter.in !== undefined;
    const node = isGroup ? groupOf(parameter.schema, scope) : undefined;
    if (!node) expanded.push(expandParameter(parameter, scope));
    else if (parameter.in === "body") expanded.push(expandParameter({ name: "body", ...parameter }, scope));
    else if (parameter.in === "querystring") expanded.push(expandParameter({ name: "query", ...parameter }, scope));
    else for (const each of parametersOf(node, parameter, scope) ?? notAnObject(parameter, scope)) expanded.push(each);
  }
  return expanded;
}

/** A name that is known already is not left for the render, so that the call itself meets a duplicate. */
function groupOf(schema: unknown, scope: Scope): Node | undefined {
  return scope.waitsFor(schema) ? scope.named(schema as string) : scope.node(schema);
}

function notAnObject(parameter: Dict, scope: Scope): never {
  return scope.fail(
    `a parameter in ${parameter.in} has no "name", and its schema is not a Zod object. Name it, or wrap it in z.object().`,
    InvalidParameterError,
  );
}

/** One parameter for each field of a Zod object. Each has the fields of `shared` too. */
export function parametersOf(node: Node, shared: Dict, scope: Scope): Dict[] | undefined {
  checkLocation(shared.in, scope);
  // A path's template needs its parameter, even if the field is read-only in a body.
  const fields = splitObject(node, "input", shared.in === "path" ? undefined : "readOnly", scope);
  return fields?.map(({ name, schema, hasDescription }) => {
    const parameter = extend(shared, { name, schema });
    if (hasDescription && shared.description !== undefined) parameter.description = undefined;
    return parameter;
  });
}

interface Field {
  name: string;
  schema: Node;
  hasDescription: boolean;
}

function splitObject(
  node: Node,
  side: Side,
  leftOut: "readOnly" | "writeOnly" | undefined,
  scope: Scope,
): Field[] | undefined {
  return scope.reading(() => {
    const object = fieldsOf(node, side);
    if (!object) return undefined;
    const fields: Field[] = [];
    for (const [key, field] of object.fields) {
      const meta = metaThrough(field);
      const { param, description } = meta;
      if (leftOut && meta[leftOut]) continue;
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
export function expandParameter(given: unknown, scope: Scope): unknown {
  if (!isDict(given) || given.in === undefined) return given;
  const parameter = scope.release < 3 && given.in !== "body" ? withOneSchema(given, scope) : given;
  const node = scope.node(parameter.schema);
  if (!node) return parameter.content === undefined ? parameter : withContent(parameter, scope);
  checkLocation(parameter.in, scope);
  if (parameter.in === "querystring") {
    return withContent({ ...parameter, schema: undefined, content: { [URLENCODED]: { schema: node } } }, scope);
  }
  return node === parameter.schema ? parameter : extend(parameter, { schema: node });
}

function withContent(parameter: Dict, scope: Scope): Dict {
  const node = scope.nodeIn(parameter.content);
  if (!node) return parameter;
  const { name, description = peek(() => metaThrough(node).description), required } = parameter;
  const isRequired = required ?? (!peek(() => isOptional(node, "input")) || undefined);
  return extend(
    { name, in: parameter.in, description, required: isRequired },
    pick(parameter, (key) => parameter[key] !== undefined),
  );
}

/** 2.0 flattens one Zod schema, so that is made of `content`, or of a hand-written list of Zod items. */
function withOneSchema(parameter: Dict, scope: Scope): Dict {
  const inContent = scope.nodeIn(parameter.content);
  if (inContent) return { ...parameter, content: undefined, schema: inContent };
  const { items, ...list } = isDict(parameter.schema) ? parameter.schema : parameter;
  const element = scope.node(items);
  if (!element) return parameter;
  const schema = element.make({ type: "optional", innerType: element.make({ type: "array", element }) });
  return { ...list, ...parameter, items: undefined, schema };
}

export function expandHeader(given: unknown, scope: Scope): unknown {
  const direct = scope.direct(given);
  if (direct) return { schema: direct };
  if (!isDict(given)) return given;
  const header = scope.release < 3 ? withOneSchema(given, scope) : given;
  const node = scope.node(header.schema);
  return node ? { ...header, schema: node } : header;
}

/** `headers` as a Zod object, or as a record that may hold Zod schemas. */
export function expandHeaders(headers: unknown, scope: Scope): unknown {
  const node = groupOf(headers, scope);
  if (!node) return isDict(headers) ? mapValues(headers, (header) => expandHeader(header, scope)) : headers;
  const fields = splitObject(node, "output", "writeOnly", scope);
  if (!fields)
    scope.fail('"headers" is a Zod schema but not an object. Write { "X-Name": schema }, or use z.object().');
  return Object.fromEntries(fields.map(({ name, schema }) => [name, { schema }]));
}
