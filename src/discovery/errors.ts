import { keyFor, LOCATIONS, longForm, mediaOf, responsesOfSteps } from "../http/definition.js";
import { builtInErrorsOf, PROBLEM_TYPE, problemTypeOf, sentAs } from "../http/errors.js";
import { headersOf } from "../http/response/headers.js";
import type { Route } from "../http/route.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { info } from "../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues } from "../support/dict.js";
import { examplesByField, hasShortExamples, withExamplesInContent } from "../zod/examples/place.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import { isWriteOnly } from "../zod/read/write-only.js";
import type { OperationContext } from "./context.js";

/** An error response that `route()` sends when it rejects a request. */
interface ErrorResponse {
  status: number;
  description: string;
  /** The name of the response's component. It is undefined if the route has a custom error schema. */
  name: string | undefined;
  type: string;
  schema: unknown;
}

/** The default error body. It is plain JSON Schema, so that it is valid in every OpenAPI version and needs no Zod. */
const PROBLEM_SCHEMA: SchemaObject = {
  type: "object",
  description: "What is wrong with a request, in the form of RFC 9457.",
  properties: {
    title: { type: "string" },
    status: { type: "integer" },
    errors: {
      type: "array",
      items: {
        type: "object",
        properties: {
          in: { type: "string", enum: [...Object.values(LOCATIONS), "body"] },
          pointer: { type: "string", description: "A JSON Pointer into that part of the request." },
          message: { type: "string" },
        },
        required: ["in", "pointer", "message"],
      },
    },
  },
  required: ["title", "status", "errors"],
};

const PLAIN_PROBLEM_SCHEMA: SchemaObject = {
  type: "object",
  description: "Why a request is refused, in the form of RFC 9457.",
  properties: { title: { type: "string" }, status: { type: "integer" } },
  required: ["title", "status"],
};

/** The component name and the description of each built-in error response, keyed by status. */
const ERRORS = {
  400: ["InvalidRequest", "The request is not valid."],
  401: ["Unauthorized", "The credential is missing or wrong."],
  403: ["Forbidden", "The client lacks a scope that this needs."],
  413: ["PayloadTooLarge", "The body is too large."],
  415: ["UnsupportedMediaType", "The body's media type is not one of those listed."],
} as const;

/** Returns a route's declared responses, together with the error responses that `route()` itself can send. */
export function withErrorResponses({ declared, settings }: Route, context: OperationContext): Dict {
  const { invalid, problem } = settings;
  const responses = mapValues(declared.responses, (response, key) =>
    declared.steps.length > 0
      ? withResponsesOfSteps(response, responsesOfSteps(declared, key), key, context)
      : response,
  );
  // A route may declare no responses itself, and inherit at most error responses from its route group. Nothing then
  // describes a success, so a `default` response is added below.
  const statuses = Object.keys(responses).filter((key) => !isExtension(key));
  const isEmpty = statuses.every((status) => !declared.hasOwnResponses && /^[45]/.test(status));
  for (const kind of builtInErrorsOf(declared, settings, context.reader)) {
    const [name, description] = ERRORS[kind];
    const status = sentAs(kind, settings);
    const ofInvalid = kind === 400 && invalid?.schema;
    const own = ofInvalid || problem?.schema;
    const hasErrors = kind === 400 || kind === 415;
    const schema =
      own ||
      context.share(
        "schema",
        hasErrors ? "RequestProblem" : "HttpProblem",
        hasErrors ? PROBLEM_SCHEMA : PLAIN_PROBLEM_SCHEMA,
      );
    const type = ofInvalid ? JSON_TYPE : problem ? problemTypeOf(problem) : PROBLEM_TYPE;
    addError(responses, { status, description, schema, type, name: own ? undefined : name }, context);
  }
  if (isEmpty) responses.default = { description: reasonPhrase("default") };
  return responses;
}

function addError(responses: Dict, error: ErrorResponse, context: OperationContext): void {
  const { status, name, description, type, schema } = error;
  // The route may cover this status with `4XX` or `default`. An entry for the exact status overrides those, although
  // the handler may still send their body with this status. The new entry therefore allows both that body and the error
  // that `route()` sends.
  const key = keyFor(responses, status);
  const existing = key && context.spec.components.follow("response", responses[key]);
  if (existing) {
    const own = longForm(existing);
    const builtIn = { description, content: { [type]: { schema } } };
    responses[status] = joinResponses(key === String(status) ? own : { ...own, description }, builtIn, status, context);
  } else {
    const response = { description, content: { [type]: { schema } } };
    responses[status] ??= name ? context.share("response", name, response) : response;
  }
}

/**
 * Merges a route's `own` response with `others` for the same status. The others are declared by the functions that run
 * before the handler, which were added with `group.use()`.
 */
function withResponsesOfSteps(own: unknown, others: unknown[], status: string, context: OperationContext): unknown {
  const follow = (response: unknown): Dict => longForm(context.spec.components.follow("response", response));
  return others.reduce((joined, other) => joinResponses(follow(joined), follow(other), status, context), own);
}

/** Merges two responses with the same status into one that allows the body of either. */
function joinResponses(
  first: Dict,
  second: Dict,
  status: number | string,
  { spec, reader, report }: OperationContext,
): Dict {
  const { major } = spec.openapiVersion;
  const [own, other] = [withLongContent(first, major, reader), withLongContent(second, major, reader)];
  let content = longForm(own.content) as Record<string, Dict>;
  let isEither = false;
  for (const [type, media] of Object.entries(longForm(other.content) as Record<string, Dict>)) {
    const same = content[type];
    if (!same) content[type] = media;
    else if (same.schema !== media.schema) {
      // A media type without a schema already allows any body, so it needs no `anyOf`.
      content[type] = extend(same, {
        schema: same.schema && media.schema && { anyOf: [...choicesIn(same.schema), media.schema] },
      });
      isEither = true;
    }
  }
  const hasTwoSchemas = isEither || new Set(Object.values(content).map(({ schema }) => schema)).size > 1;
  if (hasTwoSchemas && major === 2) {
    const message = `OpenAPI 2.0 cannot say that the ${status} response has one of two schemas, so it shows neither.`;
    report(info("version-lacks", message));
    content = mapValues(content, (media) => ({ ...media, schema: {} }));
  }
  // All headers become optional, because each response is sent without the headers of the other.
  const [ownHeaders, otherHeaders] = [own, other].map(({ headers }) => optionalHeaders(headers, reader));
  const headers = isDict(otherHeaders) ? { ...otherHeaders, ...longForm(ownHeaders) } : ownHeaders;
  const joined = extend(own, {
    description: own.description ?? other.description ?? reasonPhrase(String(status)),
    headers,
    schema: undefined,
    content,
  });
  return Object.keys(content).length > 0 ? joined : { ...joined, content: undefined };
}

/**
 * Moves a response's schema and examples into `content`, so that after a merge they apply only to their own media
 * types.
 */
function withLongContent(response: Dict, release: number, reader: Reader): Dict {
  const written = longForm(response.content);
  const all = mediaOf(response, "output", reader);
  const media = all.map(({ type, schema }) => [type, extend(longForm(written[type]), { schema })]);
  const long = extend(response, { content: media.length > 0 ? Object.fromEntries(media) : undefined });
  return hasShortExamples(long, release) ? withExamplesInContent(long, release) : long;
}

/** Returns `[a, b]` for `{ anyOf: [a, b] }`, and otherwise `[schema]`. Merging again then keeps the `anyOf` flat. */
const choicesIn = (schema: unknown): unknown[] =>
  isDict(schema) && Array.isArray(schema.anyOf) && Object.keys(schema).length === 1 ? schema.anyOf : [schema];

function optionalHeaders(headers: unknown, reader: Reader): unknown {
  if (isDict(headers))
    return mapValues(headers, (header) =>
      typeof header === "string" || longForm(header).$ref ? header : { ...longForm(header), required: false },
    );
  if (!isZodSchema(headers)) return headers;
  const sent = headersOf(headers, reader).filter(({ node }) => !isWriteOnly(node));
  const examplesOf = examplesByField(reader.read(headers));
  return Object.fromEntries(
    sent.map(({ spelled, node }) => [
      spelled,
      { schema: node.source, required: false, ...examplesOf?.(spelled, node) },
    ]),
  );
}
