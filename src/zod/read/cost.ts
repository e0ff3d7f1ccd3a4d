// Detects schemas that Zod parses in more than linear time. With such a schema, a small request can stall a server.
import type { Node } from "./node.js";
import { insideOf, keepsOtherKeys, limitsKeys, reaches, type Step } from "./unwrap.js";
import { containersOf } from "./write-only.js";

/**
 * Tests whether Zod parses each object of a recursive schema only once. Zod does so from 4.5 on, but Zod Mini, whose
 * schemas have no `meta` method, does not do so by default.
 */
const memoizesObjects = ({ rules, source }: Node): boolean =>
  rules.remembersObjects && source !== undefined && "meta" in source;

/**
 * Returns the keys through which `member` refers back to `whole`, the union or intersection that contains it. In the
 * result, `*` means any key, and `[]` means an array's item.
 */
function keysBackTo(whole: Node, member: Node): string[] {
  // A getter may create a new union at each level, so a union with the same structure counts as the same union.
  const isLike = (node: Node): boolean =>
    node === whole || (node.kind === whole.kind && signatureOf(node) === signatureOf(whole));
  const step: Step = (node) => isLike(node) || insideOf(node);
  return containersOf([member]).flatMap((node) => {
    const { kind, keys } = node;
    const keyAt = (index: number): string => (kind === "array" || kind === "tuple" ? "[]" : (keys[index] ?? "*"));
    return insideOf(node).flatMap((part, index) => (reaches(part, step) ? keyAt(index) : []));
  });
}

const signatureOf = ({ children }: Node): string => children.map(({ kind, keys }) => `${kind}(${keys})`).join();

/** Finds a recursive union or intersection in which two members parse the same key, doubling the work at each level. */
const isExponential: Step = (node) => {
  const triesAll = node.kind === "intersection" || (node.kind === "union" && node.def.discriminator === undefined);
  if (!triesAll || memoizesObjects(node) || containersOf([node]).length < 2) return insideOf(node);
  const keys = node.children.map((member) => keysBackTo(node, member));
  const overlap = (a: string, b: string): boolean => a === b || ([a, b].includes("*") && ![a, b].includes("[]"));
  const isShared = (own: string[], index: number): boolean =>
    keys
      .slice(index + 1)
      .flat()
      .some((other) => own.some((key) => overlap(key, other)));
  return keys.some(isShared) || insideOf(node);
};

/**
 * Finds an intersection whose members both keep unknown keys, or both reject them. Zod then compares every such key of
 * one member with every such key of the other.
 */
const isQuadratic: Step = (node) => {
  const has = (test: (container: Node) => boolean): boolean =>
    node.children.every((member) => containersOf([member]).some(test));
  const refuses = (container: Node): boolean =>
    container.rules.sharesRecordKeys &&
    (container.kind === "record" ? limitsKeys(container) : container.rest?.kind === "never");
  return (node.kind === "intersection" && (has(keepsOtherKeys) || has(refuses))) || insideOf(node);
};

/** Explains why parsing with a schema can be slow, and how to fix that. Returns undefined if the schema is fine. */
export function whySlow(node: Node): string | undefined {
  if (reaches(node, isExponential))
    return "takes exponential time on a recursive union or intersection. Use z.discriminatedUnion, or Zod 4.5 or later";
  if (reaches(node, isQuadratic))
    return "takes quadratic time on an intersection whose members both look at unknown keys. Join them with .extend()";
  return undefined;
}
