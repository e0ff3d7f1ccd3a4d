// Applies the keywords that a user adds to a schema through `.meta()` or a callback of `addAttributeFunction`.

import { SCHEMA_KEYWORDS, words } from "../../openapi/keywords.js";
import { structureOf } from "../../openapi/structure.js";
import { toJson } from "../../support/copier.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension, own, pick } from "../../support/dict.js";
import { isTypoOf } from "../../support/spelling.js";
import { TYPE_OF_KIND } from "../examples/fit.js";
import { filterExamplesBySide, valuesOfExamples } from "../examples/place.js";
import { hiddenValue, unreadMeta, versionLacks } from "../findings.js";
import type { Metadata } from "../options.js";
import type { Node } from "../read/node.js";
import { unwrap } from "../read/unwrap.js";
import type { Context, Dialect } from "./context.js";
import { declaresOutput, retyped } from "./declared-types.js";
import { type Draft, ENUM_DESCRIPTIONS, ENUM_NAMES, isAnnotation, orNull } from "./draft.js";
import { discriminatorFor } from "./overrides.js";

export const SUBSCHEMAS = structureOf(3.2).schema;

/**
 * Adds the keys of `.meta()` that are Schema Object keywords in this OpenAPI version. A key is skipped if it has the
 * same value in `inherited`, the metadata of the schema that this one was copied from.
 */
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
    // `id` names the component. So does `ref`, if a custom `schemaNameResolver` took the name from it.
    if (key === "id" || (key === "ref" && meta.ref === context.nameOf(node))) continue;
    if (inherited && key in inherited && meta[key] === inherited[key]) continue;
    if (!context.dialect.keywords.has(key) && key !== "examples" && !isExtension(key)) {
      draft = draft.lose(...diagnoseUnusedKey(key, meta[key], context));
    } else if (!onlyAnnotations || (isAnnotation(key) && key !== "default")) fields[key] = meta[key];
  }
  if ("example" in fields || "examples" in fields || "default" in fields)
    draft = filterExamplesBySide(fields, draft, node, context, onlyAnnotations);
  if (draft.ref && fields.type) draft = retyped(draft, fields.type, own(TYPE_OF_KIND, unwrap(node, context.side).kind));
  if (meta.unionOneOf === true && draft.json.anyOf) draft = draft.without("anyOf").with({ oneOf: draft.json.anyOf });
  return Object.keys(fields).length > 0 ? applyFields(draft, fields, context.dialect) : draft;
}

export function applyFields(given: Draft, fields: Dict, dialect: Dialect): Draft {
  const draft = retyped(given, fields.type);
  const result = draft.owned().declaredBy(fields);
  for (const key of Object.keys(fields)) {
    let value = fields[key];
    if (key === "discriminator") value = discriminatorFor(value, result.json.discriminator, dialect);
    else if (key === "examples" && isDict(value)) value = valuesOfExamples(value);
    if (key === "enum" && value && !("const" in fields)) delete result.json.const;
    if (key === "enum")
      for (const list of [ENUM_NAMES, ENUM_DESCRIPTIONS]) if (!(list in fields)) delete result.json[list];
    try {
      if (value === undefined) delete result.json[key];
      else result.json[key] = typeof value === "string" || SUBSCHEMAS.has(key) ? value : toJson(value);
    } catch {
      result.lose(hiddenValue(`The value of "${key}"`, "it cannot be read as JSON"));
    }
  }
  return draft.isNullable && typeof fields.type === "string" ? orNull(result) : result;
}

/**
 * Returns a copy of a converted schema's keywords, except those that contain subschemas. The copy is passed to the
 * user's `addAttributeFunction` callbacks.
 */
export function plainKeywords({ json }: Draft): Dict {
  return toJson(pick(json, (key) => !SUBSCHEMAS.has(key))) as Dict;
}

// The code below decides which diagnostic to report for a key of `.meta()` that is not written to the document.

/**
 * The `.meta()` keys that get no warning about a typo: keys that Zod or this library uses, and real words that only
 * resemble a keyword, as "cost" resembles `const`.
 */
const IGNORED_KEYS = new Set(
  words(`param header unionOneOf _internal schema anchor comment defs item cost tile titled titles formal formats
    patterns defaults types typed typo tape hype stems contain requires require contents num cons coast`),
);

const KEYWORDS = new Set(Object.values(SCHEMA_KEYWORDS).flatMap((keywords) => [...keywords]));

/**
 * The keywords to suggest for a typo. Short keywords are excluded, because words such as "note" and "in" resemble them.
 */
const MISSPELLABLE = [...KEYWORDS].filter((keyword) => !/^(?:not|if|then|else|xml|\$id)$/.test(keyword));

/** Advice for the metadata keys of zod-openapi that this library does not support. */
const ADVICE: Dict = {
  ref: "Name a component with .meta({ id })",
  outputId: "A response's side keeps the plain name. Name the request's side with ZodPlugin's inputName",
  unusedIO: "An unused component always shows its output schema. Remove the key",
  override: "Give it as an object, or use addAttributeFunction()",
};

function diagnoseUnusedKey(key: string, value: unknown, context: Context): Finding[] {
  if (IGNORED_KEYS.has(key) || value === undefined || (key === "override" && isDict(value))) return [];
  if (key === "writeOnly" && value && context.side === "output") return [versionLacks(2, "that a field is never sent")];
  if (KEYWORDS.has(key)) return [];
  // Metadata may have any key, so warn only about a likely typo, and not about a key that merely starts like a keyword.
  const meant = MISSPELLABLE.find((keyword) => isTypoOf(key, keyword));
  const advice = own(ADVICE, key) ?? (meant && `If it is a typo, write "${meant}"`);
  return advice ? [unreadMeta(`The key "${key}"`, String(advice))] : [];
}
