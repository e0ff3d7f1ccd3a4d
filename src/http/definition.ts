// Checks what `route()` is given, at the call, and sorts it into what a request and a response are held to.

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

/** The fields of a definition that hold a Zod object, and where its fields travel. */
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

/** A route's whole `auth`. */
export interface Authentication {
  readonly schemes: readonly Scheme[];
  /** Any one of these admits a request, if all its schemes do. An empty one needs no credential. */
  readonly requirements: readonly (readonly Scheme[])[];
  /** The `WWW-Authenticate` header of a 401. */
  readonly challenge: string;
  /** Sets that header, unless the app has set its own. */
  addChallenge(exchange: Exchange): void;
  /** Resolves to the principal, or to `undefined` for an anonymous client of an optional scheme. Otherwise it throws. */
  authenticate(exchange: Exchange): Promise<unknown>;
}

/** One entry of a definition's `auth`. It carries the code for the whole list, so an app with no `auth` bundles none. */
export interface Guard {
  authenticationOf(guards: readonly Guard[]): Authentication;
}

/** The function that `use` is given. */
export type StepFunction = (context: Dict) => unknown;

/** What a route gets from around it, the outermost first: the definition of each group, and the step of each `use`. */
export type Layers = readonly (Dict | StepFunction)[];

/** A step, with what its groups had declared when it was added. */
export interface Step {
  readonly run: StepFunction;
  /** The entries of `Declared.parameters` that the step can read. */
  readonly parameters: readonly Dict[];
  /** The route's responses, with the group's in place of those that the route has replaced. */
  readonly responses: Dict;
}

/** The key under which the result of `authScheme` holds its `Guard`. */
export const GUARD = "~guard";

export interface Declared {
  /** The definition, with what it has from its groups. */
  readonly definition: Dict;
  readonly auth: Authentication | undefined;
  readonly steps: readonly Step[];
  /** The fields of an Operation Object that no check depends on: `summary`, `tags` and so on. */
  readonly fields: Dict;
  /** The `parameters`, as the user wrote them. */
  readonly written: unknown[];
  readonly requestBody: unknown;
  readonly responses: Dict;
  /** False if all `responses` come from groups. */
  readonly hasOwnResponses: boolean;
  /** `params`, `query`, `headers` and `cookies` as Parameter Objects. A group's come first. */
  readonly short: Dict[];
  /** All that are checked, each with its `in`. One with no `name` is a Zod object. Names of components are left out. */
  readonly parameters: Dict[];
  /** In its long form. A component's name is a `$ref`. */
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

/** A body or response that is a mistake for a Zod schema would go unchecked. */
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

/** 2.0's `consumes` and `produces` name the media types of a short `schema`. */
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

/** Checks what `route.group` is given, inside the `layers` around it. */
export function checkGroup(shared: unknown, layers: Layers): asserts shared is Dict {
  declare(shared, layers, new Reader());
  const key = ["body", "requestBody", "operationId"].find((each) => (shared as Dict)[each] !== undefined);
  if (key) refuse(`a group cannot have "${key}". Give it to each route.`);
}

const idOf = (parameter: unknown): unknown =>
  isDict(parameter) && parameter.name ? `${parameter.in} ${parameter.name}` : parameter;

/** Tags are joined, and responses and parameters merge. For anything else the inner definition wins. */
function within(outer: Dict, inner: Dict): Dict {
  const both = fill({ ...outer }, inner);
  const joined = (key: string): unknown[] => [outer[key] ?? [], inner[key] ?? []].flat();
  if (both.tags) both.tags = [...new Set(joined("tags"))];
  if (both.parameters) both.parameters = [...new Map(joined("parameters").map((each) => [idOf(each), each])).values()];
  if (both.responses) both.responses = fill({ ...(outer.responses as Dict) }, (inner.responses ?? {}) as Dict);
  if (inner.auth !== undefined) delete both.security;
  return both;
}

/** The guards in a definition's `auth`. Anything that `authScheme` has not made gives `undefined`. */
export const guardsIn = (auth: unknown): (Guard | undefined)[] =>
  [auth].flat().map((each) => (each as Dict | null | undefined)?.[GUARD] as Guard | undefined);

function authenticationIn(auth: unknown): Authentication | undefined {
  if (auth === undefined || auth === false) return undefined;
  const guards = guardsIn(auth);
  if (guards[0] && guards.every((guard) => guard !== undefined)) return guards[0].authenticationOf(guards);
  return refuse('"auth" takes what authScheme() gives, a list of those, or false.');
}

const groupsIn = (layers: Layers): Dict[] => layers.filter((layer) => typeof layer !== "function");

/** Says whether a response describes its body, be it only with `z.void()`. */
export function describesBody(response: unknown): boolean {
  const { schema, content, $ref } = longForm(response);
  return typeof response === "string" || (schema ?? content ?? $ref) !== undefined;
}

/** `groups` are the definitions that stand before the step, and `route` is the route below it. */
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
    // A group's `4XX` or `default` describes its errors, and says nothing about the 200 of a route.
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

/** The responses that steps may send with this status, besides the one that the route declares. */
export function responsesOfSteps({ steps, responses }: Declared, key: string): unknown[] {
  return [...new Set(steps.map((step) => step.responses[key]))].filter((response) => response !== responses[key]);
}

/** One media type of a body. Without a `node`, its schema is a name or hand-written, and cannot be checked. */
export interface Media {
  /** As the document spells it. */
  readonly type: string;
  readonly essence: string;
  readonly node: Node | undefined;
  readonly schema: unknown;
  readonly encoding: Dict;
  /** For a stream: the schema of each item, as it was given. */
  readonly itemSchema: unknown;
}

export const isJson = (essence: string): boolean => essence.endsWith("/json") || essence.endsWith("+json");

/** The most specific of the declared types that covers this one. */
export function findMedia<T extends Media>(declared: readonly T[], essence: string): T | undefined {
  const find = (wanted: string): T | undefined => declared.find((media) => media.essence === wanted);
  return find(essence) ?? find(`${essence.split("/")[0]}/*`) ?? find("*/*");
}

/** A request body or a response, as a Zod schema, with a short `schema`, or with `content`. */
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

/** `defaults` are the settings that an adapter adds. */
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
      '"invalid" needs a status, alone or with a Zod schema and a function "body" that makes the answer from the errors.',
    );
  }
  if (problem && !isForm(problem))
    refuse('"problem" needs a Zod schema, and a function "body" that makes the answer from the problem.');
  const { mediaType = JSON_TYPE } = problem ?? {};
  if (typeof mediaType !== "string" || !/^\w+\/(?:[\w.+-]+\+)?json$/.test(mediaType))
    refuse('"problem.mediaType" must be a JSON media type with no parameters, such as "application/problem+json".');
  return fill({ ...defaults }, { ...settings, invalid: invalid && { ...invalid }, problem: problem && { ...problem } });
}
