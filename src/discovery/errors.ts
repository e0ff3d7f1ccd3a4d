import { keyFor, LOCATIONS, longForm, mediaOf } from "../http/definition.js";
import { PROBLEM_TYPE } from "../http/errors.js";
import { headersOf } from "../http/response/headers.js";
import type { Route } from "../http/route.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { info } from "../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues } from "../support/dict.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import { isWriteOnly } from "../zod/read/write-only.js";
import type { OperationContext } from "./context.js";

/** What `route()` answers to a faulty request. */
interface ErrorResponse {
  status: number;
  description: string;
  /** The name of its component, if it is the same for all routes. */
  name?: string;
  type: string;
  schema: unknown;
}

/** The default answer. It is the same in every version of OpenAPI, and needs no copy of Zod. */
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

/** By status: the name of its component, and its description. */
const ERRORS = {
  400: ["InvalidRequest", "The request is not valid."],
  401: ["Unauthorized", "The credential is missing or wrong."],
  403: ["Forbidden", "The client lacks a scope that this needs."],
  413: ["PayloadTooLarge", "The body is too large."],
  415: ["UnsupportedMediaType", "The body's media type is not one of those listed."],
} as const;

export function withErrorResponses({ declared, settings }: Route, context: OperationContext): Dict {
  const { body, parameters, guards } = declared;
  const { invalid, problem } = settings;
  // A spread is slow where the keys are numbers.
  const responses = mapValues(declared.responses, (response) => response);
  // What a group shares is mostly its errors, and says nothing of a route's success.
  const statuses = Object.keys(responses).filter((key) => !isExtension(key));
  const isEmpty = statuses.every((status) => !declared.hasOwnResponses && /^[45]/.test(status));
  const add = (kind: keyof typeof ERRORS): void => {
    const [name, description] = ERRORS[kind];
    const status = kind === 400 && invalid ? invalid.status : kind;
    const own = (kind === 400 && invalid?.schema) || problem?.schema;
    const hasErrors = kind === 400 || kind === 415;
    const schema =
      own ||
      context.share(
        "schema",
        hasErrors ? "RequestProblem" : "HttpProblem",
        hasErrors ? PROBLEM_SCHEMA : PLAIN_PROBLEM_SCHEMA,
      );
    addError(
      responses,
      { status, description, schema, ...(own ? { type: JSON_TYPE } : { type: PROBLEM_TYPE, name }) },
      context,
    );
  };
  // Whether it is JSON or multipart is all one here, and only the input side searches the whole schema for files.
  const media = body ? mediaOf(body, "output", context.reader) : [];
  const hasBody = media.length > 0 || body?.$ref !== undefined;
  if (parameters.length > 0 || hasBody) add(400);
  if (guards.length > 0) add(401);
  if (guards.some(({ scopes }) => scopes.length > 0)) add(403);
  // Elsewhere the 413 is the framework's own.
  if (hasBody && (problem || "bodyLimit" in settings)) add(413);
  if (media.length > 0 && !media.some(({ essence }) => essence === "*/*")) add(415);
  if (isEmpty) responses.default = { description: reasonPhrase("default") };
  return responses;
}

function addError(responses: Dict, error: ErrorResponse, context: OperationContext): void {
  const { status, name, description, type, schema } = error;
  // `4XX` and `default` stop covering a status once it is listed, though the handler may still send it.
  const key = keyFor(responses, status);
  const existing = key && context.spec.components.follow("response", responses[key]);
  if (existing) {
    const own = longForm(existing);
    responses[status] = joinResponses(key === String(status) ? own : { ...own, description }, error, context);
  } else {
    const response = { description, content: { [type]: { schema } } };
    responses[status] ??= name ? context.share("response", name, response) : response;
  }
}

/** One response that admits both what the handler sends with this status and the error. */
function joinResponses(own: Dict, error: ErrorResponse, { spec, reader, report }: OperationContext): Dict {
  const { status, description, type, schema } = error;
  const written = isDict(own.content) ? own.content : {};
  let content: Record<string, Dict> = {};
  for (const media of mediaOf(own, "output", reader)) {
    content[media.type] = extend(longForm(written[media.type]), { schema: media.schema });
  }
  const same = content[type];
  const isEither = same !== undefined && same.schema !== schema;
  content[type] = extend(same ?? {}, { schema: isEither ? same.schema && { anyOf: [same.schema, schema] } : schema });
  const hasTwoSchemas = isEither || Object.values(content).some((each) => each.schema !== schema);
  if (hasTwoSchemas && spec.openapiVersion.major === 2) {
    const message = `OpenAPI 2.0 cannot say that the ${status} response has one of two schemas, so it shows neither.`;
    report(info("version-lacks", message));
    content = mapValues(content, (media) => ({ ...media, schema: {} }));
  }
  // The error has none of the handler's headers.
  const headers = own.headers === undefined ? undefined : optionalHeaders(own.headers, reader);
  return extend(own, { description: own.description ?? description, headers, schema: undefined, content });
}

function optionalHeaders(headers: unknown, reader: Reader): unknown {
  if (isDict(headers))
    return mapValues(headers, (header) =>
      typeof header === "string" || longForm(header).$ref ? header : { ...longForm(header), required: false },
    );
  if (!isZodSchema(headers)) return headers;
  const sent = headersOf(headers, reader).filter(({ node }) => !isWriteOnly(node));
  return Object.fromEntries(sent.map(({ spelled, node }) => [spelled, { schema: node.source, required: false }]));
}
