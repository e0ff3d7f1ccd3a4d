// The keywords that a user adds to a schema, through its metadata or an attribute function.

import { structureOf } from "../../openapi/structure.js";
import { toJson } from "../../support/copier.js";
import { type Dict, isDict, isExtension, isObject, own, pick } from "../../support/dict.js";
import { hiddenValue } from "../findings.js";
import type { Metadata } from "../options.js";
import type { Node } from "../read/node.js";
import { unwrap } from "../read/unwrap.js";
import type { Context, Dialect } from "./context.js";
import { retyped } from "./declared-types.js";
import { type Draft, ENUM_NAMES, isAnnotation } from "./draft.js";
import { keepOwnSide } from "./examples.js";
import { declaresOutput } from "./mappings.js";
import { orNull } from "./nulls.js";
import { whyUnwritten } from "./unwritten-keys.js";

export const SUBSCHEMAS = structureOf(3.2).schema;

const TYPE_OF_KIND: Dict = {
  object: "object",
  record: "object",
  array: "array",
  tuple: "array",
  string: "string",
  number: "number",
  boolean: "boolean",
};

/** Writes the keys of `.meta()` that the version's Schema Object has, less those that `inherited` has already given. */
export function applyMeta(
  given: Draft,
  node: Node,
  meta: Metadata,
  inherited: Metadata | undefined,
  context: Context,
): Draft {
  const onlyAnnotations = meta.type !== undefined && !isDict(meta.override) && declaresOutput(node, context);
  let draft = given;
  const fields: Dict = {};
  for (const key in meta) {
    if (key === "id") continue;
    if (inherited && key in inherited && meta[key] === inherited[key]) continue;
    if (!context.dialect.keywords.has(key) && key !== "examples" && !isExtension(key)) {
      draft = draft.lose(...whyUnwritten(key, meta[key], context));
    } else if (!onlyAnnotations || (isAnnotation(key) && !/^(?:examples?|default)$/.test(key))) fields[key] = meta[key];
  }
  // A parameter's `examples` are named, and people write them so for schemas too.
  if (isDict(fields.examples)) fields.examples = valuesOfExamples(fields.examples);
  if ("example" in fields || "examples" in fields || "default" in fields)
    draft = keepOwnSide(fields, draft, node, context);
  if (draft.ref && fields.type) draft = retyped(draft, fields.type, own(TYPE_OF_KIND, unwrap(node, context.side).kind));
  if (meta.unionOneOf === true && draft.json.anyOf) draft = draft.without("anyOf").with({ oneOf: draft.json.anyOf });
  return Object.keys(fields).length > 0 ? applyFields(draft, fields, context.dialect) : draft;
}

const valuesOfExamples = (named: Dict): unknown[] =>
  Object.values(named).map((each) => (isDict(each) ? each.value : each));

export function applyFields(given: Draft, fields: Dict, dialect: Dialect): Draft {
  const draft = retyped(given, fields.type);
  const result = draft.owned().declaredBy(fields);
  for (const key of Object.keys(fields)) {
    let value = fields[key];
    if (key === "discriminator") value = discriminatorFor(value, result.json.discriminator, dialect);
    else if (key === "examples" && isDict(value)) value = valuesOfExamples(value);
    if (key === "enum" && value && !("const" in fields)) delete result.json.const;
    if (key === "enum" && !(ENUM_NAMES in fields)) delete result.json[ENUM_NAMES];
    try {
      if (value === undefined) delete result.json[key];
      else result.json[key] = typeof value === "string" || SUBSCHEMAS.has(key) ? value : toJson(value);
    } catch {
      result.lose(hiddenValue(`The value of "${key}"`, "it cannot be read as JSON"));
    }
  }
  return draft.isNullable && typeof fields.type === "string" ? orNull(result) : result;
}

/** A discriminator in its version's form. A generated mapping is kept where the property is the same. */
export function discriminatorFor(given: unknown, generated: unknown, dialect: Dialect): unknown {
  const object = typeof given === "string" ? { propertyName: given } : given;
  if (!isObject(object)) return given;
  const isSame = isObject(generated) && generated.propertyName === object.propertyName;
  return dialect.spellDiscriminator(isSame ? { ...generated, ...object } : object);
}

/** A draft's keywords without its subschemas, for an attribute function to read. */
export function plainKeywords({ json }: Draft): Dict {
  return toJson(pick(json, (key) => !SUBSCHEMAS.has(key))) as Dict;
}
