// The keywords that a user adds to a schema, through its metadata or an attribute function.

import { structureOf } from "../../openapi/structure.js";
import { toJson } from "../../support/copier.js";
import { type Dict, isDict, isExtension, isObject, pick } from "../../support/dict.js";
import { hiddenValue } from "../findings.js";
import type { Metadata } from "../options.js";
import type { Node } from "../read/node.js";
import type { Context, Dialect } from "./context.js";
import { type Draft, isAnnotation, orNull } from "./draft.js";
import { declaresOutput } from "./mappings.js";

export const SUBSCHEMAS = structureOf(3.2).schema;

/** Writes the keys of `.meta()` that the version's Schema Object has, less those that `inherited` has already given. */
export function applyMeta(
  draft: Draft,
  node: Node,
  meta: Metadata,
  inherited: Metadata | undefined,
  context: Context,
): Draft {
  const allowed = context.dialect.keywords;
  const onlyAnnotations = "type" in meta && declaresOutput(node, context);
  let fields: Dict | undefined;
  for (const key in meta) {
    if (meta[key] === undefined || meta[key] === inherited?.[key]) continue;
    if (!allowed.has(key) && key !== "examples" && !isExtension(key)) continue;
    if (onlyAnnotations && (!isAnnotation(key) || /^(?:examples?|default)$/.test(key))) continue;
    fields ??= {};
    fields[key] = meta[key];
  }
  return fields ? applyFields(draft, fields, context.dialect) : draft;
}

export function applyFields(draft: Draft, fields: Dict, dialect: Dialect): Draft {
  const result = draft.owned().declaredBy(fields);
  for (const key of Object.keys(fields)) {
    let value = fields[key];
    if (key === "discriminator") value = discriminatorFor(value, result.json.discriminator, dialect);
    // A parameter's `examples` are named, and people write them so for schemas too.
    else if (key === "examples" && isDict(value))
      value = Object.values(value).map((each) => (isDict(each) ? each.value : each));
    if (key === "enum" && !("const" in fields)) delete result.json.const;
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
