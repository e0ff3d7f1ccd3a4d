// What there is to say of a key of `.meta()` that the document does not get.
import { SCHEMA_KEYWORDS, words } from "../../openapi/keywords.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { isTypoOf } from "../../support/spelling.js";
import { unreadMeta, versionLacks } from "../findings.js";
import type { Context } from "./context.js";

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

export function whyUnwritten(key: string, value: unknown, context: Context): Finding[] {
  if (ORDINARY.has(key) || value === undefined || (key === "override" && isDict(value))) return [];
  if (key === "writeOnly" && value && context.side === "output") return [versionLacks(2, "that a field is never sent")];
  if (KEYWORDS.has(key)) return [];
  // Any key is allowed here, so one that only starts like a keyword is no mistake.
  const meant = MISSPELLABLE.find((keyword) => isTypoOf(key, keyword));
  const cure = own(CURES, key) ?? (meant && `Write "${meant}", if that is meant`);
  return cure ? [unreadMeta(`The key "${key}"`, String(cure))] : [];
}
