// OpenAPI 2.0 has no `requestBody` and no `content`. These turn the 3.x forms into its own.
import { type Dict, isDict, isExtension, mapValues, own, pick } from "../../support/dict.js";
import { DuplicateParameterError } from "../../support/errors.js";
import { versionLacks } from "../losses.js";
import { holdsFile } from "../read/files.js";
import { JSON_TYPE, MULTIPART, mediaTypesOf } from "./bodies.js";
import { parametersOf, URLENCODED } from "./parameters.js";
import type { Scope } from "./scope.js";

const isForm = (type: string): boolean => type.startsWith(MULTIPART) || type.startsWith(URLENCODED);

/** 2.0 has one schema for all media types. JSON's is taken, or else the first. */
function chooseSchema(content: Dict, scope: Scope): { type: string; schema: unknown } {
  const types = Object.keys(content);
  const type = types.find((each) => /json/.test(each)) ?? types[0] ?? JSON_TYPE;
  const schemaOf = (each: string): unknown => {
    const media = own(content, each);
    return isDict(media) ? (scope.node(media.schema) ?? media.schema) : undefined;
  };
  const schema = schemaOf(type);
  const node = scope.node(schema);
  if (!node || types.every((each) => schemaOf(each) === schema && isForm(each) === isForm(type)))
    return { type, schema };
  const loss = versionLacks(2, `a body for each media type, so that of ${type} is shown`);
  return { type, schema: node.make({ type: "alias", innerType: node, loss }) };
}

/** One sample for each media type that has any. */
function samplesOf(content: Dict): Dict | undefined {
  const samples = mapValues(content, (media) => {
    const { example, examples } = isDict(media) ? media : ({} as Dict);
    return example ?? (Object.values(examples ?? {})[0] as Dict | undefined)?.value;
  });
  return Object.values(samples).some((sample) => sample !== undefined) ? samples : undefined;
}

export function swaggerResponse(response: unknown, scope: Scope): unknown {
  if (!isDict(response) || !isDict(response.content)) return response;
  const { content, ...rest } = response;
  return {
    ...rest,
    schema: chooseSchema(content, scope).schema ?? rest.schema,
    examples: rest.examples ?? samplesOf(content),
  };
}

function formParameters(schema: unknown, scope: Scope): Dict[] {
  if (scope.waitsFor(schema)) return [];
  const node = scope.node(schema);
  const fields = node && parametersOf(node, { in: "formData" }, scope);
  if (fields) return fields;
  const object = node ?? scope.follow("schema", schema);
  if (!isDict(object) || !isDict(object.properties)) {
    scope.fail("OpenAPI 2.0 lists a form's fields one by one, so its requestBody must be an object with named fields.");
  }
  const required = [object.required].flat();
  return Object.entries(object.properties).map(([name, field]) => ({
    name,
    in: "formData",
    required: required.includes(name),
    ...(isDict(field) ? field : { schema: scope.node(field) ?? field }),
    ...(isDict(field) && field.format === "binary" ? { type: "file", format: undefined } : {}),
  }));
}

function bodyParameters({ content, required, description, ...rest }: Dict, scope: Scope): [Dict[], string[]] {
  const { type, schema = {} } = chooseSchema(content as Dict, scope);
  const types = Object.keys(content as Dict).filter((each) => isForm(each) === isForm(type));
  if (isForm(type)) {
    const fields = formParameters(schema, scope);
    return [required ? fields : fields.map((field) => ({ ...field, required: false })), types];
  }
  const extensions = { "x-examples": samplesOf(content as Dict), ...pick(rest, isExtension) };
  return [[{ name: "body", in: "body", description, required, schema, ...extensions }], types];
}

function addBody(operation: Dict, parameters: unknown[], scope: Scope): void {
  const { requestBody } = operation;
  const others = parameters.map((parameter) => scope.follow("parameter", parameter)).filter(isDict);
  if (!isDict(requestBody) || !isDict(requestBody.content)) {
    const form = others.flatMap((each) => (each.in === "formData" && scope.node(each.schema)) || []);
    const hasFile = scope.reading(() => form.some((node) => holdsFile(node, scope.isFile)));
    if (hasFile || (form.length > 0 && !scope.host.setting("consumes"))) {
      operation.consumes ??= [hasFile ? MULTIPART : URLENCODED];
    }
    return;
  }
  const [added, types] = bodyParameters(requestBody, scope);
  const names = new Set(added.map(({ name }) => name));
  const clash = others.find((each) => each.in === "body" || (each.in === "formData" && names.has(each.name)));
  if (clash) {
    scope.fail(
      `the requestBody repeats the parameter "${clash.name}" in ${clash.in}. Keep one.`,
      DuplicateParameterError,
    );
  }
  operation.requestBody = undefined;
  operation.parameters = [...parameters, ...added];
  operation.consumes ??= types;
}

/** The media types of the responses that have content or a Zod schema. */
function producedBy(responses: Dict, scope: Scope): string[] {
  const inherited = scope.host.setting("produces") as string[] | undefined;
  const types = new Set<string>();
  let isInherited = true;
  for (const status of Object.keys(responses).filter((key) => !isExtension(key))) {
    const response = scope.follow("response", responses[status]);
    if (!isDict(response)) continue;
    const { content, schema } = response;
    if (!isDict(content) && !scope.holdsZod({ schema })) continue;
    const own = isDict(content) ? Object.keys(content) : mediaTypesOf(schema, false, scope);
    // A bare `schema` is 2.0's own spelling, and under it the document's `produces` holds.
    const inherits = inherited && !content && own[0] === JSON_TYPE;
    isInherited &&= Boolean(inherits);
    for (const type of inherits ? inherited : own) types.add(type);
  }
  return isInherited ? [] : [...types];
}

/** Takes an operation whose short forms are expanded. */
export function swaggerOperation(expanded: Dict, scope: Scope): Dict {
  const { responses, parameters = [] } = expanded;
  // What is added goes before the responses, where a person would write it.
  const keys = Object.keys(expanded);
  const before = new Set(keys.slice(0, keys.indexOf("responses")));
  const blanks = { consumes: undefined, produces: undefined, parameters: undefined };
  const operation: Dict = { ...pick(expanded, (key) => before.has(key)), ...blanks, ...expanded };
  if (Array.isArray(parameters)) addBody(operation, parameters, scope);
  const produces = isDict(responses) ? producedBy(responses, scope) : [];
  if (produces.length > 0) operation.produces ??= produces;
  return operation;
}
