// Adds a Parameter Object for each value that the router itself reads: path parameters, and a version header.
import type { APISpec } from "../core/spec.js";
import { comparePathParameters } from "../openapi/parameter-lists.js";
import { toPattern } from "../openapi/pattern.js";
import { info, warning } from "../support/diagnostics.js";
import { type Dict, isDict } from "../support/dict.js";
import { compiles } from "../support/regex.js";
import { examplesByField } from "../zod/examples/place.js";
import { isOptional } from "../zod/read/absence.js";
import { fieldsOf } from "../zod/read/fields.js";
import { metaThrough, parameterName } from "../zod/read/meta.js";
import { isZodSchema, type Node } from "../zod/read/node.js";
import { unwrap } from "../zod/read/unwrap.js";
import type { OperationContext } from "./context.js";
import { indexOfValue, type PathParameter } from "./paths.js";
import { type Match, nameOf, type RouteMatch } from "./routes.js";

/** A path as it appears in the document. Its parameter names may come from an earlier route or from `spec.path`. */
export interface DocumentPath {
  text: string;
  names: readonly string[];
  /** The path item that the user passed to `spec.path`, if any. */
  given?: Dict;
}

/**
 * Returns `listed`, the operation's parameters so far, with the path parameters added. Each path parameter is described
 * by the first of these that exists:
 *
 * 1. a Parameter Object that the user wrote in `listed`
 * 2. the parameter's field in the route's `params`
 * 3. a parameter of the path item
 * 4. a plain string schema
 */
export function withPathParameters(
  listed: readonly unknown[],
  match: RouteMatch,
  path: DocumentPath,
  { spec, reader, report }: OperationContext,
): readonly unknown[] {
  const { params } = match.route.declared.definition;
  const { parameters, names } = match.template;
  const written = pathParametersIn(listed, spec);
  if (!params && parameters.length === 0 && written.length === 0) return listed;

  const objects = written.filter(({ value }) => value.name === undefined && isZodSchema(value.schema));
  const singles = written.filter((each) => !objects.includes(each));
  const schemas = [...objects.map(({ value }) => value.schema), params];
  const fields = new Map(schemas.flatMap((schema) => (schema ? fieldsByName(reader.read(schema)) : [])));
  for (const [name, field] of fields) {
    const reason = whyNoValue(name, field, match);
    if (reason) report(warning("params-mismatch", `${nameOf(match)} has "${name}" in its params, but ${reason}.`));
  }

  // If the fields of `params` all appear in the path under the same names, list the whole Zod object instead of its
  // separate fields. ZodPlugin can then also see what applies to the whole object, such as a refinement.
  const indexes = [...fields.keys()].map((name) => indexOfValue(parameters, name));
  const isWhole =
    objects.length === 0 &&
    indexes.every((index) => index >= 0 && path.names[index] === parameters[index]?.name) &&
    !indexes.some((index) => parameters[index]?.pattern) &&
    !singles.some(({ value }) => fields.has(`${value.name}`));
  const nameless = singles.filter(({ value }) => value.name === undefined);
  const inherited = [...pathParametersIn(path.given?.parameters, spec), ...nameless].map(({ value }) => value);
  const { missing } = comparePathParameters(path.names, inherited);

  const own = parameters.flatMap((parameter, index): unknown[] => {
    const name = path.names[index] as string;
    const ownName = names[index] as string;
    if (name !== ownName) {
      const message = `"${ownName}" is shown as "${name}", since the document already has ${path.text}, and OpenAPI forbids paths that differ only in parameter names.`;
      report(info("renamed-parameter", message));
    }
    if (isWhole && indexes.includes(index)) return index === indexes[0] ? [{ in: "path", schema: params }] : [];
    // If two parameters have the same name, the user's description applies to the one that the handler receives.
    const key = [index, -1].includes(indexOfValue(parameters, parameter.name)) ? parameter.name : ownName;
    const single = singles.find(({ value }) => value.name === key || value.name === ownName);
    if (single) return [single.value.name === name ? single.item : { ...single.value, name }];
    const field = fields.get(key);
    if (!field?.source) return missing.includes(name) ? [textParameter(name, parameter, spec)] : [];
    const pattern = unwrap(field, "input").kind === "string" ? patternOf(parameter) : undefined;
    const examples = schemas.map((schema) => (schema ? examplesByField(reader.read(schema))?.(key, field) : undefined));
    return [{ name, in: "path", schema: field.source, pattern, ...examples.findLast(Boolean) }];
  });

  // If a declared path parameter is not in the route's path, even as an optional part, it stays in the list. The later
  // check of the document's paths then warns about it.
  const used = singles.filter(({ value }) => isInAnyVariant(value.name, match) || names.includes(`${value.name}`));
  const replaced = [...objects, ...used].map(({ item }) => item);
  return [...own, ...listed.filter((item) => !replaced.includes(item))];
}

/** Returns a string parameter for each variable of the path that none of the `lists` describes. */
export function missingParameters({ template }: Match, path: DocumentPath, lists: unknown[], spec: APISpec): Dict[] {
  const written = lists.flatMap((list) => pathParametersIn(list, spec)).map(({ value }) => value);
  return comparePathParameters(path.names, written).missing.map((name) =>
    textParameter(name, template.parameters[path.names.indexOf(name)] as PathParameter, spec),
  );
}

/**
 * Returns a parameter for the header by which the router selects this route, such as Fastify's `Accept-Version`.
 * Returns none if `listed` or the path item already describes that header.
 */
export function constraintParameters(
  listed: readonly unknown[],
  { constraint }: Match,
  path: DocumentPath,
  { spec, reader }: OperationContext,
): Dict[] {
  if (!constraint?.header) return [];
  const { name, description, example } = constraint.header;
  const described = [...listed, ...((path.given?.parameters ?? []) as unknown[])].flatMap((item) => {
    const value = spec.components.follow("parameter", item);
    if (!isDict(value) || value.in !== "header") return [];
    const isObject = value.name === undefined && isZodSchema(value.schema);
    return isObject ? fieldsByName(reader.read(value.schema)).map(([field]) => field) : [String(value.name)];
  });
  if (described.some((each) => each.toLowerCase() === name.toLowerCase())) return [];
  const schema = { type: "string" };
  const typed = spec.openapiVersion.major < 3 ? { ...schema, "x-example": example } : { schema, example };
  return [{ name, in: "header", description, required: true, ...typed }];
}

/** Returns the path parameters in a list. `item` is the entry as written, and `value` has its reference resolved. */
function pathParametersIn(list: unknown, spec: APISpec): { item: unknown; value: Dict }[] {
  return (Array.isArray(list) ? list : []).flatMap((item) => {
    const value = spec.components.follow("parameter", item);
    return isDict(value) && value.in === "path" ? [{ item, value }] : [];
  });
}

/** Returns the fields of a Zod object, each with the parameter name that it has in a request. */
function fieldsByName(object: Node): [string, Node][] {
  const fields = [...(fieldsOf(object, "input")?.fields ?? [])];
  return fields.map(([key, field]) => [parameterName(metaThrough(field), key), field]);
}

/**
 * Explains why the router supplies no value for a field of `params`, and how to fix that. Returns undefined if the
 * field gets a value, or is optional and belongs to an optional part of the path.
 */
function whyNoValue(name: string, field: Node, match: Match): string | undefined {
  const { parameters, text } = match.template;
  if (indexOfValue(parameters, name) >= 0) return undefined;
  const withheld = parameters.find((parameter) => parameter.name === name)?.withheld;
  if (withheld) return `the router does not pass that value to the handler. ${withheld}`;
  if (!isInAnyVariant(name, match)) return "the path has no such parameter. Make the names match, or remove the field";
  if (isOptional(field, "input")) return undefined;
  return `${text} lacks it, so each request there fails. Make the field optional`;
}

function isInAnyVariant(name: unknown, { path }: Match): boolean {
  return path.variants.flat().some((part) => typeof part !== "string" && part.name === name);
}

function textParameter(name: string, parameter: PathParameter, spec: APISpec): Dict {
  const schema = { type: "string", pattern: patternOf(parameter) };
  return { name, in: "path", required: true, ...(spec.openapiVersion.major < 3 ? schema : { schema }) };
}

/** Anchors a parameter's pattern for JSON Schema: `\d+` becomes `^\d+$`, and `a|b` becomes `^(?:a|b)$`. */
function patternOf({ pattern }: PathParameter): string | undefined {
  if (!pattern) return undefined;
  const source = pattern.replace(/^\^|(?<!\\)\$$/g, "");
  const whole = source.includes("|") ? `^(?:${source})$` : `^${source}$`;
  return compiles(whole, "") ? toPattern(new RegExp(whole)) : undefined;
}
