// Writes a definition as the operation that `spec.path` takes.
import { info, warning } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { isOptional } from "../zod/read/absence.js";
import { whySlow } from "../zod/read/cost.js";
import { peek } from "../zod/read/failures.js";
import { fieldsOf } from "../zod/read/fields.js";
import { isZodSchema } from "../zod/read/node.js";
import { type Declared, schemaOfParameter } from "./definition.js";
import type { Described, Describing } from "./mark.js";
import { longForm, mediaOf } from "./media-types.js";
import { withRefusals } from "./refusals.js";
import type { RouteSettings } from "./types.js";
import { reportUnchecked } from "./unchecked.js";

/** 2.0 has no cookies, but it has the header that they travel in. */
function withCookieHeader(parameters: readonly unknown[], { reader, report }: Describing): readonly unknown[] {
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

export function describe(
  declared: Declared,
  settings: RouteSettings,
  checksResponses: boolean,
  document: Describing,
): Described {
  const { fields, short, written, requestBody, body } = declared;
  // Whether it is JSON or multipart is all one here, and only the input side searches the whole schema for files.
  const media = body ? mediaOf(body, "output", document.reader) : [];
  reportUnchecked(declared, checksResponses, document);
  for (const schema of [...media.map((each) => each.schema), ...declared.parameters.map(schemaOfParameter)]) {
    const problem = isZodSchema(schema) && peek(() => whySlow(document.reader.read(schema)));
    if (problem) document.report(warning("slow-schema", `A request can stall this route, since Zod ${problem}.`));
  }
  const all = written.length > 0 ? [...short, ...written] : short;
  const parameters = document.spec.openapiVersion.major === 2 ? withCookieHeader(all, document) : all;
  return { fields, parameters, requestBody, responses: withRefusals(declared, media, settings, document) };
}
