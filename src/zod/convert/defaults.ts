// Converts `.default()`, `.prefault()` and `.catch()`. Zod returns a default or a `.catch()` value without parsing it,
// so that value has the schema's output type and may be one that the schema itself rejects.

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

/**
 * A default or `.catch()` value as JSON, or the reason why it cannot be documented. Both fields are absent if the value
 * is undefined.
 */
interface DefaultValue {
  value?: unknown;
  problem?: string;
}

const CACHE = new WeakMap<Fallback, DefaultValue>();

/**
 * Reads the value of a `.default()`, `.prefault()` or `.catch()`. A function that produces the value is called once
 * more, to detect a value that changes. The result is cached, so that there are no further calls.
 */
export function readDefault(node: Node): DefaultValue {
  const fallback = fallbackOf(node);
  if (node.kind === "catch" && fallback.isUnknown)
    return { problem: "a function computes it, and the result may not match the schema" };
  const shown = CACHE.get(fallback) ??
    peek(() => constantValueOf(fallback)) ?? { problem: "it cannot be read as JSON" };
  CACHE.set(fallback, shown);
  return shown;
}

function constantValueOf({ value: first, read }: Fallback): DefaultValue | undefined {
  if (!read || first === undefined) return read && {};
  const value = toJson(first);
  const text = JSON.stringify(value);
  const [second, readsClock] = watchingClock(read);
  const changes = readsClock || holdsRecentTime(text) || JSON.stringify(toJson(second)) !== text;
  return changes ? { problem: "it changes from one build to the next" } : { value };
}

/**
 * Converts a schema with a default. The schema of a request gets the `default` keyword only if sending that value has
 * the same effect as omitting the field.
 */
export function defaultDraft(node: Node, context: Context): Draft {
  const inner = context.use(node.inner);
  const isParsed = node.kind === "prefault";
  if (context.side === "output") return isParsed ? inner : withValue(inner, node, readDefault(node).value);
  const { value, problem } = readDefault(node);
  const hidden = (why: string): Draft => inner.without("default").lose(hiddenValue("The default", why));
  if (value === undefined) return problem ? hidden(problem) : inner.without("default");
  const word = isParsed ? undefined : toStringbool(node.inner, value, inner);
  if (word !== undefined) return inner.with({ default: word });
  const hasType = isOfType(value, typesIn(inner) ?? typeOfValue(value));
  if (hasType && (isParsed ? admits(node.inner, value, "input") : parsesToItself(node.inner, value))) {
    return inner.with({ default: value });
  }
  return hidden(
    hasType && admits(node.inner, value, "input") ? "parsing would change it" : "a request could not send it",
  );
}

/**
 * Converts a boolean to the string that a `z.stringbool()` sends for it, which is the first of its truthy or falsy
 * strings. The boolean is kept if the user declared the type "boolean". For other schemas, the result is undefined.
 */
export function toStringbool(node: Node, value: unknown, draft: Draft): unknown {
  if (typeof value !== "boolean") return undefined;
  if (WRAPPERS.has(node.kind) && node.kind !== "lazy") return toStringbool(node.inner, value, draft);
  const words = node.bag(value ? "truthy" : "falsy");
  return Array.isArray(words) ? (typesOf(draft).includes("boolean") ? value : words[0]) : undefined;
}

export function catchDraft(node: Node, context: Context): Draft {
  const inner = context.use(node.inner);
  if (context.side === "input") return inner;
  const { value, problem } = readDefault(node);
  return problem ? inner.lose(hiddenValue("The value of .catch()", problem)) : withValue(inner, node, value);
}

/** Widens a response schema to include a default or `.catch()` value, if the schema itself would reject that value. */
function withValue(inner: Draft, node: Node, value: unknown): Draft {
  return value === undefined || admits(node.inner, value, "output", passesShownSteps)
    ? inner
    : anyOf([inner, valuesDraft([value])]);
}
