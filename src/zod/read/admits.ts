import type { Side } from "../../openapi/walker.js";
import { type Dict, isObject, own } from "../../support/dict.js";
import { isOptional } from "./absence.js";
import { type Node, WRAPPERS } from "./node.js";
import { leavesAlone } from "./overwrites.js";
import { inputOf, isCodec, listedValues, outputOf } from "./unwrap.js";
import type { Zod3Schema } from "./zod3/schemas.js";

type Fits = (node: Node | undefined, value: unknown) => boolean;
type Rule = (node: Node, value: unknown, fits: Fits, side: Side) => boolean;

const ofType =
  (type: string): Rule =>
  (_node, value) =>
    typeof value === type;

const listed: Rule = (node, value) =>
  node.values.some((each) => (typeof each === "bigint" ? Number(each) : each) === value);

const RULES: Record<string, Rule | undefined> = {
  string: ofType("string"),
  number: ofType("number"),
  boolean: ofType("boolean"),
  bigint: ofType("number"),
  date: ofType("string"),
  enum: listed,
  literal: listed,
  null: (_node, value) => value === null,
  never: () => false,
  undefined: () => false,
  void: () => false,
  template_literal: (node, value) => typeof value === "string" && node.internals?.pattern?.test(value) !== false,
  nullable: (node, value, fits) => value === null || fits(node.inner, value),
  array: (node, value, fits) => Array.isArray(value) && value.every((item) => fits(node.inner, item)),
  tuple: ({ children, rest }, value, fits, side) =>
    Array.isArray(value) &&
    (rest !== undefined || value.length <= children.length) &&
    children.slice(value.length).every((item) => isOptional(item, side)) &&
    value.every((item, index) => fits(children[index] ?? rest, item)),
  object: ({ keys, children, rest }, value, fits, side) =>
    isObject(value) &&
    children.every((field, index) => {
      const given = own(value, keys[index] as string);
      return given === undefined ? isOptional(field, side) : fits(field, given);
    }) &&
    (!rest || Object.keys(value).every((key) => keys.includes(key) || fits(rest, value[key]))),
  record: (node, value, fits, side) => {
    const [key, item] = node.children as [Node, Node];
    const needed = node.def.partial || isOptional(item, side, true) ? [] : (listedValues(key) ?? []);
    return (
      isObject(value) &&
      needed.every((name) => Object.hasOwn(value, String(name))) &&
      Object.keys(value).every((name) =>
        fits(key, name) || fits(key, Number(name)) ? fits(item, value[name]) : node.def.mode === "loose",
      )
    );
  },
  union: (node, value, fits) => node.children.some((member) => fits(member, value)),
  intersection: (node, value, fits) => node.children.every((member) => fits(member, value)),
  // A codec's default is decoded, and is encoded before it is sent.
  pipe: (node, value, fits, side) =>
    side === "input" ? fits(inputOf(node), value) : isCodec(node) || fits(outputOf(node), value),
};

/** The checks that are Zod's own code through and through. */
const BUILT_IN = /_(?:length|equals|than|of|format)$/;

function passesChecks(node: Node, value: unknown): boolean {
  if (node.kind === "array") {
    const { length } = value as unknown[];
    return node.checks.every(
      ({ _zod: { def } }) =>
        length >= (def.minimum ?? def.length ?? 0) && length <= (def.maximum ?? def.length ?? length),
    );
  }
  if (node.kind !== "string" && node.kind !== "number") return true;
  // Zod 3 keeps refinements outside its strings and numbers, so those are safe to parse with.
  if (!node.internals) return (node.source as object as Zod3Schema).safeParse(value).success;
  const issues: unknown[] = [];
  for (const { _zod: check } of node.checks) {
    const { check: name, fn, pattern } = check.def;
    // What follows `.trim()` sees another value.
    if (name === "overwrite") break;
    if (BUILT_IN.test(name) && (!fn || pattern)) check.check?.({ value, issues });
  }
  return issues.length === 0;
}

const MAX_STEPS = 10_000;

/** Does a JSON value fit a schema? Unlike parsing, this runs none of the user's code. In doubt, it fits. */
export function admits(root: Node, json: unknown, side: Side, also?: Rule): boolean {
  let steps = 0;
  const fits: Fits = (node, value) => {
    if (!node || ++steps > MAX_STEPS) return true;
    const rule = own(RULES, node.kind);
    const passes = rule ? rule(node, value, fits, side) && passesChecks(node, value) : true;
    return (
      passes &&
      also?.(node, value, fits, side) !== false &&
      (!!rule || !WRAPPERS.has(node.kind) || fits(node.inner, value))
    );
  };
  return fits(root, json);
}

const isUnchanged: Rule = (node, value, fits) => {
  if (node.kind === "transform" || node.kind === "success") return false;
  // The text of a date is the one encoding that is known without running a codec.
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

/** Does parsing this JSON value give that same value? */
export const parsesToItself = (root: Node, json: unknown): boolean => admits(root, json, "input", isUnchanged);
