// The schemas on which Zod's own parsing takes more than linear time, so that a small request can stall a server.
import type { Node } from "./node.js";
import { insideOf, keepsOtherKeys, limitsKeys, reaches, type Step } from "./unwrap.js";
import { containersOf } from "./write-only.js";

/** Zod 4.5 parses each object of a recursive schema once. Zod Mini does so only if it is told to. */
const remembers = ({ rules, source }: Node): boolean =>
  rules.remembersObjects && source !== undefined && "meta" in source;

/** The keys through which a member leads back to its union. `*` is any key, and `[]` a list's item. */
function keysBackTo(whole: Node, member: Node): string[] {
  // A getter or a function may make the union anew at each level, and then the search meets only others like it.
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

/** Two members parse the same part, at each level. */
const isExponential: Step = (node) => {
  const triesAll = node.kind === "intersection" || (node.kind === "union" && node.def.discriminator === undefined);
  if (!triesAll || remembers(node) || containersOf([node]).length < 2) return insideOf(node);
  const keys = node.children.map((member) => keysBackTo(node, member));
  const overlap = (a: string, b: string): boolean => a === b || ([a, b].includes("*") && ![a, b].includes("[]"));
  const isShared = (own: string[], index: number): boolean =>
    keys
      .slice(index + 1)
      .flat()
      .some((other) => own.some((key) => overlap(key, other)));
  return keys.some(isShared) || insideOf(node);
};

/** Zod compares each key that one member keeps, or refuses, with each that the other does. */
const isQuadratic: Step = (node) => {
  const has = (test: (container: Node) => boolean): boolean =>
    node.children.every((member) => containersOf([member]).some(test));
  const refuses = (container: Node): boolean =>
    container.rules.sharesRecordKeys &&
    (container.kind === "record" ? limitsKeys(container) : container.rest?.kind === "never");
  return (node.kind === "intersection" && (has(keepsOtherKeys) || has(refuses))) || insideOf(node);
};

/** Says why parsing with this schema can be slow, and the cure. */
export function whySlow(node: Node): string | undefined {
  if (reaches(node, isExponential))
    return "takes exponential time on a recursive union or intersection. Use z.discriminatedUnion, or Zod 4.5 or later";
  if (reaches(node, isQuadratic))
    return "takes quadratic time on an intersection whose members both look at unknown keys. Join them with .extend()";
  return undefined;
}
