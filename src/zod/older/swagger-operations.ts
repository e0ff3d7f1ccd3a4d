// Converts the `requestBody` and `content` of OpenAPI 3.x to the equivalent fields of OpenAPI 2.0, which has neither.

import { inEffect } from "../../openapi/parameter-lists.js";
import type { Kind } from "../../openapi/structure.js";
import { warning } from "../../support/diagnostics.js";
import { type Dict, fill, isDict, isExtension, mapValues, own, pick } from "../../support/dict.js";
import { DuplicateParameterError } from "../../support/errors.js";
import { valueAt } from "../../support/pointer.js";
import { checkExamples, firstExample, hasExamples, hasShortExamples } from "../examples/place.js";
import type { ExpandContext } from "../expand/context.js";
import { EXPAND, type Expand, expandOperation, expandResponse } from "../expand/operations.js";
import { expandHeader, expandParameter, parametersOf } from "../expand/parameters.js";
import { versionLacks } from "../findings.js";
import { holdsFile, isForm, JSON_TYPE, MULTIPART, URLENCODED } from "../read/media-types.js";
import { readingAt } from "../read/unwrap.js";
import { collectionFormatOf } from "./swagger-parameters.js";

/** Picks the schema of the JSON media type, or else of the first, because 2.0 has one schema for all media types. */
function chooseSchema(content: Dict, context: ExpandContext): { type: string; schema: unknown } {
  const types = Object.keys(content);
  const type = types.find((each) => /json/.test(each)) ?? types[0] ?? JSON_TYPE;
  const schemaOf = (each: string): unknown => {
    const media = own(content, each);
    return isDict(media) ? (context.node(media.schema) ?? media.schema) : context.direct(media);
  };
  const schema = schemaOf(type);
  const node = context.node(schema);
  if (!node || types.every((each) => schemaOf(each) === schema && isForm(each) === isForm(type)))
    return { type, schema };
  const loss = versionLacks(2, `a body for each media type, so that of ${type} is shown`);
  return { type, schema: node.noting(loss) };
}

/** Returns one example value for each media type, or undefined if no media type has an example. */
function examplesByMediaType(content: Dict, context: ExpandContext): Dict | undefined {
  const samples = mapValues(content, (media, type) => {
    if (!isDict(media) || !hasExamples(media)) return undefined;
    const node = context.node(media.schema);
    return firstExample(node ? checkExamples(media, node, type, context) : media, context);
  });
  return Object.values(samples).some((sample) => sample !== undefined) ? samples : undefined;
}

// In OpenAPI 2.0, a request body becomes one `in: body` parameter. A form becomes one `in: formData` parameter per
// field.

function formParameters(schema: unknown, example: unknown, context: ExpandContext): Dict[] {
  if (context.waitsFor(schema)) return [];
  const node = context.node(schema);
  const fields =
    node && parametersOf(node, { in: "formData", example: isDict(example) ? example : undefined }, context);
  if (fields) return fields;
  const object = node ?? context.spec.store.follow("schema", schema);
  if (!isDict(object) || !isDict(object.properties)) {
    context.fail(
      "OpenAPI 2.0 lists a form's fields one by one, so its requestBody must be an object with named fields.",
    );
  }
  const required = [object.required].flat();
  return Object.entries(object.properties).map(([name, field]) => ({
    name,
    in: "formData",
    required: required.includes(name),
    ...(isDict(field) ? field : { schema: context.node(field) ?? field }),
    ...(isDict(field) && field.format === "binary" ? { type: "file", format: undefined } : {}),
  }));
}

/** Applies the `style` and `explode` of an Encoding Object to the form field that it describes. */
function encoded(field: Dict, encoding: unknown, context: ExpandContext): Dict {
  const { style, explode, contentType } = isDict(encoding) ? encoding : ({} as Dict);
  if (contentType !== undefined) context.place.report(versionLacks(2, `the media type of the field "${field.name}"`));
  if (field.schema !== undefined) return fill(field, { style, explode });
  return field.type === "array"
    ? { collectionFormat: collectionFormatOf({ in: "formData", style, explode }), ...field }
    : field;
}

function bodyParameters({ content, required, description, ...rest }: Dict, context: ExpandContext): [Dict[], string[]] {
  const { type, schema = {} } = chooseSchema(content as Dict, context);
  const types = Object.keys(content as Dict).filter((each) => isForm(each) === isForm(type));
  if (isForm(type)) {
    const media = own(content as Dict, type) as Dict;
    const fields = formParameters(schema, firstExample(media, context), context).map((field) =>
      encoded(field, valueAt(media.encoding, [String(field.name)]), context),
    );
    return [required ? fields : fields.map((field) => ({ ...field, required: false })), types];
  }
  const extensions = { "x-examples": examplesByMediaType(content as Dict, context), ...pick(rest, isExtension) };
  return [[{ name: "body", in: "body", description, required, schema, ...extensions }], types];
}

/**
 * Returns the `consumes` of an operation whose form has Zod fields. Returns undefined if the form has no Zod fields, or
 * if the document's top-level `consumes` is already right.
 */
function typesOfForm(form: Dict[], context: ExpandContext): string[] | undefined {
  const nodes = form.flatMap(({ schema }) => context.node(schema) ?? []);
  const hasFile = (): boolean => nodes.some((node) => holdsFile(node, context.spec.isFile));
  if (nodes.length === 0) return undefined;
  if (form.some(({ type }) => type === "file") || readingAt(context.place.path, hasFile)) return [MULTIPART];
  const inherited = [context.spec.store.inherited.consumes ?? JSON_TYPE].flat().map(String);
  if (inherited.every(isForm)) return undefined;
  return inherited.some(isForm) ? inherited.filter(isForm) : [URLENCODED];
}

function addPayload(operation: Dict, parameters: unknown[], context: ExpandContext): void {
  const { requestBody } = operation;
  const follow = (parameter: unknown): unknown => context.spec.store.follow("parameter", parameter);
  const ofPath = isDict(context.place.parent) ? context.place.parent.parameters : undefined;
  const form = inEffect(ofPath, parameters, follow).filter((each) => each.in === "formData");
  if (!isDict(requestBody) || !isDict(requestBody.content)) {
    operation.consumes ??= typesOfForm(form, context);
    return;
  }
  const [added, types] = bodyParameters(requestBody, context);
  const names = new Set(added.map(({ name }) => name));
  const own = inEffect(undefined, parameters, follow);
  const clash = own.find((each) => each.in === "body" || (each.in === "formData" && names.has(each.name)));
  if (clash) {
    const problem = `the requestBody repeats the parameter "${clash.name}" in ${clash.in}. Keep one.`;
    context.fail(problem, DuplicateParameterError);
  }
  const isBody = !types.some(isForm);
  const kept = parameters.filter((each) => !isBody || !form.includes(follow(each) as Dict));
  if (kept.length < parameters.length) {
    const message = "OpenAPI 2.0 allows one body or one form, so the parameters in formData are left out. Keep one.";
    context.place.report(warning("two-payloads", message));
  }
  operation.requestBody = undefined;
  operation.parameters = [...kept, ...added];
  operation.consumes ??= !isBody && typesOfForm(form, context)?.[0] === MULTIPART ? [MULTIPART] : types;
}

/** Removes a field that OpenAPI 2.0 does not have, and reports a diagnostic unless the field was empty. */
function without(key: "links" | "callbacks", holder: Dict, { place }: ExpandContext): Dict {
  if (holder[key] === undefined) return holder;
  if (Object.keys(holder[key] ?? {}).length > 0) place.report(versionLacks(2, `${key}, so they are left out`));
  return { ...holder, [key]: undefined };
}

function swaggerResponse(given: unknown, context: ExpandContext): unknown {
  if (!isDict(given)) return given;
  const response = without("links", given, context);
  if (!isDict(response.content)) return response;
  const { content, description, schema, ...rest } = response;
  const chosen = chooseSchema(content, context).schema ?? schema;
  return { description, schema: chosen, ...rest, examples: rest.examples ?? examplesByMediaType(content, context) };
}

/** Returns the media types of all responses, or an empty list if they equal the document's top-level `produces`. */
function producedBy(responses: Dict, context: ExpandContext): string[] {
  const types = Object.keys(responses).flatMap((status) => {
    const response = isExtension(status) ? undefined : context.spec.store.follow("response", responses[status]);
    const long = expandSwaggerResponse(response, context);
    return isDict(long) && isDict(long.content) ? Object.keys(long.content) : [];
  });
  const unique = [...new Set(types)];
  return String(unique) === String(context.spec.store.inherited.produces) ? [] : unique;
}

/**
 * Expands a response for OpenAPI 2.0, where `schema` is a standard field of a response. A hand-written `schema` stays
 * where it is. A Zod schema moves into `content`, under the media types of the document's `produces`.
 */
function expandSwaggerResponse(response: unknown, context: ExpandContext): unknown {
  const { produces } = context.spec.store.inherited;
  const hasHandWrittenSchema = (given: Dict): boolean =>
    given.schema !== undefined && !context.holdsZod({ schema: given.schema }) && !hasShortExamples(given, 2);
  if (!isDict(response) || !hasHandWrittenSchema(response)) {
    return expandResponse(response, context, Array.isArray(produces) && produces.length > 0 ? produces : undefined);
  }
  if (context.waitsFor(response.schema)) return expandResponse(response, context);
  return { ...(expandResponse({ ...response, schema: undefined }, context) as Dict), schema: response.schema };
}

/** Converts an operation to OpenAPI 2.0. Shorthand such as `requestBody: Pet` must already be expanded. */
function swaggerOperation(expanded: unknown, context: ExpandContext): unknown {
  if (!isDict(expanded)) return expanded;
  const { responses, parameters = [] } = expanded;
  // Reserve keys for the added fields before `responses`, which is where a person would write them.
  const keys = Object.keys(expanded);
  const before = new Set(keys.slice(0, keys.indexOf("responses")));
  const blanks = { consumes: undefined, produces: undefined, parameters: undefined };
  const operation: Dict = { ...pick(expanded, (key) => before.has(key)), ...blanks, ...expanded };
  if (Array.isArray(parameters)) addPayload(operation, parameters, context);
  const produces = isDict(responses) ? producedBy(responses, context) : [];
  if (produces.length > 0) operation.produces ??= produces;
  return without("callbacks", operation, context);
}

// For OpenAPI 2.0, the two tables below replace `EXPAND` of ../expand/operations.ts, which turns shorthand such as
// `200: Pet` into standard OpenAPI. `SWAGGER_AT_CALL` runs when an object is added to the spec, and `SWAGGER_AT_RENDER`
// runs when the document is generated.

/**
 * Converts a hand-written array parameter whose `items` is a Zod schema to one Zod array schema. OpenAPI 2.0 needs that
 * schema's keywords directly in the parameter, and `flatParameter` moves them there only from a whole Zod schema.
 */
function withOneSchema(parameter: unknown, context: ExpandContext): unknown {
  if (!isDict(parameter) || parameter.in === "body") return parameter;
  const { items, ...list } = isDict(parameter.schema) ? parameter.schema : parameter;
  const element = context.node(items);
  if (!element) return parameter;
  const schema = element.make({ type: "optional", innerType: element.make({ type: "array", element }) });
  return { ...list, ...parameter, items: undefined, schema };
}

/** Moves a parameter's Zod schema from `content` to `schema`. The keys of `content` stay, to record the media type. */
function withoutContent(given: unknown, context: ExpandContext): unknown {
  const schema = isDict(given) && given.in !== "body" && context.nodeIn(given.content);
  if (!schema) return expandParameter(withOneSchema(given, context), context);
  return expandParameter({ ...given, content: mapValues(given.content as Dict, () => ({})), schema }, context);
}

/**
 * Converts objects to OpenAPI 2.0 when the document is generated. Until then they keep their 3.x form, because plugin
 * hooks expect that form, and because the components that they refer to may be registered later.
 */
export const SWAGGER_AT_RENDER: Partial<Record<Kind, Expand>> = {
  pathItem: EXPAND.pathItem,
  operation: (value, context) => swaggerOperation(expandOperation(value, context), context),
  parameter: withoutContent,
  header: (value, context) => expandHeader(withoutContent(value, context), context),
  response: (value, context) => swaggerResponse(expandSwaggerResponse(value, context), context),
};

/**
 * Wraps `expand` so that it also does a dry run of the conversion to 2.0. Something that 2.0 cannot express then throws
 * from the call that adds it, such as `spec.path()`, and not later when the document is generated.
 */
const withDryRun =
  (kind: Kind, expand: Expand): Expand =>
  (value, context) => {
    const long = expand(value, context);
    SWAGGER_AT_RENDER[kind]?.(long, context.quiet());
    return long;
  };

export const SWAGGER_AT_CALL: Partial<Record<Kind, Expand>> = {
  ...EXPAND,
  operation: withDryRun("operation", expandOperation),
  parameter: withDryRun("parameter", (value, context) => expandParameter(withOneSchema(value, context), context)),
  header: (value, context) => withOneSchema(expandHeader(value, context), context),
  response: expandSwaggerResponse,
};
