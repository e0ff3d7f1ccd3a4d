// Lists the answers to faulty requests beside a route's own responses.
import { reasonPhrase } from "../openapi/status.js";
import { info } from "../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues } from "../support/dict.js";
import { JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Reader } from "../zod/read/node.js";
import { isWriteOnly } from "../zod/read/write-only.js";
import type { Declared } from "./definition.js";
import type { Describing } from "./mark.js";
import { longForm, type Media, mediaOf } from "./media-types.js";
import { PROBLEM_SCHEMA, PROBLEM_TYPE } from "./problem.js";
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

const INVALID = "The request is not valid.";
const UNSUPPORTED = "The body's media type is not one of those listed.";

function problem(status: number, name: string, description: string, { shared }: Describing): Refusal {
  return {
    status,
    name,
    description,
    type: PROBLEM_TYPE,
    schema: shared("schema", "RequestProblem", () => PROBLEM_SCHEMA),
  };
}

function invalidRequest({ invalid }: RouteSettings, document: Describing): Refusal {
  if (!invalid) return problem(400, "InvalidRequest", INVALID, document);
  return { status: invalid.status, description: INVALID, type: JSON_TYPE, schema: invalid.schema };
}

/** One response that admits both what the handler sends with this status and the refusal. */
function joined(own: Dict, { status, description, type, schema }: Refusal, document: Describing): Dict {
  const { reader } = document;
  const written = isDict(own.content) ? own.content : {};
  let content: Record<string, Dict> = {};
  for (const media of mediaOf(own, "output", reader)) {
    content[media.type] = extend(longForm(written[media.type]), { schema: media.schema });
  }
  const same = content[type];
  const isEither = same !== undefined && same.schema !== schema;
  content[type] = extend(same ?? {}, { schema: isEither ? same.schema && { anyOf: [same.schema, schema] } : schema });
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

function add(responses: Dict, refusal: Refusal, document: Describing): void {
  const { status, name, description, type, schema } = refusal;
  // `4XX` and `default` stop covering a status once it is listed, though the handler may still send it.
  const key = keyFor(responses, status);
  const existing = key && document.spec.components.follow("response", responses[key]);
  if (existing) {
    const own = longForm(existing);
    responses[status] = joined(key === String(status) ? own : { ...own, description }, refusal, document);
    return;
  }
  const alone = (): Dict => ({ description, content: { [type]: { schema } } });
  responses[status] ??= name ? document.shared("response", name, alone) : alone();
}

/** `media` are those of the request's body. */
export function withRefusals(declared: Declared, media: Media[], settings: RouteSettings, document: Describing): Dict {
  // A spread is slow where the keys are numbers.
  const responses = mapValues(declared.responses, (response) => response);
  const isEmpty = Object.keys(responses).every(isExtension);
  if (declared.parameters.length > 0 || media.length > 0 || declared.body?.$ref !== undefined) {
    add(responses, invalidRequest(settings, document), document);
  }
  if (media.length > 0 && !media.some(({ essence }) => essence === "*/*")) {
    add(responses, problem(415, "UnsupportedMediaType", UNSUPPORTED, document), document);
  }
  if (isEmpty) responses.default = { description: reasonPhrase("default") };
  return responses;
}
