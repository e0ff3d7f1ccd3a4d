// OpenAPI 2.0 has no `requestBody`. A body is one parameter, and a form is one for each field.

import { inEffect } from "../../../openapi/parameter-lists.js";
import { warning } from "../../../support/diagnostics.js";
import { type Dict, fill, isDict, isExtension, own, pick } from "../../../support/dict.js";
import { DuplicateParameterError } from "../../../support/errors.js";
import { valueAt } from "../../../support/pointer.js";
import { versionLacks } from "../../findings.js";
import type { FormContext } from "../../forms/context.js";
import { parametersOf } from "../../forms/parameters.js";
import { readingAt } from "../../read/failures.js";
import { holdsFile, isForm, JSON_TYPE, MULTIPART, URLENCODED } from "../../read/media-types.js";
import { chooseSchema, samplesOf } from "./content.js";
import { collectionFormatOf } from "./parameters.js";

function formParameters(schema: unknown, context: FormContext): Dict[] {
  if (context.waitsFor(schema)) return [];
  const node = context.node(schema);
  const fields = node && parametersOf(node, { in: "formData" }, context);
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

/** Gives a field the style that its Encoding Object has. */
function encoded(field: Dict, encoding: unknown, context: FormContext): Dict {
  const { style, explode, contentType } = isDict(encoding) ? encoding : ({} as Dict);
  if (contentType !== undefined) context.place.report(versionLacks(2, `the media type of the field "${field.name}"`));
  if (field.schema !== undefined) return fill(field, { style, explode });
  return field.type === "array"
    ? { collectionFormat: collectionFormatOf({ in: "formData", style, explode }), ...field }
    : field;
}

function bodyParameters({ content, required, description, ...rest }: Dict, context: FormContext): [Dict[], string[]] {
  const { type, schema = {} } = chooseSchema(content as Dict, context);
  const types = Object.keys(content as Dict).filter((each) => isForm(each) === isForm(type));
  if (isForm(type)) {
    const { encoding } = own(content as Dict, type) as Dict;
    const fields = formParameters(schema, context).map((field) =>
      encoded(field, valueAt(encoding, [String(field.name)]), context),
    );
    return [required ? fields : fields.map((field) => ({ ...field, required: false })), types];
  }
  const extensions = { "x-examples": samplesOf(content as Dict), ...pick(rest, isExtension) };
  return [[{ name: "body", in: "body", description, required, schema, ...extensions }], types];
}

/** The `consumes` of an operation whose form has Zod fields, unless the document's own will do. */
function typesOfForm(form: Dict[], context: FormContext): string[] | undefined {
  const nodes = form.flatMap(({ schema }) => context.node(schema) ?? []);
  const holdsOne = (): boolean => nodes.some((node) => holdsFile(node, context.spec.isFile));
  if (nodes.length === 0) return undefined;
  if (form.some(({ type }) => type === "file") || readingAt(context.place.path, holdsOne)) return [MULTIPART];
  const inherited = [context.spec.store.inherited.consumes ?? JSON_TYPE].flat().map(String);
  if (inherited.every(isForm)) return undefined;
  return inherited.some(isForm) ? inherited.filter(isForm) : [URLENCODED];
}

export function addPayload(operation: Dict, parameters: unknown[], context: FormContext): void {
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
