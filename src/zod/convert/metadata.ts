// The keywords that a user adds to a schema, through its metadata, an attribute function or its component.

import { SCHEMA_KEYWORDS, words } from "../../openapi/keywords.js";
import { structureOf } from "../../openapi/structure.js";
import { opposite } from "../../openapi/walker.js";
import { toJson } from "../../support/copier.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension, own, pick } from "../../support/dict.js";
import { isTypoOf } from "../../support/spelling.js";
import { hiddenValue, unreadMeta, versionLacks } from "../findings.js";
import type { Metadata } from "../options.js";
import { admits } from "../read/fits.js";
import type { Node } from "../read/node.js";
import { isCodec, peek, reaches, type Step, unwrap } from "../read/unwrap.js";
import type { Context, Dialect } from "./context.js";
import { declaresOutput, retyped } from "./declared-types.js";
import { asWord } from "./defaults.js";
import { type Draft, ENUM_NAMES, isAnnotation, orNull } from "./draft.js";
import { discriminatorFor } from "./overrides.js";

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

/** A draft's keywords without its subschemas, for an attribute function to read. */
export function plainKeywords({ json }: Draft): Dict {
  return toJson(pick(json, (key) => !SUBSCHEMAS.has(key))) as Dict;
}

const pipes: Step = (node) => node.kind === "pipe" || (node.children.length > 0 && node.children);

/** A codec is sent in its encoded form. */
const isEncoded: Parameters<typeof admits>[3] = (node, value, fits) => !isCodec(node) || fits(node.inner, value);

/**
 * An example or default that is written outside a transform or codec may be a value of one side. Takes it from
 * `fields` on the other. One that fits neither is a placeholder, and stays.
 */
function keepOwnSide(fields: Dict, draft: Draft, node: Node, context: Context): Draft {
  if (fields.type !== undefined || !reaches(node, pipes)) return draft;
  const { side } = context;
  let isLost = false;
  const ownOf = (values: unknown[]): unknown[] =>
    values.flatMap((given) => {
      const sent = asWord(node, given, draft) ?? given;
      const value = peek(() => toJson(sent));
      if (value === undefined || admits(node, value, side, isEncoded)) return [sent];
      if (admits(node, value, opposite(side), isEncoded)) return [];
      const isDecoded = admits(node, value, "output");
      isLost ||= isDecoded;
      return isDecoded ? [] : [sent];
    });
  // Those inside a transform are surely of its input.
  const isOutside = side === "input" && unwrap(node, "input") !== unwrap(node, "output");
  const hasOwn = isOutside && (draft.json.examples !== undefined || draft.json.example !== undefined);
  for (const key of ["examples", "example", "default"].filter((each) => fields[each] !== undefined)) {
    const isList = key === "examples" && Array.isArray(fields[key]);
    const kept = hasOwn && key !== "default" ? [] : ownOf(isList ? (fields[key] as unknown[]) : [fields[key]]);
    if (kept.length > 0) fields[key] = isList ? kept : kept[0];
    else delete fields[key];
  }
  return isLost
    ? draft.lose(hiddenValue("A value in the metadata", "it is not in the form that the codec sends"))
    : draft;
}

// What there is to say of a key of `.meta()` that the document does not get.

/** Zod's own keys, ours, and words that are one letter from a keyword by chance. */
const ORDINARY = new Set(
  words(`param header unionOneOf _internal ref schema anchor comment defs item cost tile titled titles formal formats
    patterns defaults types typed typo tape hype stems contain requires require contents num cons coast`),
);

const KEYWORDS = new Set(Object.values(SCHEMA_KEYWORDS).flatMap((keywords) => [...keywords]));

/** Too many words are one letter from the others: note, in, when, yml. */
const MISSPELLABLE = [...KEYWORDS].filter((keyword) => !/^(?:not|if|then|else|xml|\$id)$/.test(keyword));

/** The keys of zod-openapi that have no equal here. */
const CURES: Dict = {
  outputId: "A response's side keeps the plain name. Name the request's side with ZodPlugin's inputName",
  unusedIO: "A component that nothing uses shows its output. Remove the key",
  override: "Give it as an object, or use addAttributeFunction()",
};

function whyUnwritten(key: string, value: unknown, context: Context): Finding[] {
  if (ORDINARY.has(key) || value === undefined || (key === "override" && isDict(value))) return [];
  if (key === "writeOnly" && value && context.side === "output") return [versionLacks(2, "that a field is never sent")];
  if (KEYWORDS.has(key)) return [];
  // Any key is allowed here, so one that only starts like a keyword is no mistake.
  const meant = MISSPELLABLE.find((keyword) => isTypoOf(key, keyword));
  const cure = own(CURES, key) ?? (meant && `Write "${meant}", if that is meant`);
  return cure ? [unreadMeta(`The key "${key}"`, String(cure))] : [];
}
