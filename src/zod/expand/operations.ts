// Expands short forms into standard OpenAPI. For example, `200: Pet` becomes `200: { description, content }`.

import { reasonPhrase } from "../../openapi/status.js";
import type { Kind } from "../../openapi/structure.js";
import { essenceOf } from "../../support/content-type.js";
import { type Dict, extend, isDict, mapValues, merge } from "../../support/dict.js";
import { hasExamples, hasShortExamples, withExamplesInContent } from "../examples/place.js";
import { hiddenValue, versionLacks } from "../findings.js";
import { isOptional } from "../read/absence.js";
import { EVENT_STREAM, eventOnTheWire } from "../read/events.js";
import { impliedMediaTypes, JSON_TYPE } from "../read/media-types.js";
import { metaThrough } from "../read/meta.js";
import { isAnything, peek, readingAt } from "../read/unwrap.js";
import type { ExpandContext } from "./context.js";
import { expandHeader, expandHeaders, expandParameter, expandParameters, isGroup } from "./parameters.js";

function expandMediaType(media: unknown, context: ExpandContext): unknown {
  const node = context.direct(media);
  return node ? { schema: node } : media;
}

/** Returns the media types of a body that is given only as a schema. For `z.void()`, the list is empty. */
function mediaTypesOf(schema: unknown, isRequest: boolean, context: ExpandContext): string[] {
  const node = context.node(schema);
  const side = isRequest ? "input" : "output";
  return (node && peek(() => impliedMediaTypes(node, side, context.spec.isFile))) ?? [JSON_TYPE];
}

/**
 * Returns the `content` of a request body or a response that was written as `{ schema }`. Each media type in `types`
 * gets an entry that holds that schema.
 */
function contentOf({ schema, content }: Dict, types: readonly string[], context: ExpandContext): unknown {
  if (types.length === 0) return content;
  if (isDict(schema) && Object.values(schema).every((field) => context.direct(field))) {
    const isShape = Object.keys(schema).some((key) => !/^(?:items|not|additionalProperties)$/.test(key));
    if (isShape) context.fail('its "schema" is a set of Zod fields. Wrap them in z.object().');
  }
  const short = Object.fromEntries(types.map((type) => [type, { schema: context.direct(schema) ?? schema }]));
  return merge(short, isDict(content) ? mapValues(content, (media) => expandMediaType(media, context)) : content);
}

/**
 * Moves the `example` or `examples` of a request body or a response into its `content`. A media type that is given as a
 * bare Zod schema is expanded first.
 */
function withExamplesMoved(holder: Dict, context: ExpandContext, types?: readonly string[]): Dict {
  const { content } = holder;
  const long = isDict(content) ? mapValues(content, (media) => expandMediaType(media, context)) : content;
  return withExamplesInContent({ ...holder, content: long }, context.spec.store.release, types);
}

function expandRequestBody(given: unknown, context: ExpandContext): unknown {
  const body = context.direct(given) ? { schema: given } : given;
  if (!isDict(body) || body.$ref !== undefined || context.waitsFor(body.schema)) return body;
  const { schema, required } = body;
  if (schema === undefined && (required !== undefined || body.content === undefined))
    return hasExamples(body) ? withExamplesMoved(body, context) : body;
  const content = contentOf(body, schema === undefined ? [] : mediaTypesOf(schema, true, context), context);
  if (content === undefined) return undefined;
  const node = context.nodeIn(content);
  const isRequired = node
    ? isAnything(node) || !peek(() => isOptional(node, "input", true))
    : schema !== undefined || context.holdsZod(content);
  const long = extend(body, { schema: undefined, content, required: required ?? (isRequired || undefined) });
  return hasExamples(long) ? withExamplesMoved(long, context) : long;
}

/**
 * Expands shorthand such as `Pet` or `{ schema: Pet }` into a Response Object. If the schema would be sent as JSON, it
 * is listed under the media types `inPlaceOfJson`.
 */
export function expandResponse(given: unknown, context: ExpandContext, inPlaceOfJson = [JSON_TYPE]): unknown {
  const response = context.direct(given) ? { schema: given } : given;
  if (!isDict(response) || response.$ref !== undefined) return response;
  const { description, schema, headers } = response;
  const movesExamples = hasShortExamples(response, context.spec.store.release);
  if (description !== undefined && schema === undefined && headers === undefined && !movesExamples) return response;
  const result: Dict = { description, ...response };
  if (headers !== undefined) result.headers = expandHeaders(headers, context);
  if (context.waitsFor(schema)) return result;
  if (schema !== undefined) {
    const types = mediaTypesOf(schema, false, context);
    result.schema = undefined;
    result.content = contentOf(response, types[0] === JSON_TYPE && types.length === 1 ? inPlaceOfJson : types, context);
  }
  if (description === undefined && (schema !== undefined || movesExamples || context.holdsZod(response))) {
    const node = context.node(schema) ?? context.nodeIn(result.content);
    // The last key of the path is the status code, or the component's name if the response is a component.
    const key = String(context.place.path.at(-1));
    result.description = (node && peek(() => metaThrough(node).description)) ?? reasonPhrase(key) ?? key;
  }
  if (!movesExamples) return result;
  if (schema === undefined || result.content !== undefined) return withExamplesMoved(result, context, inPlaceOfJson);
  context.place.report(hiddenValue("The example", "the response has no body"));
  return { ...result, example: undefined, examples: undefined };
}

// The code below lists the kinds of object that may be written in shorthand, such as `requestBody: Pet`. An object is
// expanded when it is added to the spec. If it uses a schema name that is not registered yet, it is expanded when the
// document is generated instead.

export type Expand = (value: unknown, context: ExpandContext) => unknown;

export function expandOperation(written: unknown, context: ExpandContext): unknown {
  if (!isDict(written) || (written.parameters === undefined && written.requestBody === undefined)) return written;
  const operation = extend(written);
  if (written.parameters !== undefined) operation.parameters = expandParameters(written.parameters, context);
  // The body is expanded together with its operation, because a `z.void()` body removes the `requestBody` field.
  if (written.requestBody !== undefined) operation.requestBody = expandRequestBody(written.requestBody, context);
  return operation;
}

const inField =
  (key: string, expand: Expand): Expand =>
  (value, context) =>
    isDict(value) && value[key] !== undefined ? { ...value, [key]: expand(value[key], context) } : value;

/**
 * For each kind of object, the function that turns shorthand such as `requestBody: Pet` into standard OpenAPI. These
 * functions do not modify their argument, and it is safe to apply them to an object that is already expanded.
 */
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

/**
 * For each kind of object, a test of whether its shorthand must be expanded again when the document is generated,
 * because a schema name may have been unknown when the object was added. A missing `required` or `description` counts,
 * because the Zod schema with that name may supply the field.
 */
export const NEEDS_LATE_EXPANSION: Partial<Record<Kind, (value: Dict) => boolean>> = {
  pathItem: hasGroup,
  operation: (operation) => hasGroup(operation) || hasName(operation.requestBody),
  parameter: (parameter) => hasName(parameter) || parameter.content !== undefined,
  header: hasName,
  requestBody: (body) => hasName(body) || body.required === undefined,
  response: (response) => hasName(response) || response.description === undefined,
};

/**
 * Converts each `itemSchema` in a request body or a response for the OpenAPI version. Versions before 3.2 have no
 * `itemSchema`, so there a stream is documented as an array.
 */
export function withStreams(holder: Dict, release: number, context: ExpandContext): Dict {
  const { content } = holder;
  const isStream = (media: unknown): media is Dict => isDict(media) && media.itemSchema !== undefined;
  if (!isDict(content) || !Object.values(content).some(isStream)) return holder;
  const written = mapValues(content, (media, type) => {
    if (!isStream(media)) return media;
    const node = essenceOf(type) === EVENT_STREAM ? context.direct(media.itemSchema) : undefined;
    const items = node ? readingAt(context.place.path, () => eventOnTheWire(node)) : media.itemSchema;
    if (release >= 3.2) return { ...media, itemSchema: items };
    context.place.report(versionLacks(release, "the items of a stream, so they are shown as an array"));
    return { ...media, itemSchema: undefined, schema: media.schema ?? { type: "array", items } };
  });
  return { ...holder, content: written };
}
