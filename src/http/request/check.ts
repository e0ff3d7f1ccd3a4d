// Validates a request's path, query, headers, cookies and body. All are validated, so that one 400 can list every
// error.
import { type Dict, isDict, put } from "../../support/dict.js";
import { allOf, andThen, type MaybePromise } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { type Declared, LOCATIONS, schemaOfParameter } from "../definition.js";
import type { Exchange } from "../exchange.js";
import type { CodedFault } from "../types.js";
import { bodyCheck } from "./body.js";
import { othersOf } from "./decode.js";
import { attempt, errorAt, type Outcome, outcomeOf, parserOf } from "./parse.js";
import { ignoringReadOnly } from "./read-only.js";
import { cookieSource, headerSource, PathSource, queryOfRequest, type Source, unescaped } from "./sources.js";
import { type Field, type FieldSet, fieldSetReader, namesOf, usualQueryReader } from "./styles.js";

/** The validated request that a handler gets. A part that the definition does not declare is absent. */
export interface Parts extends Partial<Record<keyof typeof LOCATIONS | "body" | "principal" | "locals", unknown>> {
  /**
   * Returns the request's values as parsed by the given parameters alone. A function passed to `group.use` gets these
   * values, so that it sees only the parameters that its `route.group` has declared.
   *
   * @internal
   */
  partsOf?(parameters: readonly Dict[]): Parts;
}

/** The errors of a request that failed validation, with the status to send: 400 or 415. */
export class InvalidRequest {
  readonly status: number;
  readonly errors: CodedFault[];

  constructor(status: number, errors: CodedFault[]) {
    this.status = status;
    // The errors are copied, because some are shared between requests and the app's `invalid.body` could change them.
    this.errors = errors.map((error) => ({ ...error }));
  }
}

export function requestCheck(
  declared: Declared,
  reader: Reader,
): (request: Exchange) => MaybePromise<Parts | InvalidRequest> {
  const credentialsIn = (location: string): string[] =>
    (declared.auth?.schemes ?? []).flatMap(({ definition }) =>
      definition.in === location ? (definition.name ?? []) : [],
    );
  const checks = Object.entries(LOCATIONS).flatMap(([part, location]): PartCheck[] => {
    const own = declared.parameters.filter((parameter) => parameter.in === location);
    return own.length > 0
      ? [{ part, location, parameters: own, check: parametersCheck(own, location, credentialsIn(location), reader) }]
      : [];
  });
  const body = declared.body && bodyCheck(declared.body, reader);
  if (body) checks.push({ part: "body", location: "body", parameters: [], check: body });

  const gather = (outcomes: Outcome[]): Parts | InvalidRequest => {
    const parts: Dict = {};
    for (let index = 0; index < outcomes.length; index++) {
      const outcome = outcomes[index] as Outcome;
      if (outcome.errors) return invalidRequestOf(outcomes);
      parts[(checks[index] as PartCheck).part] = outcome.data;
    }
    if (declared.steps.length > 0) parts.partsOf = (wanted: Dict[]) => partsOf(wanted, checks, outcomes);
    return parts;
  };
  return (request) => {
    const outcomes: MaybePromise<Outcome>[] = [];
    for (const { location, check } of checks) outcomes.push(attempt(location, check, request));
    return andThen(allOf(outcomes), gather);
  };
}

interface PartCheck {
  part: string;
  location: CodedFault["in"];
  parameters: Dict[];
  check(request: Exchange): MaybePromise<Outcome>;
}

/**
 * Builds the input of a function passed to `group.use`, from the `wanted` parameters alone. A route may declare a key
 * of its `route.group` again with another type, but that function needs the value that the group's schema gave.
 */
function partsOf(wanted: readonly Dict[], checks: PartCheck[], outcomes: Outcome[]): Parts {
  const parts: Dict = {};
  for (const [index, { part, parameters }] of checks.entries()) {
    const { data, dataOf } = outcomes[index] as Extract<Outcome, { data: unknown }>;
    const isWanted = parameters.map((parameter) => wanted.includes(parameter));
    if (isWanted.includes(true)) parts[part] = isWanted.includes(false) ? dataOf?.(isWanted) : data;
  }
  return parts;
}

/** Collects the errors of all parts. If the body has the wrong media type, only that is reported, with a 415. */
function invalidRequestOf(outcomes: Outcome[]): InvalidRequest {
  const unsupported = outcomes.find((outcome) => outcome.errors && outcome.isUnsupported);
  const errors = (unsupported ? [unsupported] : outcomes).flatMap((outcome) => outcome.errors ?? []);
  return new InvalidRequest(unsupported ? 415 : 400, errors);
}

type ParameterLocation = (typeof LOCATIONS)[keyof typeof LOCATIONS];

type Check = (source: Source) => MaybePromise<Outcome>;

/** Validates the values that have been read for a set of fields. */
type ValuesCheck = (values: unknown) => MaybePromise<Outcome>;

const SOURCES: Record<ParameterLocation, (request: Exchange) => Source> = {
  path: (request) => new PathSource(request),
  query: queryOfRequest,
  header: headerSource,
  cookie: cookieSource,
};

/**
 * Builds the validator of one location. Each of `parameters` is a single named parameter, or a Zod object of several.
 */
function parametersCheck(
  parameters: Dict[],
  location: ParameterLocation,
  credentials: string[],
  reader: Reader,
): (request: Exchange) => MaybePromise<Outcome> {
  const sets = parameters.map((parameter) => fieldSetOf(parameter, location, reader));
  const known = new Set(
    sets.flatMap((set, at) => (set ? namesOf(set) : onTheWire(String(parameters[at]?.name), location))),
  );
  // The name of an API key counts as a declared parameter. So `z.strictObject()` does not reject it, and
  // `z.looseObject()` does not pass it to the handler.
  for (const name of credentials) known.add(onTheWire(name, location));
  const keys = new Set(keysOf(parameters, location, reader));
  const sourceOf = SOURCES[location];
  const [only] = sets;
  if (only && sets.length === 1 && parameters[0]?.name === undefined) {
    const [read, check] = [fieldSetReader(only, known, keys), objectCheck(only, location)];
    const readUsual = location === "query" ? usualQueryReader(only) : undefined;
    return (request) => {
      const usual = readUsual?.(request);
      return usual ? check(usual) : andThen(read(sourceOf(request)), check);
    };
  }
  const checks = parameters.map((parameter, index): Check => {
    const set = sets[index];
    if (!set) return presenceCheck(parameter, location);
    const read = fieldSetReader(set, known, keys);
    const check = (parameter.name === undefined ? objectCheck : namedCheck)(set, location);
    return (source) => andThen(read(source), check);
  });
  const isLoose = sets.map((set) => set !== undefined && (othersOf(set.node)?.kind ?? "never") !== "never");
  const isPassedThrough = (key: string, at: number): boolean =>
    isLoose[at] === true && !keys.has(onTheWire(key, location));
  const join = (outcomes: Outcome[]): Outcome => {
    const errors = outcomes.flatMap((outcome) => outcome.errors ?? []);
    if (errors.length > 0) return { errors };
    const pieces = outcomes.map((outcome) => (outcome as { data: unknown }).data);
    const dataOf = (isWanted: boolean[]): Dict =>
      merged(
        pieces.map((piece, at) => (isWanted[at] ? piece : {})),
        isPassedThrough,
      );
    return { data: merged(pieces, isPassedThrough), dataOf };
  };
  return (request) => {
    const source = sourceOf(request);
    return andThen(allOf(checks.map((check) => attempt(location, check, source))), join);
  };
}

const onTheWire = (name: string, location: ParameterLocation): string =>
  location === "header" ? name.toLowerCase() : name;

/**
 * Describes one parameter. The Parameter Object's own fields win over the schema's `.meta({ param })`, as in the
 * document.
 */
function parameterField(key: string, node: Node, parameter: Dict, location: ParameterLocation): Field {
  const { param, readOnly } = metaThrough(node);
  const written = { name: key, ...(isDict(param) ? param : {}), ...parameter };
  const isAppsOnly = location === "header" && readOnly === true && parameter.name === undefined;
  return { name: onTheWire(String(written.name), location), node, location, written, isAppsOnly };
}

function fieldSetOf(parameter: Dict, location: ParameterLocation, reader: Reader): FieldSet | undefined {
  const schema = schemaOfParameter(parameter);
  if (!isZodSchema(schema)) return undefined;
  const node = reader.read(schema);
  const { name } = parameter;
  if (typeof name === "string") {
    const holder = node.make({ type: "object", shape: { [name]: node } });
    return { node: holder, location, fields: [[name, parameterField(name, node, parameter, location)]] };
  }
  const fields = [...(fieldsOf(node, "input")?.fields ?? [])];
  const sent = fields.filter(
    ([, field]) => location === "path" || location === "header" || !metaThrough(field).readOnly,
  );
  return { node, location, fields: sent.map(([key, field]) => [key, parameterField(key, field, parameter, location)]) };
}

const missing = (name: string, location: ParameterLocation): Outcome => ({
  errors: [errorAt(location, [name], "Required", "required")],
});

function objectCheck(set: FieldSet, location: ParameterLocation): ValuesCheck {
  // Values of `readOnly` fields are not dropped for the path or the headers. A path always holds all its parameters,
  // and a `readOnly` header is read only if a middleware has set it.
  const isAllSent = location === "path" || location === "header";
  const parse = parserOf(set.node, isAllSent ? set.node.source : ignoringReadOnly(set.node));
  const names = new Map<unknown, unknown>(set.fields.map(([key, { written }]) => [key, written.name]));
  const locate = (path: PropertyKey[]): PropertyKey[] =>
    path.map((key, at) => (at === 0 ? String(names.get(key) ?? String(key)) : key));
  return (values) => outcomeOf(parse(values), location, locate);
}

function namedCheck({ fields }: FieldSet, location: ParameterLocation): ValuesCheck {
  const [[name, { node, written }]] = fields as [[string, Field]];
  const parse = parserOf(node, ignoringReadOnly(node));
  const isSkipped = written.required === false && !isOptional(node, "input");
  return (values) => {
    const value = (values as Dict)[name];
    if (value === undefined && written.required === true) return missing(name, location);
    if (value === undefined && isSkipped) return { data: {} };
    const outcome = outcomeOf(parse(value), location, (path) => [name, ...path]);
    return andThen(outcome, (result) => (result.errors ? result : { data: { [name]: result.data } }));
  };
}

/** A parameter with no Zod schema is only checked for presence, and reaches the handler as text. */
function presenceCheck({ name: given, required }: Dict, location: ParameterLocation): Check {
  const name = String(given);
  return (source) => {
    const value = unescaped(source.get(onTheWire(name, location)), source);
    if (value === undefined) return required === true ? missing(name, location) : { data: {} };
    return { data: { [name]: location === "cookie" ? (value as unknown[])[0] : value } };
  };
}

/**
 * Merges the results of several schemas for one location. A later value wins, unless a loose object has only passed it
 * through. Such a value is the client's unvalidated text, and must not replace what another schema has produced.
 */
function merged(pieces: unknown[], isPassedThrough: (key: string, index: number) => boolean): Dict {
  const all: Dict = {};
  const declared = new Set<string>();
  for (const [index, piece] of pieces.entries()) {
    for (const [key, value] of Object.entries(piece ?? {})) {
      if (!isPassedThrough(key, index)) declared.add(key.toLowerCase());
      else if (declared.has(key.toLowerCase())) continue;
      put(all, key, value);
    }
  }
  return all;
}

/** Lists the keys that these parameters have in the handler's object. The keys of headers are in lower case. */
function keysOf(parameters: Dict[], location: ParameterLocation, reader: Reader): string[] {
  return parameters.flatMap((parameter) => {
    const set = fieldSetOf(parameter, location, reader);
    const keys = set ? [...(fieldsOf(set.node, "input")?.fields.keys() ?? [])] : [String(parameter.name)];
    return keys.map((key) => onTheWire(key, location));
  });
}

/** Lists the keys that a route's path parameters, headers and cookies have in the handler's objects. */
export function declaredKeys({ parameters }: Declared, reader: Reader): Record<"path" | "header" | "cookie", string[]> {
  const keysIn = (location: ParameterLocation): string[] =>
    keysOf(
      parameters.filter((parameter) => parameter.in === location),
      location,
      reader,
    );
  return { path: keysIn("path"), header: keysIn("header"), cookie: keysIn("cookie") };
}
