// Lists the answers to faulty requests beside a route's own responses.
import { reasonPhrase } from "../openapi/status.js";
import { info } from "../support/diagnostics.js";
import { type Dict, isDict, isExtension, mapValues } from "../support/dict.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import type { Declared } from "./definition.js";
import { follow } from "./follow.js";
import type { Describing } from "./mark.js";
import { longForm, mediaOf } from "./media-types.js";
import { PROBLEM_SCHEMA, PROBLEM_TYPE } from "./problem.js";
import { isWriteOnly } from "./response/containers.js";
import { headersOf } from "./response/headers.js";
import { keyFor } from "./response/responder.js";
import type { RouteSettings } from "./types.js";

interface Refusal {
  status: number;
  description: string;
  /** The name of its shared response, if it is the same for all routes. */
  name?: string;
  type: string;
  schema: unknown;
}

function refusalsOf(
  { parameters, body }: Declared,
  { invalid }: RouteSettings,
  document: Describing,
  reader: Reader,
): Refusal[] {
  // Whether it is JSON or multipart is all one here, and only the input side searches the whole schema for files.
  const media = body ? mediaOf(body, "output", reader) : [];
  const problem = (status: number, name: string, description: string): Refusal => {
    return {
      status,
      name,
      description,
      type: PROBLEM_TYPE,
      schema: document.shared("schema", "RequestProblem", PROBLEM_SCHEMA),
    };
  };
  const refusals: Refusal[] = [];
  if (parameters.length > 0 || media.length > 0 || body?.$ref !== undefined) {
    const description = "The request is not valid.";
    const own = invalid && { status: invalid.status, description, type: JSON_TYPE, schema: invalid.schema };
    refusals.push(own ?? problem(400, "InvalidRequest", description));
  }
  if (media.length > 0 && !media.some(({ essence }) => essence === "*/*")) {
    refusals.push(problem(415, "UnsupportedMediaType", "The body's media type is not one of those listed."));
  }
  return refusals;
}

/** One response that admits both what the handler sends with this status and the refusal. */
function joined(own: Dict, { status, description, type, schema }: Refusal, document: Describing, reader: Reader): Dict {
  const written = isDict(own.content) ? own.content : {};
  let content: Record<string, Dict> = {};
  for (const media of mediaOf(own, "output", reader))
    content[media.type] = { ...longForm(written[media.type]), schema: media.schema };
  const same = content[type];
  const isEither = same !== undefined && same.schema !== schema;
  content[type] = { ...same, schema: isEither ? same.schema && { anyOf: [same.schema, schema] } : schema };
  if (
    document.spec.openapiVersion.major === 2 &&
    (isEither || Object.values(content).some((each) => each.schema !== schema))
  ) {
    document.report(
      info(
        "version-lacks",
        `OpenAPI 2.0 cannot say that the ${status} response has one of two schemas, so it shows neither.`,
      ),
    );
    content = mapValues(content, (media) => ({ ...media, schema: {} }));
  }
  // A refusal has none of the handler's headers.
  const headers = own.headers === undefined ? undefined : optionalHeaders(own.headers, reader);
  return { ...own, description: own.description ?? description, headers, schema: undefined, content };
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

export function withRefusals(declared: Declared, settings: RouteSettings, document: Describing, reader: Reader): Dict {
  const own = (declared.operation.responses ?? {}) as Dict;
  const responses = { ...own };
  for (const refusal of refusalsOf(declared, settings, document, reader)) {
    const { status, name, description, type, schema } = refusal;
    // `4XX` and `default` stop covering a status once it is listed, though the handler may still send it.
    const key = keyFor(responses, status);
    const existing = key === undefined ? undefined : follow("response", responses[key], document.spec);
    const alone = { description, content: { [type]: { schema } } };
    if (existing)
      responses[status] = joined(
        key === String(status) ? longForm(existing) : { ...longForm(existing), description },
        refusal,
        document,
        reader,
      );
    else responses[status] ??= name ? document.shared("response", name, alone) : alone;
  }
  if (Object.keys(own).every(isExtension)) responses.default = { description: reasonPhrase("default") };
  return responses;
}
