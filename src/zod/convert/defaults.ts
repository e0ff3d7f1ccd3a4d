// Defaults and caught values. Zod puts both in without parsing them, so each is a value of the output.

import { holdsRecentTime, watchingClock } from "../../support/clock.js";
import { toJson } from "../../support/copier.js";
import { hiddenValue } from "../findings.js";
import { fallbackOf } from "../read/absence.js";
import type { Fallback } from "../read/def.js";
import { admits, parsesToItself, passesShownSteps } from "../read/fits.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { peek } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { isOfType, typesIn } from "./declared-types.js";
import { anyOf, type Draft, typeOfValue, typesOf, valuesDraft } from "./draft.js";

/** A default or caught value as JSON, or why it cannot be shown. With neither, it is undefined. */
interface Shown {
  value?: unknown;
  problem?: string;
}

const SHOWN = new WeakMap<Fallback, Shown>();

/** A default's function is called a second time here, and no more, to see if its value changes. */
export function readDefault(node: Node): Shown {
  const fallback = fallbackOf(node);
  if (node.kind === "catch" && fallback.isUnknown)
    return { problem: "a function makes it, and it may not fit the schema" };
  const shown = SHOWN.get(fallback) ?? peek(() => steadyValue(fallback)) ?? { problem: "it cannot be read as JSON" };
  SHOWN.set(fallback, shown);
  return shown;
}

function steadyValue({ value: first, read }: Fallback): Shown | undefined {
  if (!read || first === undefined) return read && {};
  const value = toJson(first);
  const text = JSON.stringify(value);
  const [second, readsClock] = watchingClock(read);
  const changes = readsClock || holdsRecentTime(text) || JSON.stringify(toJson(second)) !== text;
  return changes ? { problem: "it changes from one build to the next" } : { value };
}

/** A request shows a default only if sending it is the same as leaving the field out. */
export function defaultDraft(node: Node, context: Context): Draft {
  const inner = context.use(node.inner);
  const isParsed = node.kind === "prefault";
  if (context.side === "output") return isParsed ? inner : withValue(inner, node, readDefault(node).value);
  const { value, problem } = readDefault(node);
  const hidden = (why: string): Draft => inner.without("default").lose(hiddenValue("The default", why));
  if (value === undefined) return problem ? hidden(problem) : inner.without("default");
  const word = isParsed ? undefined : asWord(node.inner, value, inner);
  if (word !== undefined) return inner.with({ default: word });
  const hasType = isOfType(value, typesIn(inner) ?? typeOfValue(value));
  if (hasType && (isParsed ? admits(node.inner, value, "input") : parsesToItself(node.inner, value))) {
    return inner.with({ default: value });
  }
  return hidden(
    hasType && admits(node.inner, value, "input") ? "parsing would change it" : "a request could not send it",
  );
}

/** `z.stringbool()` sends a boolean as the first of its words, unless it is declared a boolean. */
export function asWord(node: Node, value: unknown, draft: Draft): unknown {
  if (typeof value !== "boolean") return undefined;
  if (WRAPPERS.has(node.kind) && node.kind !== "lazy") return asWord(node.inner, value, draft);
  const words = node.bag(value ? "truthy" : "falsy");
  return Array.isArray(words) ? (typesOf(draft).includes("boolean") ? value : words[0]) : undefined;
}

export function catchDraft(node: Node, context: Context): Draft {
  const inner = context.use(node.inner);
  if (context.side === "input") return inner;
  const { value, problem } = readDefault(node);
  return problem ? inner.lose(hiddenValue("The value of .catch()", problem)) : withValue(inner, node, value);
}

/** A response may hold a value that the schema itself rejects. */
function withValue(inner: Draft, node: Node, value: unknown): Draft {
  return value === undefined || admits(node.inner, value, "output", passesShownSteps)
    ? inner
    : anyOf([inner, valuesDraft([value])]);
}
