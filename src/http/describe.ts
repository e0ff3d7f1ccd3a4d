// Writes a definition as the operation that `spec.path` takes.
import type { OperationObject } from "../openapi/path-types.js";
import { info, warning } from "../support/diagnostics.js";
import { type Dict, isExtension } from "../support/dict.js";
import { unsentField } from "../zod/findings.js";
import { isOptional } from "../zod/read/absence.js";
import { peek } from "../zod/read/failures.js";
import { fieldsOf } from "../zod/read/fields.js";
import { metaThrough } from "../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../zod/read/node.js";
import { reaches } from "../zod/read/search.js";
import { inputOf } from "../zod/read/unwrap.js";
import { perNode } from "./cache.js";
import { type Declared, schemaOfParameter } from "./definition.js";
import type { Describing } from "./mark.js";
import { longForm, mediaOf } from "./media-types.js";
import { withRefusals } from "./refusals.js";
import type { RouteSettings } from "./types.js";

/** 2.0 has no cookies, but it has the header that they travel in. */
function cookieHeader(cookies: Dict[], document: Describing, reader: Reader): Dict {
  const all = cookies.flatMap((cookie): [unknown, boolean][] => {
    const schema = schemaOfParameter(cookie);
    const node = isZodSchema(schema) ? reader.read(schema) : undefined;
    if (!node || cookie.name !== undefined)
      return [[cookie.name, Boolean(cookie.required ?? (node && !isOptional(node, "input")))]];
    return [...(fieldsOf(node, "input")?.fields ?? [])].map(([name, field]) => [name, !isOptional(field, "input")]);
  });
  document.report(info("version-lacks", "OpenAPI 2.0 cannot say what cookies hold, so the Cookie header is shown."));
  const description = `The cookies ${all.map(([name]) => name).join(", ")}.`;
  return {
    name: "Cookie",
    in: "header",
    description,
    required: all.some(([, isRequired]) => isRequired),
    type: "string",
  };
}

function isUnchecked(given: unknown): boolean {
  if (given === undefined || isZodSchema(given)) return false;
  const { $ref, schema, content } = longForm(given);
  const schemas = [schema, ...Object.values(content ?? {}).map((media) => longForm(media).schema)];
  return (
    typeof given === "string" || $ref !== undefined || schemas.some((each) => each !== undefined && !isZodSchema(each))
  );
}

/** `route()` has no spec to look a name up in, and no validator for a hand-written schema. */
function reportUnchecked({ operation }: Declared, checksResponses: boolean, document: Describing): void {
  const {
    parameters = [],
    requestBody,
    responses = {},
  } = operation as { parameters?: unknown[]; requestBody?: unknown; responses?: Dict };
  if (isUnchecked(requestBody)) {
    const cure = "Give route() the Zod schema itself; a registered one still becomes a $ref";
    document.report(warning("unchecked-body", `The request's body is documented but not checked. ${cure}.`));
  }
  const places = [
    ...parameters.flatMap((each) => {
      const long = longForm(each);
      return isZodSchema(schemaOfParameter(long)) ? [] : `the parameter ${long.name ?? long.$ref ?? each}`;
    }),
    ...Object.keys(checksResponses ? responses : {})
      .filter((status) => !isExtension(status) && isUnchecked(responses[status]))
      .map((status) => `the ${status} response`),
  ];
  if (places.length === 0) return;
  document.report(
    info("unchecked-part", `route() checks only Zod schemas that it is given, and so not ${places.join(", ")}.`),
  );
}

/** The fields, at any depth, that Zod requires and a client leaves out. */
const unsentFields = perNode((body): string[] => {
  const names = new Set<string>();
  const visit = (node: Node): Node | readonly Node[] => {
    if (node.kind === "pipe") return inputOf(node);
    const sent = node.children.filter((field, index) => {
      if (node.kind !== "object" || metaThrough(field).readOnly !== true) return true;
      if (!isOptional(field, "input")) names.add(node.keys[index] as string);
      return false;
    });
    return node.rest ? [...sent, node.rest] : sent;
  };
  peek(() => reaches(body, visit));
  return [...names];
});

/** Before 3.1, ZodPlugin warns of these itself. */
function reportUnsent({ body }: Declared, document: Describing, reader: Reader): void {
  const { major, minor } = document.spec.openapiVersion;
  if (!body || major < 3 || minor < 1) return;
  const names = mediaOf(body, "output", reader).flatMap(({ node }) => (node ? unsentFields(node) : []));
  for (const name of new Set(names)) document.report(unsentField(name, "readOnly"));
}

export function describe(
  declared: Declared,
  settings: RouteSettings,
  checksResponses: boolean,
  document: Describing,
  reader: Reader,
): OperationObject {
  reportUnchecked(declared, checksResponses, document);
  reportUnsent(declared, document, reader);
  const { parameters: written = [], requestBody, responses, ...rest } = declared.operation;
  const all = [...declared.short, ...(written as unknown[])];
  const isSwagger = document.spec.openapiVersion.major === 2;
  const cookies = isSwagger ? all.map(longForm).filter((parameter) => parameter.in === "cookie") : [];
  const parameters = all.filter((parameter) => !cookies.includes(parameter as Dict));
  if (cookies.length > 0) parameters.push(cookieHeader(cookies, document, reader));

  const operation: Dict = rest;
  if (parameters.length > 0) operation.parameters = parameters;
  if (requestBody !== undefined) operation.requestBody = requestBody;
  operation.responses = withRefusals(declared, settings, document, reader);
  return operation as OperationObject;
}
