// Validates the definition that `route()` is given, merges it with the shared definitions of `route.group`, and sorts
// out which schemas apply to the request and which to each response.

import type { SecuritySchemeObject } from "../openapi/document-types.js";
import { OPERATION_FIELDS } from "../openapi/operations.js";
import { essenceOf } from "../support/content-type.js";
import { type Dict, fill, isDict, isExtension, isLibrarySchema, mapValues, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { meantBy } from "../support/spelling.js";
import { isOptional } from "../zod/read/absence.js";
import { fieldsOf } from "../zod/read/fields.js";
import { impliedMediaTypes, JSON_TYPE, URLENCODED } from "../zod/read/media-types.js";
import { metaThrough } from "../zod/read/meta.js";
import { isZodSchema, type Node, Reader } from "../zod/read/node.js";
import { mayBeObject } from "../zod/read/style.js";
import { peek } from "../zod/read/unwrap.js";
import type { Exchange } from "./exchange.js";
import type { RouteSettings } from "./types.js";

/** Maps each field of a definition that holds a Zod object of parameters to OpenAPI's `in` for those parameters. */
export const LOCATIONS = { params: "path", query: "query", headers: "header", cookies: "cookie" } as const;

const ADDED = [...Object.keys(LOCATIONS), "body", "hidden", "auth"];

const NOT_KEPT = new Set([...ADDED, "parameters", "requestBody", "responses", "consumes", "produces"]);

const KEYS = [...ADDED, ...OPERATION_FIELDS];

/** A security scheme, with the scopes that a route asks of it. */
export interface Scheme {
  readonly name: string;
  readonly definition: SecuritySchemeObject;
  readonly scopes: readonly string[];
}

/** Everything that a route's `auth` field declares, ready to be enforced and documented. */
export interface Authentication {
  readonly schemes: readonly Scheme[];
  /** A request is admitted if all schemes of any one list admit it. An empty list needs no credential. */
  readonly requirements: readonly (readonly Scheme[])[];
  /** The `WWW-Authenticate` header of a 401. */
  readonly challenge: string;
  /** Sets `challenge` as the response's `WWW-Authenticate` header, unless the app has set its own. */
  addChallenge(exchange: Exchange): void;
  /** Resolves to the principal, or to `undefined` for an anonymous client of an optional scheme. Otherwise it throws. */
  authenticate(exchange: Exchange): Promise<unknown>;
}

/**
 * One entry of a definition's `auth`. The code that authenticates is reached only through this object, so a bundler can
 * leave that code out of an app that never calls `authScheme`.
 */
export interface Guard {
  authenticationOf(guards: readonly Guard[]): Authentication;
}

/** A "step": the function that an app passes to `group.use`. It runs after validation and before the handler. */
export type StepFunction = (context: Dict) => unknown;

/**
 * The arguments of the `group` and `use` calls that led to a route, in the order of the calls.
 * `route.group(a).use(f).group(b)` gives `[a, f, b]`.
 */
export type Layers = readonly (Dict | StepFunction)[];

/**
 * A function passed to `group.use`, with the parameters and responses that earlier `route.group` calls had declared.
 */
export interface Step {
  readonly run: StepFunction;
  /** The entries of `Declared.parameters` that `run` can read. */
  readonly parameters: readonly Dict[];
  /**
   * The responses that an `abort` in `run` is validated against. If both `route.group` and the route describe a body
   * for one status, the group's is used.
   */
  readonly responses: Dict;
}

/** The key under which the result of `authScheme` holds its `Guard`. */
export const GUARD = "~guard";

export interface Declared {
  /** The route's definition, merged with the shared definitions that were passed to `route.group`. */
  readonly definition: Dict;
  readonly auth: Authentication | undefined;
  readonly steps: readonly Step[];
  /** The fields of the Operation Object that play no part in validation, such as `summary` and `tags`. */
  readonly fields: Dict;
  /** The `parameters`, as the user wrote them. */
  readonly written: unknown[];
  readonly requestBody: unknown;
  readonly responses: Dict;
  /** False if the route declares no response itself, and has only those that were passed to `route.group`. */
  readonly hasOwnResponses: boolean;
  /**
   * The fields `params`, `query`, `headers` and `cookies`, each as `{ in, schema }`. For each location, those of
   * `route.group` come before the route's own.
   */
  readonly short: Dict[];
  /**
   * Every parameter that is validated. An entry with no `name` holds a Zod object of several parameters. A parameter
   * that is given as a component's name is not listed, since `route()` cannot look that name up.
   */
  readonly parameters: Dict[];
  /** The request body as a Request Body Object. A component's name has been turned into a `$ref`. */
  readonly body: Dict | undefined;
}

export function refuse(problem: string): never {
  throw new APISpecError(`route(): ${problem}`);
}

function checkKeys(given: object, known: string[], what: string): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key) && !isExtension(key));
  if (unknown === undefined) return;
  const near = meantBy(unknown, known);
  refuse(`${what} has no field "${unknown}". ${near ? `Did you mean "${near}"? ` : ""}It takes ${known.join(", ")}.`);
}

export function schemaOfParameter({ schema, content }: Dict): unknown {
  return schema ?? (isDict(content) ? longForm(Object.values(content)[0]).schema : undefined);
}

const isUnsent = (field: Node): boolean => metaThrough(field).readOnly === true && !isOptional(field, "input");

function checkFields(node: Node, location: unknown, place: string): void {
  if (peek(() => mayBeObject(node, "input")) === false)
    refuse(`${place} is not a Zod object. Wrap its fields in z.object().`);
  const unsent = () => [...(fieldsOf(node, "input")?.fields ?? [])].find(([, field]) => isUnsent(field));
  const key = location === "path" ? undefined : peek(unsent)?.[0];
  if (key)
    refuse(`"${key}" in ${place} is required, but no client sends a readOnly field. Omit it, or make it optional.`);
}

function checkedParameter(given: Dict, place: string, reader: Reader): Dict[] {
  const schema = schemaOfParameter(given);
  if (given.in === "body" || given.in === "formData") refuse(`${place} is in ${given.in}. Give it as "body".`);
  if (given.in === "querystring") {
    const isForm = isZodSchema(schema) && (!isDict(given.content) || URLENCODED in given.content);
    if (!isForm && isZodSchema(schema)) refuse(`${place} cannot be checked. A querystring must be ${URLENCODED}.`);
    return isForm ? checkedParameter({ in: "query", schema }, place, reader) : [];
  }
  if (!Object.values<unknown>(LOCATIONS).includes(given.in)) {
    refuse(`${place} needs an "in" of path, query, header or cookie.`);
  }
  if (given.name !== undefined) return [given];
  if (!isZodSchema(schema)) {
    const cure =
      typeof schema === "string" ? "Give the schema itself, since a name cannot be checked" : "Write z.object({ … })";
    refuse(`${place} is not a Zod object. ${cure}.`);
  }
  checkFields(reader.read(schema), given.in, place);
  return [given];
}

/**
 * Throws if a body or a response looks like a mistaken attempt at a Zod schema, such as `{ name: z.string() }` without
 * `z.object()`. It would otherwise go unvalidated with no warning.
 */
function checkBody(given: unknown, place: string): void {
  if (isZodSchema(given) || typeof given === "string") return;
  if (!isDict(given) || isLibrarySchema(given))
    refuse(`${place} must be a Zod schema, an OpenAPI object or a component's name.`);
  const isShape = (value: unknown, own: RegExp): boolean =>
    isDict(value) && Object.keys(value).some((key) => !own.test(key) && isZodSchema(value[key]));
  if (
    isShape(given, /^(?:schema|headers)$/) ||
    isShape(longForm(given).schema, /^(?:items|not|additionalProperties)$/)
  ) {
    refuse(`${place} is a set of Zod fields. Wrap them in z.object().`);
  }
}

/**
 * Rewrites a bare `schema` as `content`, with one entry for each media type in OpenAPI 2.0's `consumes` or `produces`.
 */
function inTypes(given: unknown, types: unknown): unknown {
  const { schema, ...rest } = longForm(given);
  if (!Array.isArray(types) || schema === undefined || rest.content !== undefined) return given;
  const isVoid = isZodSchema(schema) && impliedMediaTypes(new Reader().read(schema), "output").length === 0;
  return isVoid ? given : { ...rest, content: Object.fromEntries(types.map((type) => [type, { schema }])) };
}

function checkDefinition(given: unknown): asserts given is Dict {
  if (!isDict(given) || isZodSchema(given))
    refuse("the first argument is a definition, such as { query, body, responses }.");
  checkKeys(given, KEYS, "a definition");
  if (given.auth !== undefined && given.security !== undefined)
    refuse('both "auth" and "security" are given. Keep "auth", which documents what it enforces.');
  if (!Array.isArray(given.parameters ?? [])) refuse('"parameters" must be a list.');
  if (!isDict(given.responses ?? {})) refuse('"responses" maps each status to its response, as in { 200: Pet }.');
}

/** Validates the argument of `route.group`. `layers` are the arguments of the earlier `group` and `use` calls. */
export function checkGroup(shared: unknown, layers: Layers): asserts shared is Dict {
  declare(shared, layers, new Reader());
  const key = ["body", "requestBody", "operationId"].find((each) => (shared as Dict)[each] !== undefined);
  if (key) refuse(`a group cannot have "${key}". Give it to each route.`);
}

const idOf = (parameter: unknown): unknown =>
  isDict(parameter) && parameter.name ? `${parameter.in} ${parameter.name}` : parameter;

/**
 * Merges the definition of a `route.group` (`outer`) with that of a route or group inside it. Tags, responses and
 * parameters add up; for other fields, `inner` wins.
 */
function within(outer: Dict, inner: Dict): Dict {
  const both = fill({ ...outer }, inner);
  const joined = (key: string): unknown[] => [outer[key] ?? [], inner[key] ?? []].flat();
  if (both.tags) both.tags = [...new Set(joined("tags"))];
  if (both.parameters) both.parameters = [...new Map(joined("parameters").map((each) => [idOf(each), each])).values()];
  if (both.responses) both.responses = fill({ ...(outer.responses as Dict) }, (inner.responses ?? {}) as Dict);
  if (inner.auth !== undefined) delete both.security;
  return both;
}

/**
 * Returns the `Guard`, which performs the authentication, of each entry in a definition's `auth`. An entry that
 * `authScheme` did not make gives `undefined`.
 */
export const guardsIn = (auth: unknown): (Guard | undefined)[] =>
  [auth].flat().map((each) => (each as Dict | null | undefined)?.[GUARD] as Guard | undefined);

function authenticationIn(auth: unknown): Authentication | undefined {
  if (auth === undefined || auth === false) return undefined;
  const guards = guardsIn(auth);
  if (guards[0] && guards.every((guard) => guard !== undefined)) return guards[0].authenticationOf(guards);
  return refuse('"auth" takes what authScheme() gives, a list of those, or false.');
}

const groupsIn = (layers: Layers): Dict[] => layers.filter((layer) => typeof layer !== "function");

/**
 * Says whether a response declares anything about its body. `z.void()` counts, since it declares that there is none.
 */
export function describesBody(response: unknown): boolean {
  const { schema, content, $ref } = longForm(response);
  return typeof response === "string" || (schema ?? content ?? $ref) !== undefined;
}

/**
 * Works out the parameters and responses that `run`, a function passed to `group.use`, has on one route. `groups` are
 * the definitions that were passed to `route.group` before that `use` call.
 */
function stepOf(run: StepFunction, groups: Dict[], route: Declared): Step {
  const { parameters = [], responses = {} } = groups.reduce(within, {}) as { parameters?: unknown[]; responses?: Dict };
  const replaced = parameters.find((parameter) => !route.written.includes(parameter));
  if (replaced)
    refuse(`the parameter "${idOf(replaced)}" replaces one that a step of its group gets. Declare it once.`);
  const isShared = (parameter: Dict): boolean =>
    parameters.includes(parameter) ||
    groups.some((group) =>
      Object.entries(LOCATIONS).some(
        ([key, at]) => at === parameter.in && group[key] && group[key] === parameter.schema,
      ),
    );
  const responseFor = (own: unknown, status: string): unknown => {
    // A `4XX` or `default` response of `route.group` describes errors, so it must not be matched to a route's 200.
    const shared = responses[(/^[45]/.test(status) && keyFor(responses, status)) || status];
    const isReplaced = shared !== (route.definition.responses as Dict)[status];
    return isReplaced && describesBody(shared) ? inTypes(shared, route.definition.produces) : own;
  };
  return { run, parameters: route.parameters.filter(isShared), responses: mapValues(route.responses, responseFor) };
}

export function declare(own: unknown, around: Layers, reader: Reader): Declared {
  checkDefinition(own);
  const layers = [...groupsIn(around), own];
  const given = layers.reduce(within);
  if (given.body !== undefined && given.requestBody !== undefined)
    refuse('both "body" and "requestBody" are given. Keep one.');
  const written = given.body ?? given.requestBody;
  if (written !== undefined) checkBody(written, "the body");
  const body = inTypes(written, given.consumes);
  const { parameters = [], responses = {} } = given as { parameters?: unknown[]; responses?: Dict };
  for (const status of Object.keys(responses).filter((key) => !isExtension(key))) {
    if (!/^(?:[1-5](?:\d\d|XX)|default)$/.test(status))
      refuse(`"${status}" is no status. Write 200, "4XX" or "default".`);
    checkBody(responses[status], `the ${status} response`);
  }

  const short = Object.entries(LOCATIONS).flatMap(([key, location]) =>
    layers.flatMap(({ [key]: schema }) =>
      schema === undefined ? [] : checkedParameter({ in: location, schema }, `"${key}"`, reader),
    ),
  );
  const long = parameters.flatMap((each: unknown, index) =>
    typeof each === "string" || longForm(each).$ref
      ? []
      : checkedParameter(longForm(each), `parameters[${index}]`, reader),
  );
  const steps: Step[] = [];
  const declared: Declared = {
    definition: given,
    auth: authenticationIn(given.auth),
    steps,
    fields: pick(given, (key) => !NOT_KEPT.has(key)),
    written: parameters,
    requestBody: body,
    responses: mapValues(responses, (each) => inTypes(each, given.produces)),
    hasOwnResponses: Object.keys(own.responses ?? {}).length > 0,
    short,
    parameters: [...short, ...long],
    body: body === undefined ? undefined : typeof body === "string" ? { $ref: body } : longForm(body),
  };
  for (const [index, layer] of around.entries()) {
    if (typeof layer === "function") steps.push(stepOf(layer, groupsIn(around.slice(0, index)), declared));
  }
  return declared;
}

/**
 * Lists the responses that `route.group` has declared for the status `key`, and that the route has replaced with its
 * own. A function passed to `group.use` may still send them with `abort`.
 */
export function responsesOfSteps({ steps, responses }: Declared, key: string): unknown[] {
  return [...new Set(steps.map((step) => step.responses[key]))].filter((response) => response !== responses[key]);
}

/**
 * One media type of a body. If `node` is undefined, there is no Zod schema to validate with: the schema may be a
 * component's name or plain JSON Schema.
 */
export interface Media {
  /** The media type as it is spelled in the document, with any parameters. */
  readonly type: string;
  readonly essence: string;
  readonly node: Node | undefined;
  readonly schema: unknown;
  readonly encoding: Dict;
  /** The schema of each item, if the body is a stream. */
  readonly itemSchema: unknown;
}

/** Finds the most specific declared media type for `essence`: `image/png` itself, then `image/*`, then any type. */
export function findMedia<T extends Media>(declared: readonly T[], essence: string): T | undefined {
  const find = (wanted: string): T | undefined => declared.find((media) => media.essence === wanted);
  return find(essence) ?? find(`${essence.split("/")[0]}/*`) ?? find("*/*");
}

/** Turns a bare Zod schema into `{ schema }`, so that bodies and responses can be read in one form. */
export function longForm(given: unknown): Dict {
  return isZodSchema(given) ? { schema: given } : isDict(given) ? given : {};
}

export function mediaOf({ schema, content }: Dict, side: "input" | "output", reader: Reader): Media[] {
  const implied = isZodSchema(schema) ? impliedMediaTypes(reader.read(schema), side) : undefined;
  const short = implied ?? (schema === undefined ? [] : [JSON_TYPE]);
  const written = isDict(content) ? content : undefined;
  const types = written ? [...new Set([...short, ...Object.keys(written)])] : short;
  return types.map((type) => {
    const media = longForm(written?.[type]);
    const own = media.schema ?? (short.includes(type) ? schema : undefined);
    const node = isZodSchema(own) ? reader.read(own) : undefined;
    return {
      type,
      essence: essenceOf(type),
      node,
      schema: own,
      itemSchema: media.itemSchema,
      encoding: isDict(media.encoding) ? media.encoding : {},
    };
  });
}

export const isStatus = (status: number): boolean => Number.isInteger(status) && status >= 100 && status < 600;

/** The key of the response that covers a status: 404 finds "404", then "4XX", then "default". */
export function keyFor(responses: Dict, status: number | string): string | undefined {
  return [String(status), `${String(status)[0]}XX`, "default"].find((key) => responses[key] !== undefined);
}

/** Validates the argument of `routeWith`. `defaults` are the extra settings of the adapter, such as `bodyLimit`. */
export function checkSettings(settings: RouteSettings, defaults: Dict): RouteSettings {
  checkKeys(
    settings,
    ["invalid", "problem", "checkResponses", ...Object.keys(defaults)],
    "the argument of routeWith()",
  );
  const { invalid, problem } = settings;
  const isForm = ({ schema, body }: Dict): boolean => isZodSchema(schema) && typeof body === "function";
  if (invalid && !(isStatus(invalid.status) && (isForm(invalid) || (!invalid.schema && !invalid.body)))) {
    refuse(
      '"invalid" needs a status, alone or with a Zod schema and a function "body" that makes the response from the errors.',
    );
  }
  if (problem && !isForm(problem))
    refuse('"problem" needs a Zod schema, and a function "body" that makes the response from the problem.');
  const { mediaType = JSON_TYPE } = problem ?? {};
  if (typeof mediaType !== "string" || !/^\w+\/(?:[\w.+-]+\+)?json$/.test(mediaType))
    refuse('"problem.mediaType" must be a JSON media type with no parameters, such as "application/problem+json".');
  return fill({ ...defaults }, { ...settings, invalid: invalid && { ...invalid }, problem: problem && { ...problem } });
}
