// How a value travels as text. The document and the servers' decoding both go by this.
import type { Side } from "../../openapi/walker.js";
import type { Dict } from "../../support/dict.js";
import { metaOf } from "./meta.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf, insideOf, outputOf, reaches, type Step } from "./unwrap.js";

interface Style {
  style?: "deepObject" | "form";
  explode?: boolean;
}

const CHOICES = new Set([...WRAPPERS, "union", "intersection"]);

/** `types` are those of JSON that the `kinds` of Zod have. */
function isOfKind(side: Side, types: string[], kinds: string[]): Step {
  return (node) => {
    const type = metaOf(node)?.type;
    // A type that is declared on a pipe is that of its output.
    if (type !== undefined && node.kind !== "pipe") return [type].flat().some((each) => types.includes(each as string));
    if (node.kind === "pipe") return side === "input" ? inputOf(node) : outputOf(node);
    if (node.kind === "lazy" && isAnyJson(node)) return false;
    return CHOICES.has(node.kind) ? node.children : kinds.includes(node.kind);
  };
}

const perSide = (make: (side: Side) => Step): Record<Side, Step> => ({ input: make("input"), output: make("output") });

const OBJECT = perSide((side) => isOfKind(side, ["object"], ["object", "record"]));
const LIST = perSide((side) => isOfKind(side, ["array"], ["array", "tuple"]));

export const mayBeObject = (node: Node, side: Side): boolean => reaches(node, OBJECT[side]);

export const mayBeList = (node: Node, side: Side): boolean => reaches(node, LIST[side]);

/**
 * The `style` and `explode` under which Zod gets what it expects, where OpenAPI's defaults will not do: they would
 * send an object's keys as parameters of their own, and a list as several cookies. A field of a URL-encoded form
 * travels as one in a "query" does. `written` is the user's own, which wins.
 */
export function styleOf(node: Node, location: string, side: Side = "input", written: Dict = {}): Style {
  return styleOfTypes([mayBeObject(node, side) && "object", mayBeList(node, side) && "array"], location, written);
}

export function styleOfTypes(types: readonly unknown[], location: string, written: Dict): Style {
  const isObject = types.includes("object");
  const { style, explode } = written;
  if (location === "query" && isObject && (style === "deepObject" || (style === undefined && explode !== false))) {
    return { style: "deepObject", explode: true };
  }
  return location === "cookie" && (isObject || types.includes("array")) ? { explode: false } : {};
}

function nesting(side: Side): Step {
  return (node) => {
    if (node.kind === "pipe") return side === "input" ? inputOf(node) : outputOf(node);
    if (CHOICES.has(node.kind)) return node.children;
    return insideOf(node).some((inner) => mayBeObject(inner, side) || mayBeList(inner, side));
  };
}

const NESTED = perSide(nesting);
const NOT_OBJECTS = ["string", "number", "boolean", "enum", "bigint", "date", "array", "tuple"];
const NOT_OBJECT = perSide((side) => isOfKind(side, NOT_OBJECTS, NOT_OBJECTS));

/** Styles carry one level of list or object, and `deepObject` nothing but an object. */
export function hasNoStyle(node: Node, location: string, side: Side): boolean {
  return (
    reaches(node, NESTED[side]) || (location === "query" && mayBeObject(node, side) && reaches(node, NOT_OBJECT[side]))
  );
}

const JSON_KINDS = "array,boolean,null,number,record,string";

/** `z.json()`, or the same written out: a choice of every JSON type, whose lists and records hold that choice. */
export function isAnyJson(lazy: Node): boolean {
  const choices = lazy.inner.kind === "union" ? lazy.inner.children : [];
  const members = choices.flatMap((each) => (each.kind === "union" && !metaOf(each) ? each.children : [each]));
  if (String(members.map(({ kind }) => kind).sort()) !== JSON_KINDS) return false;
  const isBare = (node: Node): boolean => node.checks.length === 0 && !metaOf(node);
  const isInside = (node: Node): boolean =>
    node.kind === "lazy" && node.inner === lazy.inner && node.checks.length === 0;
  const isWhole = ({ kind, children: [first, second] }: Node): boolean =>
    kind === "record"
      ? first?.kind === "string" && isBare(first) && isInside(second as Node)
      : !first || isInside(first);
  return [lazy.inner, ...choices, ...members].every(isBare) && members.every(isWhole);
}
