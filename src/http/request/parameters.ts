// Checks the path, the query, the headers or the cookies.
import { type Dict, isDict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { schemaOfParameter } from "../definition.js";
import { allOf, andThen, type Eventually } from "../eventually.js";
import { parserOf } from "../schemas/parser.js";
import { type Group, groupReader, namesOf } from "../text/group.js";
import { queryWithChanges } from "../text/parsed-query.js";
import { asItIs, cookieSource, pathSource, querySource, type Source, unescaped } from "../text/sources.js";
import type { Field } from "../text/styles.js";
import { usualQueryReader } from "../text/usual-query.js";
import { attempt, faultAt, type Outcome, outcomeOf } from "./faults.js";
import type { Incoming } from "./incoming.js";

export type ParameterLocation = "path" | "query" | "header" | "cookie";

type Check = (source: Source) => Eventually<Outcome>;

/** Checks what was read for a group. */
type ValuesCheck = (values: unknown) => Eventually<Outcome>;

const SOURCES: Record<ParameterLocation, (request: Incoming) => Source> = {
  path: (request) => pathSource(request.params, request.url),
  query: ({ url, query, sentUrl = url }) => (isDict(query) ? queryWithChanges(url, query, sentUrl) : querySource(url)),
  header: (request) => ({ get: (name) => request.header(name), names: () => request.headerNames(), unescape: asItIs }),
  cookie: (request) => cookieSource(request.header("cookie"), request.cookies),
};

const onTheWire = (name: string, place: ParameterLocation): string => (place === "header" ? name.toLowerCase() : name);

/** The fields of `parameter` win over a schema's `.meta({ param })`, as they do in the document. */
function fieldOf(key: string, node: Node, parameter: Dict, place: ParameterLocation): Field {
  const { param } = metaThrough(node);
  const written = { name: key, ...(isDict(param) ? param : {}), ...parameter };
  return { name: onTheWire(String(written.name), place), node, place, written };
}

function groupOf(parameter: Dict, place: ParameterLocation, reader: Reader): Group | undefined {
  const schema = schemaOfParameter(parameter);
  if (!isZodSchema(schema)) return undefined;
  const node = reader.read(schema);
  const { name } = parameter;
  if (typeof name === "string") {
    const holder = node.make({ type: "object", shape: { [name]: node } });
    return { node: holder, place, fields: [[name, fieldOf(name, node, parameter, place)]] };
  }
  const fields = [...(fieldsOf(node, "input")?.fields ?? [])];
  const sent = fields.filter(([, field]) => place === "path" || !metaThrough(field).readOnly);
  return { node, place, fields: sent.map(([key, field]) => [key, fieldOf(key, field, parameter, place)]) };
}

const missing = (name: string, location: ParameterLocation): Outcome => ({
  faults: [faultAt(location, [name], "Required")],
});

function objectCheck(group: Group, location: ParameterLocation): ValuesCheck {
  const parse = parserOf(group.node);
  const names = new Map<unknown, unknown>(group.fields.map(([key, { written }]) => [key, written.name]));
  const locate = (path: PropertyKey[]): PropertyKey[] =>
    path.map((key, at) => (at === 0 ? String(names.get(key) ?? String(key)) : key));
  return (values) => outcomeOf(parse(values), location, locate);
}

function namedCheck({ fields }: Group, location: ParameterLocation): ValuesCheck {
  const [[name, { node, written }]] = fields as [[string, Field]];
  const parse = parserOf(node);
  const isSkipped = written.required === false && !isOptional(node, "input");
  return (values) => {
    const value = (values as Dict)[name];
    if (value === undefined && written.required === true) return missing(name, location);
    if (value === undefined && isSkipped) return { data: {} };
    const outcome = outcomeOf(parse(value), location, (path) => [name, ...path]);
    return andThen(outcome, (result) => (result.faults ? result : { data: { [name]: result.data } }));
  };
}

/** A parameter with no Zod schema is handed on as text. */
function presenceCheck({ name: given, required }: Dict, location: ParameterLocation): Check {
  const name = String(given);
  return (source) => {
    const value = unescaped(source.get(onTheWire(name, location)), source);
    if (value === undefined) return required === true ? missing(name, location) : { data: {} };
    return { data: { [name]: location === "cookie" ? (value as unknown[])[0] : value } };
  };
}

function joined(outcomes: Outcome[]): Outcome {
  const faults = outcomes.flatMap((outcome) => outcome.faults ?? []);
  const all = outcomes.map((outcome) => (outcome.faults ? {} : outcome.data));
  return faults.length > 0 ? { faults } : { data: Object.assign({}, ...all) };
}

/** `parameters` are those of one location: Zod objects with no name, and single ones. */
export function parametersCheck(
  parameters: Dict[],
  location: ParameterLocation,
  reader: Reader,
): (request: Incoming) => Eventually<Outcome> {
  const groups = parameters.map((parameter) => groupOf(parameter, location, reader));
  const known = new Set(
    groups.flatMap((group, at) => (group ? namesOf(group) : onTheWire(String(parameters[at]?.name), location))),
  );
  const sourceOf = SOURCES[location];
  const [only] = groups;
  if (only && groups.length === 1 && parameters[0]?.name === undefined) {
    const [read, check] = [groupReader(only, known), objectCheck(only, location)];
    const readUsual = location === "query" ? usualQueryReader(only) : undefined;
    return (request) => {
      const query = readUsual && request.sentUrl === undefined ? request.query : undefined;
      return check((isDict(query) && readUsual?.(query, request.url)) || read(sourceOf(request)));
    };
  }
  const checks = parameters.map((parameter, index): Check => {
    const group = groups[index];
    if (!group) return presenceCheck(parameter, location);
    const read = groupReader(group, known);
    const check = (parameter.name === undefined ? objectCheck : namedCheck)(group, location);
    return (source) => check(read(source));
  });
  return (request) => {
    const source = sourceOf(request);
    return andThen(allOf(checks.map((check) => attempt(location, check, source))), joined);
  };
}

/** The keys that the parameters of one location have in what the handler gets. */
export function declaredKeys(parameters: Dict[], location: ParameterLocation, reader: Reader): string[] {
  return parameters.flatMap((parameter) => {
    const group = groupOf(parameter, location, reader);
    const keys = group ? [...(fieldsOf(group.node, "input")?.fields.keys() ?? [])] : [String(parameter.name)];
    return keys.map((key) => onTheWire(key, location));
  });
}
