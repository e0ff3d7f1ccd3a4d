import type { Finding } from "../../support/diagnostics.js";
import { type Dict, own } from "../../support/dict.js";
import { CHECK_AFTER_CHANGE, CHECK_BEFORE_CHANGE, inexpressible, REFINEMENT, unknownCheck } from "../findings.js";
import { checksOfOutput, failsOnceChanged, isConditional, overwriteOf } from "../read/checks.js";
import type { Check, CheckHolder } from "../read/def.js";
import type { Node } from "../read/node.js";
import type { Context } from "./context.js";
import { constrain, type Draft } from "./draft.js";
import { applyFormat } from "./formats.js";

/**
 * Adds the JSON Schema keywords for one Zod check to `draft`, the schema that is being built. Returns a diagnostic if
 * the check cannot be fully documented.
 */
type Apply = (draft: Draft, check: Check, context: Context, node: Node) => Finding | undefined;

interface CheckReader {
  /** The JSON types for which this check can be documented. */
  types: readonly unknown[];
  apply: Apply;
}

const NUMBERS = ["number", "integer"];
const UNSATISFIABLE = inexpressible("a limit that no value can satisfy");

/** Adds a numeric bound, unless `json` already has a stricter one. `sign` is 1 for a minimum and -1 for a maximum. */
function bound(json: Dict, sign: 1 | -1, value: number, inclusive: boolean): Finding | undefined {
  if (!Number.isFinite(value)) return value * sign < 0 ? undefined : UNSATISFIABLE;
  const closed = sign > 0 ? "minimum" : "maximum";
  const open = sign > 0 ? "exclusiveMinimum" : "exclusiveMaximum";
  const present = json[closed] ?? json[open];
  if (typeof present === "number") {
    if (value * sign < present * sign || (value === present && inclusive)) return undefined;
    delete json[inclusive ? open : closed];
  }
  // Adding zero turns -0 into 0.
  json[inclusive ? closed : open] = value + 0;
  return undefined;
}

function count({ json }: Draft, least = 0, most = Number.POSITIVE_INFINITY): Finding | undefined {
  if (!(least < Number.POSITIVE_INFINITY && most >= 0)) return UNSATISFIABLE;
  const isArray = firstType(json) === "array";
  const min = isArray ? "minItems" : "minLength";
  const max = isArray ? "maxItems" : "maxLength";
  if (least > ((json[min] as number | undefined) ?? 0)) json[min] = Math.ceil(least);
  if (most < ((json[max] as number | undefined) ?? Number.POSITIVE_INFINITY)) json[max] = Math.floor(most);
  return undefined;
}

const lengths = (apply: Apply): CheckReader => ({ types: ["string", "array"], apply });

const FLOAT32_MAX = 3.4028234663852886e38;

/**
 * How each of Zod's number formats is documented. `range` is written as `minimum` and `maximum`. It is left out for a
 * safe integer, and for `int32`, `int64` and `double`, whose `format` already implies it.
 */
export const NUMBER_FORMATS: Record<
  string,
  { isInteger: boolean; format?: string; range?: [number, number] } | undefined
> = {
  safeint: { isInteger: true },
  int32: { isInteger: true, format: "int32" },
  uint32: { isInteger: true, range: [0, 2 ** 32 - 1] },
  int64: { isInteger: true, format: "int64" },
  uint64: { isInteger: true, format: "uint64", range: [0, Number.POSITIVE_INFINITY] },
  float32: { isInteger: false, format: "float", range: [-FLOAT32_MAX, FLOAT32_MAX] },
  float64: { isInteger: false, format: "double" },
};

const numberFormat: CheckReader = {
  types: NUMBERS,
  apply({ json }, { format: name = "" }) {
    const known = NUMBER_FORMATS[name];
    if (!known) return unknownCheck(name);
    if (known.isInteger) json.type = Array.isArray(json.type) ? ["integer", "null"] : "integer";
    if (known.format && json.format !== "int32") json.format = known.format;
    return known.range && (bound(json, 1, known.range[0], true) ?? bound(json, -1, known.range[1], true));
  },
};

const FORMAT_LIMITS: Record<string, bigint> = {
  "int64 1": -(2n ** 63n),
  "int64 -1": 2n ** 63n - 1n,
  "uint64 -1": 2n ** 64n - 1n,
};

const comparison = (sign: 1 | -1): CheckReader => ({
  types: NUMBERS,
  apply: ({ json }, { value, inclusive = false }, _context, node) => {
    // Converting a large bigint to a number may round it. The bound is then made inclusive, so that the documented
    // bound rejects no valid value.
    const rounds = typeof value === "bigint" && !Number.isSafeInteger(Number(value));
    const edge = rounds ? own(FORMAT_LIMITS, `${json.format} ${sign}`) : undefined;
    if (edge === undefined || Number(value) * sign > Number(edge) * sign) {
      return bound(json, sign, Number(value), inclusive || rounds);
    }
    // The bound is at or beyond the limit of the 64-bit format. At the limit, `format` already states the bound
    // exactly. Beyond it, a plain `z.bigint()` allows values outside int64, so the bound replaces the `format`.
    const isPast = ((value as bigint) - edge) * BigInt(sign) < (inclusive ? 0n : -1n);
    if (!isPast || node.def.check) return undefined;
    delete json.format;
    return bound(json, sign, Number(value), true);
  },
});

const multipleOf: CheckReader = {
  types: NUMBERS,
  apply(draft, { value }) {
    const step = Math.abs(Number(value));
    if (!(step > 0 && Number.isFinite(step))) return UNSATISFIABLE;
    constrain(draft, "multipleOf", step);
    return undefined;
  },
};

const mimeType: CheckReader = {
  types: ["string"],
  apply({ json }, { mime = [] }, context, node) {
    const isDocumented = context.hasDocumentedMediaType(node);
    const isWritten = mime.length === 1 && (!isDocumented || context.dialect.keywords.has("contentMediaType"));
    if (isWritten) json.contentMediaType = mime[0];
    else delete json.contentMediaType;
    return isWritten || isDocumented ? undefined : inexpressible(`a choice of media types (${mime.join(", ")})`);
  },
};

/**
 * For each of Zod's checks, either the function that documents it, or the diagnostic (if any) to report instead. A test
 * checks that this table covers the installed version of Zod.
 */
export const CHECKS: ReadonlyMap<string, CheckReader | { loss?: Finding }> = new Map(
  Object.entries<CheckReader | { loss?: Finding }>({
    greater_than: comparison(1),
    less_than: comparison(-1),
    multiple_of: multipleOf,
    number_format: numberFormat,
    bigint_format: numberFormat,
    min_length: lengths((draft, { minimum }) => count(draft, minimum)),
    max_length: lengths((draft, { maximum }) => count(draft, 0, maximum)),
    length_equals: lengths((draft, { length }) => count(draft, length, length)),
    // A file is documented as a binary string, so its size in bytes is written as the string's length.
    min_size: lengths((draft, { minimum }) => count(draft, minimum)),
    max_size: lengths((draft, { maximum }) => count(draft, 0, maximum)),
    size_equals: lengths((draft, { size }) => count(draft, size, size)),
    mime_type: mimeType,
    string_format: { types: ["string"], apply: applyFormat },
    custom: { loss: REFINEMENT },
    property: { loss: REFINEMENT },
    properties: { loss: REFINEMENT },
    // `overwrite` is Zod's name for `.trim()` and similar methods. These methods change a value and reject none, so
    // they add no keyword.
    overwrite: {},
    describe: {},
    meta: {},
  }),
);

function firstType({ type }: Dict): unknown {
  return Array.isArray(type) ? type[0] : type;
}

export function applyChecks(given: Draft, checks: readonly CheckHolder[], node: Node, context: Context): Draft {
  let draft = given.owned();
  const isChanged = checks.length > 1 && checks.some(overwriteOf);
  if (isChanged && failsOnceChanged(checks) && context.side === "input") draft = draft.lose(CHECK_AFTER_CHANGE);
  const outputChecks = isChanged ? checksOfOutput(checks) : checks;
  for (const holder of checks) {
    const check = holder._zod.def;
    if (!outputChecks.includes(holder) && check.check !== "custom" && context.side === "output") {
      // A minimum length is dropped without a diagnostic, because `.trim()` can shorten a string to any length.
      if (check.check !== "min_length") draft = draft.lose(CHECK_BEFORE_CHANGE);
      continue;
    }
    // `route()` removes `writeOnly` items from an array in a response, so the array may be shorter than its minimum.
    const setsMinItems = node.kind === "array" && /^(?:min_length|length_equals)$/.test(check.check);
    if (setsMinItems && context.isStripped(node.inner)) continue;
    const reader = CHECKS.get(check.check) ?? { loss: unknownCheck(check.check) };
    let loss: Finding | undefined;
    if (!("apply" in reader)) loss = reader.loss;
    else if (isConditional(holder)) loss = inexpressible("a check that has a `when`");
    // A check on a pipe applies to the pipe's output, so it cannot be documented for the input.
    else if (reader.types.includes(firstType(draft.json)) && (node.kind !== "pipe" || context.side === "output")) {
      loss = reader.apply(draft, check, context, node);
    } else loss = inexpressible(`the check "${check.check}" on this type`);
    if (loss) draft = draft.lose(loss);
  }
  return draft;
}
