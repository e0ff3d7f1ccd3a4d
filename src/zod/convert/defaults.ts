import { hiddenValue } from "../findings.js";
import { admits } from "../read/admits.js";
import { readDefault } from "../read/default-value.js";
import type { Node } from "../read/node.js";
import type { Context } from "./context.js";
import { type Draft, valuesDraft } from "./draft.js";
import { anyOf } from "./unions.js";

export function defaultDraft(node: Node, context: Context): Draft {
  const inner = context.use(node.inner);
  const { side } = context;
  if (side === "output" && node.kind === "prefault") return inner;
  const { value: given, problem } = readDefault(node);
  const value = typeof given === "boolean" ? asWord(node.inner, given) : given;
  const fits = problem !== undefined || admits(node.inner, value, side);
  // Zod returns a default without parsing it, so a response may hold one that the schema itself rejects.
  if (side === "output") return fits ? inner : anyOf([inner, valuesDraft([value])]);
  if (problem === undefined && fits) return inner.with({ default: value });
  return inner.without("default").lose(hiddenValue("The default", problem ?? "a request could not send it"));
}

/** `z.stringbool()` is sent as the first of its words. No other codec's default can be encoded without running it. */
function asWord(node: Node, value: boolean): unknown {
  const words = node.bag(value ? "truthy" : "falsy");
  return Array.isArray(words) ? words[0] : value;
}
