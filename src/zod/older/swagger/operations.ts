// OpenAPI 2.0 has no `requestBody` and no `content`. These turn the 3.x forms into its own.

import { type Dict, isDict, isExtension, mapValues, own, pick } from "../../../support/dict.js";
import { DuplicateParameterError } from "../../../support/errors.js";
import { versionLacks } from "../../findings.js";
import { expandResponse } from "../../forms/bodies.js";
import type { FormContext } from "../../forms/context.js";
import { parametersOf } from "../../forms/parameters.js";
import { readingAt } from "../../read/failures.js";
import { holdsFile } from "../../read/files.js";
import { JSON_TYPE, MULTIPART, URLENCODED } from "../../read/media-types.js";

const isForm = (type: string): boolean => type.startsWith(MULTIPART) || type.startsWith(URLENCODED);

/** 2.0 has one schema for all media types. JSON's is taken, or else the first. */
function chooseSchema(content: Dict, context: FormContext): { type: string; schema: unknown } {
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

/** One sample for each media type that has any. */
function samplesOf(content: Dict): Dict | undefined {
  const samples = mapValues(content, (media) => {
    const { example, examples } = isDict(media) ? media : ({} as Dict);
    return example ?? (Object.values(examples ?? {})[0] as Dict | undefined)?.value;
  });
  return Object.values(samples).some((sample) => sample !== undefined) ? samples : undefined;
}

export function swaggerResponse(response: unknown, context: FormContext): unknown {
  if (!isDict(response) || !isDict(response.content)) return response;
  const { content, description, schema, ...rest } = response;
  const chosen = chooseSchema(content, context).schema ?? schema;
  return { description, schema: chosen, ...rest, examples: rest.examples ?? samplesOf(content) };
}

function formParameters(schema: unknown, context: FormContext): Dict[] {
  if (context.waitsFor(schema)) return [];
  const node = context.node(schema);
  const fields = node && parametersOf(node, { in: "formData" }, context);
  if (fields) return fields;
  const object = node ?? context.follow("schema", schema);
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

function bodyParameters({ content, required, description, ...rest }: Dict, context: FormContext): [Dict[], string[]] {
  const { type, schema = {} } = chooseSchema(content as Dict, context);
  const types = Object.keys(content as Dict).filter((each) => isForm(each) === isForm(type));
  if (isForm(type)) {
    const fields = formParameters(schema, context);
    return [required ? fields : fields.map((field) => ({ ...field, required: false })), types];
  }
  const extensions = { "x-examples": samplesOf(content as Dict), ...pick(rest, isExtension) };
  return [[{ name: "body", in: "body", description, required, schema, ...extensions }], types];
}

function addBody(operation: Dict, parameters: unknown[], context: FormContext): void {
  const { requestBody } = operation;
  const others = parameters.map((parameter) => context.follow("parameter", parameter)).filter(isDict);
  if (!isDict(requestBody) || !isDict(requestBody.content)) {
    const form = others.flatMap((each) => (each.in === "formData" && context.node(each.schema)) || []);
    const hasFile = readingAt(context.place.path, () => form.some((node) => holdsFile(node, context.spec.isFile)));
    if (hasFile || (form.length > 0 && !context.spec.store.inherited.consumes)) {
      operation.consumes ??= [hasFile ? MULTIPART : URLENCODED];
    }
    return;
  }
  const [added, types] = bodyParameters(requestBody, context);
  const names = new Set(added.map(({ name }) => name));
  const clash = others.find((each) => each.in === "body" || (each.in === "formData" && names.has(each.name)));
  if (clash) {
    context.fail(
      `the requestBody repeats the parameter "${clash.name}" in ${clash.in}. Keep one.`,
      DuplicateParameterError,
    );
  }
  operation.requestBody = undefined;
  operation.parameters = [...parameters, ...added];
  operation.consumes ??= types;
}

/** The media types of the responses, unless they are the document's. */
function producedBy(responses: Dict, context: FormContext): string[] {
  const types = Object.keys(responses).flatMap((status) => {
    const response = isExtension(status) ? undefined : context.follow("response", responses[status]);
    const long = expandSwaggerResponse(response, context);
    return isDict(long) && isDict(long.content) ? Object.keys(long.content) : [];
  });
  const unique = [...new Set(types)];
  return String(unique) === String(context.spec.store.inherited.produces) ? [] : unique;
}

/** `schema` is 2.0's own spelling: a hand-written one stays, and under any the document's `produces` holds. */
export function expandSwaggerResponse(response: unknown, context: FormContext): unknown {
  const { produces } = context.spec.store.inherited;
  if (!isDict(response) || response.schema === undefined || context.holdsZod({ schema: response.schema })) {
    return expandResponse(response, context, Array.isArray(produces) && produces.length > 0 ? produces : undefined);
  }
  if (context.waitsFor(response.schema)) return expandResponse(response, context);
  return { ...(expandResponse({ ...response, schema: undefined }, context) as Dict), schema: response.schema };
}

/** Takes an operation whose short forms are expanded. */
export function swaggerOperation(expanded: unknown, context: FormContext): unknown {
  if (!isDict(expanded)) return expanded;
  const { responses, parameters = [] } = expanded;
  // What is added goes before the responses, where a person would write it.
  const keys = Object.keys(expanded);
  const before = new Set(keys.slice(0, keys.indexOf("responses")));
  const blanks = { consumes: undefined, produces: undefined, parameters: undefined };
  const operation: Dict = { ...pick(expanded, (key) => before.has(key)), ...blanks, ...expanded };
  if (Array.isArray(parameters)) addBody(operation, parameters, context);
  const produces = isDict(responses) ? producedBy(responses, context) : [];
  if (produces.length > 0) operation.produces ??= produces;
  return operation;
}
