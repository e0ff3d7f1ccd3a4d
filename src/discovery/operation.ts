// Writes what `route()` was given as the operation that `spec.path` takes.
import type { APISpec } from "../core/spec.js";
import { keyFor, LOCATIONS, longForm, mediaOf, schemaOfParameter } from "../http/definition.js";
import { headersOf } from "../http/response/headers.js";
import { PROBLEM_TYPE, type Route } from "../http/route.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { type Finding, info, warning } from "../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues } from "../support/dict.js";
import { isOptional } from "../zod/read/absence.js";
import { whySlow } from "../zod/read/cost.js";
import { fieldsOf } from "../zod/read/fields.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import { peek } from "../zod/read/unwrap.js";
import { isWriteOnly } from "../zod/read/write-only.js";

export interface OperationContext {
  readonly spec: APISpec;
  /** One for all routes, so that a schema that they share is read once. */
  readonly reader: Reader;
  /** Registers a lazy component, once however often it is asked, and returns the name to refer to it by. */
  share(kind: "schema" | "response", name: string, component: object): string;
  /** Adds a diagnostic at the operation. */
  report(finding: Finding): void;
}

/** Its `parameters` lack those of `params`, which depend on the path. */
export function operationOf(route: Route, context: OperationContext): Dict {
  const { fields, short, written, requestBody } = route.declared;
  reportUnchecked(route, context);
  reportSlow(route, context);
  const all = [...short, ...written];
  const parameters = context.spec.openapiVersion.major === 2 ? withCookieHeader(all, context) : all;
  return extend(fields, { parameters, requestBody, responses: withErrorResponses(route, context) });
}

/** `route()` has no spec to look a name up in, and no validator for a hand-written schema. */
function reportUnchecked({ declared, settings, hasHandler }: Route, { report }: OperationContext): void {
  const { written, requestBody, responses } = declared;
  if (isUnchecked(requestBody)) {
    const cure = "Give route() the Zod schema itself; a registered one still becomes a $ref";
    report(warning("unchecked-body", `The request's body is documented but not checked. ${cure}.`));
  }
  const parts: string[] = [];
  for (const parameter of written) {
    const long = longForm(parameter);
    if (!isZodSchema(schemaOfParameter(long))) parts.push(`the parameter ${long.name ?? long.$ref ?? parameter}`);
  }
  const checksResponses = hasHandler && settings.checkResponses !== false;
  for (const status of checksResponses ? Object.keys(responses) : []) {
    if (isUnchecked(responses[status]) && !isExtension(status)) parts.push(`the ${status} response`);
  }
  if (parts.length === 0) return;
  report(info("unchecked-part", `route() checks only Zod schemas that it is given, and so not ${parts.join(", ")}.`));
}

function reportSlow({ declared: { body, parameters } }: Route, { reader, report }: OperationContext): void {
  const bodies = body ? mediaOf(body, "output", reader).map(({ schema }) => schema) : [];
  for (const schema of [...bodies, ...parameters.map(schemaOfParameter)].filter(isZodSchema)) {
    const problem = peek(() => whySlow(reader.read(schema)));
    if (problem) report(warning("slow-schema", `A request can stall this route, since Zod ${problem}.`));
  }
}

function isUnchecked(given: unknown): boolean {
  if (given === undefined || isZodSchema(given)) return false;
  const { $ref, schema, content } = longForm(given);
  const schemas = [schema, ...Object.values(content ?? {}).map((media) => longForm(media).schema)];
  return (
    typeof given === "string" || $ref !== undefined || schemas.some((each) => each !== undefined && !isZodSchema(each))
  );
}

/** 2.0 has no cookies, but it has the header that they travel in. */
function withCookieHeader(parameters: readonly unknown[], { reader, report }: OperationContext): readonly unknown[] {
  const cookies = parameters.map(longForm).filter((parameter) => parameter.in === "cookie");
  if (cookies.length === 0) return parameters;
  const all = cookies.flatMap((cookie): [unknown, boolean][] => {
    const schema = schemaOfParameter(cookie);
    const node = isZodSchema(schema) ? reader.read(schema) : undefined;
    if (!node || cookie.name !== undefined)
      return [[cookie.name, Boolean(cookie.required ?? (node && !isOptional(node, "input")))]];
    return [...(fieldsOf(node, "input")?.fields ?? [])].map(([name, field]) => [name, !isOptional(field, "input")]);
  });
  report(info("version-lacks", "OpenAPI 2.0 cannot say what cookies hold, so the Cookie header is shown."));
  const description = `The cookies ${all.map(([name]) => name).join(", ")}.`;
  const required = all.some(([, isRequired]) => isRequired);
  const others = parameters.filter((parameter) => !cookies.includes(parameter as Dict));
  return [...others, { name: "Cookie", in: "header", description, required, type: "string" }];
}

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

const INVALID = "The request is not valid.";
const UNSUPPORTED = "The body's media type is not one of those listed.";

function withErrorResponses({ declared, settings: { invalid } }: Route, context: OperationContext): Dict {
  const { body, parameters } = declared;
  // A spread is slow where the keys are numbers.
  const responses = mapValues(declared.responses, (response) => response);
  const isEmpty = Object.keys(responses).every(isExtension);
  const addProblem = (status: number, name: string, description: string): void => {
    const schema = context.share("schema", "RequestProblem", PROBLEM_SCHEMA);
    addError(responses, { status, name, description, type: PROBLEM_TYPE, schema }, context);
  };
  // Whether it is JSON or multipart is all one here, and only the input side searches the whole schema for files.
  const media = body ? mediaOf(body, "output", context.reader) : [];
  const canBeInvalid = parameters.length > 0 || media.length > 0 || body?.$ref !== undefined;
  if (canBeInvalid && invalid) {
    addError(
      responses,
      { status: invalid.status, description: INVALID, type: JSON_TYPE, schema: invalid.schema },
      context,
    );
  } else if (canBeInvalid) addProblem(400, "InvalidRequest", INVALID);
  if (media.length > 0 && !media.some(({ essence }) => essence === "*/*")) {
    addProblem(415, "UnsupportedMediaType", UNSUPPORTED);
  }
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
