// Tests whether a value matches a schema. Unlike parsing, the test never changes the value, and never runs the user's
// refinements or transforms.
import type { Side } from "../../openapi/walker.js";
import { classOf, type Dict, isDate, isDict, isObject, own } from "../../support/dict.js";
import { isOptional } from "./absence.js";
import { checksOfOutput, isZodsOwn, leavesAlone, overwriteOf } from "./checks.js";
import type { CheckHolder } from "./def.js";
import { isFile } from "./media-types.js";
import { type Node, perNode, WRAPPERS } from "./node.js";
import { inputOf, isCodec, listedValues, outputOf } from "./unwrap.js";
import { zod3Test } from "./zod3.js";

type Test = (value: unknown) => boolean;

/** Returns what is wrong with a value, or undefined if it is valid. The message never quotes the value. */
type Validator = (value: unknown) => string | undefined;

const NO_FIELDS = /^(?:Date|Map|Set|Promise|RegExp|Blob|File|\w*Array(?:Buffer)?|\w*Generator)$/;

const hasFields: Test = (value) => isDict(value) || (isObject(value) && !NO_FIELDS.test(classOf(value)));

function listed(node: Node): [string, Test] {
  const values = new Set(node.values);
  return ["one of the listed values", (value) => values.has(value)];
}

/**
 * The type test for each kind of schema. A kind that is not listed has no type test of its own: for example, `z.any()`
 * accepts every type, and a union leaves the test to its members.
 */
const TYPES: Record<string, (node: Node) => [expected: string, test: Test]> = {
  string: () => ["a string", (value) => typeof value === "string"],
  number: () => ["a number", Number.isFinite],
  nan: () => ["NaN", Number.isNaN],
  boolean: () => ["a boolean", (value) => typeof value === "boolean"],
  bigint: () => ["a bigint", (value) => typeof value === "bigint"],
  symbol: () => ["a symbol", (value) => typeof value === "symbol"],
  function: () => ["a function", (value) => typeof value === "function"],
  date: () => ["a valid Date", (value) => isDate(value) && !Number.isNaN(value.getTime())],
  null: () => ["null", (value) => value === null],
  undefined: () => ["absent", (value) => value === undefined],
  void: () => ["absent", (value) => value === undefined],
  never: () => ["absent", () => false],
  file: () => ["a File", (value) => /^(?:Blob|File)$/.test(classOf(value))],
  map: () => ["a Map", (value) => classOf(value) === "Map"],
  set: () => ["a Set", (value) => classOf(value) === "Set"],
  array: () => ["an array", Array.isArray],
  tuple: () => ["an array", Array.isArray],
  object: () => ["an object", hasFields],
  record: () => ["an object", hasFields],
  enum: listed,
  literal: listed,
  template_literal: ({ internals }) => [
    "a string that fits its template",
    (value) => typeof value === "string" && internals?.pattern?.test(value) !== false,
  ],
};

function testOf({ _zod: { def, check } }: CheckHolder, node: Node): Test {
  if (!check) return zod3Test(def, node.source as object);
  return (value) => {
    const issues: unknown[] = [];
    check({ value, issues });
    return issues.length === 0;
  };
}

function makeValidator(node: Node, checks: readonly CheckHolder[]): Validator {
  const [expected, isOfType] = own(TYPES, isFile(node) ? "file" : node.kind)?.(node) ?? [];
  const tests = checks.filter(isZodsOwn).map((check) => {
    const { format, check: name } = check._zod.def;
    return { passes: testOf(check, node), problem: `fails its ${format ?? name} check` };
  });
  return (value) => {
    if (isOfType && !isOfType(value)) return value === undefined ? "is missing" : `must be ${expected}`;
    for (const { passes, problem } of tests) if (!passes(value)) return problem;
    return undefined;
  };
}

/** Returns a validator for a schema's own type and built-in checks. The validator ignores the schema's children. */
export const judgeOf: Record<Side, (node: Node) => Validator> = {
  input: perNode((node) => {
    // Checks that run after `.trim()` or a similar change are skipped, because they apply to the changed value. All
    // checks on a pipe or a wrapper are skipped for the same reason.
    const changed = Object.hasOwn(TYPES, node.kind) ? node.checks.findIndex(overwriteOf) : 0;
    return makeValidator(node, changed < 0 ? node.checks : node.checks.slice(0, changed));
  }),
  output: perNode((node) => makeValidator(node, checksOfOutput(node.checks))),
};

/** Removes the wrappers that do not change a value, such as `.optional()`, `.nullable()` and `z.lazy()`. */
function bare(node: Node): Node {
  let inner = node;
  for (let depth = 0; depth < 16 && /^(?:optional|nullable|readonly|lazy|alias)$/.test(inner.kind); depth++)
    inner = inner.inner;
  return inner;
}

/**
 * Returns the literal and enum fields of a union's member, such as `op: z.literal("add")`. These fields are called
 * tags, because they can tell the members apart.
 */
export const tagsOf = perNode((member): { key: string; values: unknown[]; isRequired: boolean }[] => {
  const { keys, children } = bare(member);
  return keys.flatMap((key, index) => {
    const field = children[index] as Node;
    if (!/^(?:literal|enum)$/.test(bare(field).kind)) return [];
    return [{ key, values: listedValues(field) ?? [], isRequired: !isOptional(field, "input", true) }];
  });
});

/**
 * Returns false if `value` contradicts a literal or enum field of this union member. For example, `{ op: "remove" }`
 * contradicts a member that has `op: z.literal("add")`.
 */
export function hasTagsOf(member: Node, value: unknown): boolean {
  if (!isObject(value)) return true;
  return tagsOf(member).every(({ key, values }) => {
    const tag = value[key];
    // A bigint literal is compared as a number, because JSON has no bigints.
    return (
      !/^(?:string|number|boolean)$/.test(typeof tag) ||
      values.some((each) => (typeof each === "bigint" ? Number(each) : each) === tag)
    );
  });
}

type Fits = (node: Node | undefined, value: unknown) => boolean;
type Rule = (node: Node, value: unknown, fits: Fits, side: Side) => boolean;

/** For each kind of schema, the test of a value against the schema's children. The value's type is already checked. */
const INSIDE: Record<string, Rule> = {
  ...Object.fromEntries(
    [...WRAPPERS].map((kind): [string, Rule] => [kind, (node, value, fits) => fits(node.inner, value)]),
  ),
  nullable: (node, value, fits) => value === null || fits(node.inner, value),
  array: (node, value, fits) => (value as unknown[]).every((item) => fits(node.inner, item)),
  tuple: ({ children, rest }, value, fits, side) => {
    const items = value as unknown[];
    return (
      (rest !== undefined || items.length <= children.length) &&
      children.slice(items.length).every((item) => isOptional(item, side)) &&
      items.every((item, index) => fits(children[index] ?? rest, item))
    );
  },
  object: (node, value, fits) => {
    const { keys, children, rest } = node;
    return (
      children.every((field, index) => fits(field, own(value as Dict, keys[index] as string))) &&
      (!rest || Object.entries(value as Dict).every(([key, part]) => node.field(key) || fits(rest, part)))
    );
  },
  record: (node, value, fits, side) => {
    const [key, item] = node.children as [Node, Node];
    const needed = node.def.partial || isOptional(item, side, true) ? [] : (listedValues(key) ?? []);
    return (
      needed.every((name) => Object.hasOwn(value as Dict, String(name))) &&
      Object.entries(value as Dict).every(([name, part]) =>
        fits(key, name) || fits(key, Number(name)) ? fits(item, part) : node.def.mode === "loose",
      )
    );
  },
  union: (node, value, fits) => node.children.some((member) => hasTagsOf(member, value) && fits(member, value)),
  intersection: (node, value, fits) => node.children.every((member) => fits(member, value)),
  // For a codec in a response, the handler returns the decoded value, such as a `Date`. That value is validated later,
  // when it is encoded, so any value is accepted here.
  pipe: (node, value, fits, side) =>
    side === "input"
      ? fits(inputOf(node), value)
      : (isCodec(node) && node.reader.encodesResponses) || fits(outputOf(node), value),
};

/**
 * Returns a function that tests whether a value matches a schema. Anything that cannot be tested, such as a refinement,
 * counts as passing.
 *
 * The function caches its result for each object under a union or an intersection, so do not mutate values between
 * calls. If `around` is given, it is called for each schema instead of the normal test, which it receives as `check`.
 */
export function fitter(side: Side, around?: (node: Node, value: unknown, check: Fits) => boolean): Fits {
  const verdicts = perNode(() => new WeakMap<object, boolean>());
  const check: Fits = (node, value) =>
    !node || (!judgeOf[side](node)(value) && own(INSIDE, node.kind)?.(node, value, fits, side) !== false);
  const fits: Fits = (node, value) => {
    if (!node) return true;
    if (value === undefined) return isOptional(node, side);
    if (around) return around(node, value, check);
    if (typeof value !== "object" || !value || (node.kind !== "union" && node.kind !== "intersection"))
      return check(node, value);
    const verdict = verdicts(node).get(value) ?? check(node, value);
    verdicts(node).set(value, verdict);
    return verdict;
  };
  return fits;
}

/**
 * The most schemas that one test of a value may visit. Without a limit, the test would never end for a schema that
 * contains itself with no object or array in between.
 */
export const MAX_STEPS = 2000;

/**
 * Tests whether a JSON value matches a schema. In JSON, a date is a string and a bigint is a number. `also` is an extra
 * rule that must pass for each schema that is visited.
 */
export function admits(root: Node, json: unknown, side: Side, also?: Rule): boolean {
  let steps = 0;
  const fits = fitter(side, (node, value, check) => {
    if (++steps > MAX_STEPS) return true;
    if (node.kind === "date") return typeof value === "string";
    if (node.kind === "bigint") return typeof value === "number";
    if (node.kind === "literal" && node.values.some((each) => typeof each === "bigint" && Number(each) === value))
      return true;
    return check(node, value) && also?.(node, value, fits, side) !== false;
  });
  return fits(root, json);
}

const LEAVES = new Set(["string", "number", "boolean", "enum", "literal", "template_literal", "any", "unknown"]);

const isLeaf = (node: Node): boolean => LEAVES.has(node.kind);

/** Tests whether `a.pipe(b)` joins two schemas that contain no others, and `b` does not coerce the value. */
export const joinsLeaves = ({ children }: Node): boolean => children.every(isLeaf) && !children[1]?.def.coerce;

/**
 * Tests whether the document shows the checks of both `a` and `b` in `a.pipe(b)`. The document does so if neither
 * schema contains other schemas or changes the value, as in `z.string().min(1).pipe(z.email())`.
 */
export function showsBothSteps(pipe: Node): boolean {
  const [first, second] = pipe.children as [Node, Node];
  const changesValue = isCodec(pipe) || [...first.checks, ...second.checks].some(overwriteOf);
  return joinsLeaves(pipe) && !changesValue;
}

/**
 * An extra rule for `admits`, which by itself tests a response's value only against `b` in `a.pipe(b)`. This rule also
 * tests the value against `a`, if the document shows the checks of both schemas.
 */
export const passesShownSteps = (node: Node, value: unknown, fits: (node: Node, value: unknown) => boolean): boolean =>
  node.kind !== "pipe" || !showsBothSteps(node) || fits(node.inner, value);

const isUnchanged: Rule = (node, value, fits) => {
  if (node.kind === "transform" || node.kind === "success") return false;
  // A codec is never run here. Only a codec from a string to a date is assumed to give back the same JSON.
  if (isCodec(node)) return node.children[1]?.kind === "date" && typeof value === "string";
  if (node.kind === "pipe") return node.children.every((step) => fits(step, value));
  if (node.kind !== "object") return leavesAlone(node.checks, value);
  const { keys, children, rest } = node;
  const isFilledIn = (key: string, index: number): boolean =>
    own(value as Dict, key) === undefined && !isOptional(children[index] as Node, "output");
  return (
    !keys.some(isFilledIn) && (rest !== undefined || Object.keys(value as Dict).every((key) => keys.includes(key)))
  );
};

/** Tests whether parsing a JSON value returns the same value, with nothing transformed, added or stripped. */
export const parsesToItself = (root: Node, json: unknown): boolean => admits(root, json, "input", isUnchanged);
