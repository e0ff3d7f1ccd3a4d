// Decides whether a field may be omitted, and which value `.default()` or `.catch()` then supplies.
import type { Side } from "../../openapi/walker.js";
import { MAX_DEPTH } from "../../support/limits.js";
import type { Fallback } from "./def.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf, isAnything, outputOf, peek, reaches, type Step } from "./unwrap.js";

/** Tests for `.exactOptional()`, which allows a missing key but rejects an explicit `undefined`. */
export function isExactOptional(node: Node): boolean {
  return node.internals?.traits?.has("$ZodExactOptional") === true;
}

/**
 * Returns a callback for the search function `reaches`. The callback tests whether a value may be missing from the
 * schema's input or output, as chosen by `side`. If `always` is true, a missing value is parsed as `undefined` in every
 * release of Zod, as it is in a record.
 */
function absence(side: Side, always: boolean): Step {
  return (node) => {
    const lenient = always || node.rules.absentIsUndefined;
    switch (node.kind) {
      case "optional":
        if (side === "output" && node.rules.keepsDefaults && defaultOf(node)?.kind === "default") {
          return fallsBackOnUndefined(defaultOf(node) as Node);
        }
        return !always || !isExactOptional(node) || node.inner;
      case "default":
      case "prefault":
        return side === "input" || (isOptional(node.inner, side, true) && fallsBackOnUndefined(node));
      case "catch":
        if (side === "input" || fallsBackOnUndefined(node)) return true;
        return always ? node.inner : isExactOptional(node.inner) || isOptional(node.inner, side, true);
      case "nonoptional":
        return side === "input" && lenient && defaultOf(node.inner) !== undefined;
      case "undefined":
      case "void":
        return lenient || side === "output";
      case "literal":
        return (lenient || side === "output") && node.values.includes(undefined);
      case "any":
      case "unknown":
        return lenient;
      case "transform":
        return side === "input";
      case "success":
        return side === "input" && lenient && node.inner;
      case "union":
        // If any member has a default, Zod parses a missing key as undefined. An earlier member may accept that
        // undefined, and the output then has no value.
        return side === "output" && !always && node.children.some(defaultOf)
          ? isOptional(node, side, true)
          : node.children;
      case "intersection":
        // The right member is tested first, because a chain of `.and()` nests on the left and can be very deep.
        return lenient && node.children.toReversed().every((member) => isOptional(member, side, always));
      case "pipe":
        if (side === "input" && isExactOptional(node.inner))
          return outputOf(node).kind === "optional" || node.inner.inner;
        if (side === "input") return (lenient || !isAnything(node.inner)) && inputOf(node);
        // A transform is assumed to return undefined for a missing value, so the schema before the transform decides
        // whether the output may be missing.
        return outputOf(node).kind === "transform" ? node.inner : outputOf(node);
      default:
        return WRAPPERS.has(node.kind) && node.inner;
    }
  };
}

const IN_OBJECTS = { input: absence("input", false), output: absence("output", false) };
const IN_RECORDS = { input: absence("input", true), output: absence("output", true) };

const ALWAYS_PRESENT = new Set(["string", "number", "boolean", "enum", "array", "object", "record"]);

/**
 * A fast path for `isOptional` that covers common fields, such as `z.string().optional()`, where input and output
 * agree. Returns undefined if the field needs the full test.
 */
export function isPlainlyOptional(field: Node): boolean | undefined {
  let inner = field;
  let hasOptional = false;
  for (; inner.kind === "optional" || inner.kind === "nullable"; inner = inner.inner) {
    hasOptional ||= inner.kind === "optional";
  }
  if (ALWAYS_PRESENT.has(inner.kind)) return hasOptional;
  return (hasOptional && !WRAPPERS.has(inner.kind)) || undefined;
}

/**
 * Tests whether a field may be omitted. With `ifUndefinedParses`, it tests whether the schema accepts `undefined`,
 * which is how a record treats a missing key in every release of Zod.
 */
export function isOptional(node: Node, side: Side, ifUndefinedParses = false): boolean {
  if (ifUndefinedParses) return reaches(node, IN_RECORDS[side]);
  return isPlainlyOptional(node) ?? reaches(node, IN_OBJECTS[side]);
}

/** Returns the `default` or `prefault` schema that supplies a value when this field is omitted. */
export function defaultOf(field: Node): Node | undefined {
  let node = field;
  for (let depth = 0; depth < MAX_DEPTH && WRAPPERS.has(node.kind) && node.kind !== "nonoptional"; depth++) {
    if (node.kind === "default" || node.kind === "prefault") return node;
    node = node.inner;
  }
  return undefined;
}

/**
 * Returns the value of a `.default()`, or of a `.catch()` with a constant. The result is cached, so that the user's
 * function is not called again.
 */
export function fallbackOf({ def, kind, reader }: Node): Fallback {
  const { catchValue } = def;
  // Zod wraps a constant as `() => value`. Any other `.catch()` function is the user's, and is not called.
  if (kind === "catch" && !/^\(\)\s*=>\s*[\w$]+$/.test(String(catchValue))) return { isUnknown: true };
  const source = catchValue ?? def.defaultSource ?? Object.getOwnPropertyDescriptor(def, "defaultValue")?.get ?? def;
  const read = (): unknown => (catchValue ? catchValue() : def.defaultValue);
  const known = reader.fallbacks.get(source) ?? peek(() => ({ value: read(), read })) ?? { isUnknown: true };
  reader.fallbacks.set(source, known);
  return known;
}

function fallsBackOnUndefined(node: Node): boolean {
  const { value, isUnknown } = fallbackOf(node);
  return value === undefined && !isUnknown;
}
