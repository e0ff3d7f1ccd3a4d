// OpenAPI 2.0 has no `requestBody` and no `content`. These turn the 3.x forms into its own.
import { type Dict, isDict, isExtension, mapValues, own, pick } from "../../support/dict.js";
import { versionLacks } from "../losses.js";
import { holdsFile } from "../read/questions.js";
import { JSON_TYPE, MULTIPART } from "./bodies.js";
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

export function swaggerResponse(response: unknown, scope: Scope): unknown {
  if (!isDict(response) || !isDict(response.content)) return response;
  const { content, ...rest } = response;
  const samples = mapValues(content, (media) => (isDict(media) ? media.example : undefined));
  const examples = pick(samples, (type) => samples[type] !== undefined);
  const schema = chooseSchema(content, scope).schema ?? rest.schema;
  return { ...(Object.keys(examples).length > 0 ? { description: undefined, examples } : {}), ...rest, schema };
}

function formParameters(schema: unknown, scope: Scope): Dict[] {
  const node = scope.nodeOrName(schema);
  if (node) return parametersOf(node, { in: "formData" }, scope);
  if (!isDict(schema) || !isDict(schema.properties)) {
    scope.fail(
      "OpenAPI 2.0 lists a form's fields one by one. Give the body a Zod object, or a schema with properties.",
    );
  }
  const required = [schema.required].flat();
  return Object.entries(schema.properties).map(([name, field]) => ({
    name,
    in: "formData",
    required: required.includes(name),
    ...(isDict(field) ? field : { schema: scope.nodeOrName(field) ?? field }),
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
  return [[{ name: "body", in: "body", description, required, schema, ...pick(rest, isExtension) }], types];
}

/** `expanded` has the 3.x forms of what is `written`. */
export function swaggerOperation(expanded: Dict, written: Dict, scope: Scope): Dict {
  const { requestBody, responses, parameters = [] } = expanded;
  // What is added goes before the responses, where a person would write it.
  const keys = Object.keys(expanded);
  const before = new Set(keys.slice(0, keys.indexOf("responses")));
  const blanks = { consumes: undefined, produces: undefined, parameters: undefined };
  const operation: Dict = { ...pick(expanded, (key) => before.has(key)), ...blanks, ...expanded };
  if (isDict(requestBody) && isDict(requestBody.content) && Array.isArray(parameters)) {
    if (parameters.some((parameter) => isDict(parameter) && parameter.in === "body")) {
      scope.fail("an operation has both a requestBody and a parameter in body. Keep one.");
    }
    const [added, types] = bodyParameters(requestBody, scope);
    operation.requestBody = undefined;
    operation.parameters = [...parameters, ...added];
    operation.consumes ??= types;
  } else if (Array.isArray(parameters) && scope.host.setting("consumes") === undefined) {
    const form = parameters.flatMap(
      (each) => (isDict(each) && each.in === "formData" && scope.node(each.schema)) || [],
    );
    if (form.length > 0) operation.consumes ??= [scope.reading(() => form.some(holdsFile)) ? MULTIPART : URLENCODED];
  }
  if (!isDict(responses)) return operation;

  const produces = new Set<string>();
  operation.responses = mapValues(responses, (response, status) => {
    if (isExtension(status) || !isDict(response) || !isDict(response.content)) return response;
    // `schema` is 2.0's own spelling, and under it the document's `produces` holds.
    const given = own(written.responses as Dict, status);
    const inherits = isDict(given) && given.content === undefined && scope.host.setting("produces") !== undefined;
    if (!inherits) for (const type of Object.keys(response.content)) produces.add(type);
    return swaggerResponse(response, scope);
  });
  if (produces.size > 0) operation.produces ??= [...produces];
  return operation;
}
