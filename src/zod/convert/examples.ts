import { opposite } from "../../openapi/walker.js";
import { toJson } from "../../support/copier.js";
import type { Dict } from "../../support/dict.js";
import { hiddenValue } from "../findings.js";
import { peek } from "../read/failures.js";
import { admits } from "../read/fits.js";
import type { Node } from "../read/node.js";
import { reaches, type Step } from "../read/search.js";
import { isCodec, unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { asWord } from "./defaults.js";
import type { Draft } from "./draft.js";

const pipes: Step = (node) => node.kind === "pipe" || (node.children.length > 0 && node.children);

/** A codec is sent in its encoded form. */
const isEncoded: Parameters<typeof admits>[3] = (node, value, fits) => !isCodec(node) || fits(node.inner, value);

/**
 * An example or default that is written outside a transform or codec may be a value of one side. Takes it from
 * `fields` on the other. One that fits neither is a placeholder, and stays.
 */
export function keepOwnSide(fields: Dict, draft: Draft, node: Node, context: Context): Draft {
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
