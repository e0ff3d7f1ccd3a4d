import { PARAMETER_LOCATIONS } from "../../openapi/keywords.js";
import { type Dict, extend, fill, isDict, own } from "../../support/dict.js";
import { InvalidParameterError } from "../../support/errors.js";
import { examplesByField } from "../examples/place.js";
import { badParam, PARAMETER_GROUP, unsentField } from "../findings.js";
import { isOptional } from "../read/absence.js";
import { fieldsOf } from "../read/fields.js";
import { URLENCODED } from "../read/media-types.js";
import { metaThrough, parameterName } from "../read/meta.js";
import type { Node } from "../read/node.js";
import { peek, readingAt } from "../read/unwrap.js";
import type { ExpandContext } from "./context.js";

export const isGroup = (parameter: unknown): parameter is Dict =>
  isDict(parameter) && parameter.name === undefined && parameter.in !== undefined;

/** The locations where a Zod object is one parameter instead of one for each field, with that parameter's name. */
const SINGLE_PARAMETER_NAMES: Dict = { body: "body", querystring: "query" };

/** Replaces each `{ in, schema: z.object(…) }` with one parameter per field. */
export function expandParameters(parameters: unknown, context: ExpandContext): unknown {
  if (!Array.isArray(parameters)) return parameters;
  const expanded: unknown[] = [];
  for (const parameter of parameters) {
    const node = isGroup(parameter) ? groupOf(parameter.schema, context) : context.direct(parameter);
    if (!node) expanded.push(parameter);
    else if (!isDict(parameter)) expanded.push(parameterFromMeta(node, context));
    else for (const each of expandGroup(node, parameter, context)) expanded.push(each);
  }
  return expanded;
}

/** Makes a parameter from a bare schema that has `.meta({ param: { name, in } })`, as zod-openapi allows. */
function parameterFromMeta(schema: Node, context: ExpandContext): Dict {
  const { name, in: location } = peek(() => metaThrough(schema).param as Dict) ?? {};
  if (name && location) return { name, in: location, schema };
  const problem = 'a Zod schema among the parameters needs a location. Write { in: "query", schema }.';
  return context.fail(problem, InvalidParameterError);
}

function expandGroup(node: Node, group: Dict, context: ExpandContext): Dict[] {
  const name = own(SINGLE_PARAMETER_NAMES, String(group.in));
  if (name) return [{ name, ...group }];
  if (context.waitsForSide() && peek(() => fieldsOf(node, "input"))) return [group];
  checkLocation(group.in, context);
  const problem = 'has no "name", and its schema is not a Zod object. Name it, or wrap it in z.object().';
  return (
    parametersOf(node, group, context) ?? context.fail(`a parameter in ${group.in} ${problem}`, InvalidParameterError)
  );
}

/**
 * Returns the Zod schema whose fields become separate parameters or headers, as in `{ in: "query", schema }`. A name
 * from ZodPlugin's `schemas` option is resolved at once, so that a duplicate parameter throws from the call that adds
 * it, and not later when the document is generated.
 */
function groupOf(schema: unknown, context: ExpandContext): Node | undefined {
  return context.waitsFor(schema) ? context.named(schema as string) : context.node(schema);
}

/**
 * Returns one parameter for each field of a Zod object, or undefined if the schema is not an object. The fields of
 * `shared` are copied to every parameter. For response headers, `shared` has no `in`.
 */
export function parametersOf(node: Node, shared: Dict, context: ExpandContext): Dict[] | undefined {
  const { place } = context;
  const { side } = place;
  const location = shared.in;
  // A path parameter is never omitted, even if its field is `readOnly`, because the path template requires it.
  const omittedIf = location === "path" ? undefined : side === "input" ? "readOnly" : "writeOnly";
  return readingAt(place.path, () => {
    const object = fieldsOf(node, side);
    if (!object) return undefined;
    const parameters: Dict[] = [];
    const examplesOf = examplesByField(node, shared, context);
    for (const [key, field] of object.fields) {
      const meta = metaThrough(field);
      if (omittedIf && meta[omittedIf]) {
        if (side === "input" && !isOptional(field, side)) place.report(unsentField(key, omittedIf));
        continue;
      }
      const name = location ? parameterName(meta, key) : key;
      const isRenamed = location === "header" ? name.toLowerCase() !== key.toLowerCase() : name !== key;
      // A different name is no problem in `route()`, which passes the parameter to Zod under the field's key.
      if (isRenamed && !place.inRoute) {
        place.report(
          badParam("param.name", `is "${name}", but Zod reads the key "${key}". Use the same name for both`),
        );
      }
      const parameter = extend(shared, examplesOf?.(key, field));
      parameter.name = name;
      // Rules on the object as a whole cannot be documented. That diagnostic is attached to the first field only.
      parameter.schema = object.isWhole || parameters.length > 0 ? field : field.noting(PARAMETER_GROUP);
      if (meta.description !== undefined) parameter.description = undefined;
      parameters.push(parameter);
    }
    return parameters;
  });
}

function checkLocation(location: unknown, context: ExpandContext): void {
  const { release, version } = context.spec.store;
  const locations = PARAMETER_LOCATIONS[release];
  if (locations.includes(location as string)) return;
  const advice = /^(?:body|formData)$/.test(String(location))
    ? "Use requestBody"
    : `Use one of ${locations.join(", ")}`;
  context.fail(`OpenAPI ${version} has no parameters in "${location}". ${advice}.`, InvalidParameterError);
}

/**
 * Expands shorthand in a parameter, such as the name of a Zod schema in `schema`. The fields that come from that
 * schema, such as `required`, are added when the document is generated. Only then is it known whether the schema's
 * input or its output applies.
 */
export function expandParameter(parameter: unknown, context: ExpandContext): unknown {
  if (!isDict(parameter) || parameter.in === undefined) return parameter;
  const node = context.node(parameter.schema);
  if (!node) return withContent(parameter, context);
  checkLocation(parameter.in, context);
  if (parameter.in !== "querystring") return withNode(parameter, context);
  return withContent({ ...parameter, schema: undefined, content: { [URLENCODED]: { schema: node } } }, context);
}

function withContent(parameter: Dict, context: ExpandContext): Dict {
  const node = context.nodeIn(parameter.content);
  if (!node) return parameter;
  const { name, description = peek(() => metaThrough(node).description) } = parameter;
  const { required = !peek(() => isOptional(node, context.place.side)) || undefined } = parameter;
  return fill({ name, in: parameter.in, description, required }, parameter);
}

export function expandHeader(header: unknown, context: ExpandContext): unknown {
  return context.direct(header) ? { schema: header } : withNode(header, context);
}

/** If `holder.schema` is the name of a Zod schema, replaces the name with that schema. */
function withNode(holder: unknown, context: ExpandContext): unknown {
  const schema = isDict(holder) && typeof holder.schema === "string" && context.node(holder.schema);
  return schema ? { ...holder, schema } : holder;
}

/** Replaces a Zod object with one header per field. */
export function expandHeaders(headers: unknown, context: ExpandContext): unknown {
  const node = groupOf(headers, context);
  if (!node) return headers;
  const fields = parametersOf(node, {}, context);
  if (!fields)
    context.fail('"headers" is a Zod schema but not an object. Write { "X-Name": schema }, or use z.object().');
  return Object.fromEntries(fields.map(({ name, ...header }) => [name, fill({}, header)]));
}
