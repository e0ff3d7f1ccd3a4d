// Chooses the `style` and `explode` with which a parameter is serialized. Both the document and the request decoder use
// these rules, so that they always agree.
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

/**
 * Returns a callback for the search function `reaches`. The callback matches a schema whose Zod kind is in `kinds`. If
 * the schema's metadata declares a JSON Schema `type`, that type must be in `types` instead.
 */
function isOfKind(side: Side, types: string[], kinds: string[]): Step {
  return (node) => {
    const type = metaOf(node)?.type;
    // A `type` in a pipe's metadata describes only the pipe's output, so it is ignored here.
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
 * Returns the `style` and `explode` that a parameter needs where OpenAPI's defaults do not work. With the defaults, a
 * client would send each key of an object as a separate parameter, and a list as several cookies.
 *
 * For a field of a URL-encoded form, pass "query" as the location. `written` holds the user's own `style` and
 * `explode`, which take precedence.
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

/**
 * Tests whether no OpenAPI style can serialize a schema. Styles cannot express nested lists or objects. In a query,
 * they also cannot express a choice between an object and another type, because `deepObject` allows only objects.
 */
export function hasNoStyle(node: Node, location: string, side: Side): boolean {
  return (
    reaches(node, NESTED[side]) || (location === "query" && mayBeObject(node, side) && reaches(node, NOT_OBJECT[side]))
  );
}

const JSON_KINDS = "array,boolean,null,number,record,string";

/**
 * Tests for `z.json()` or a handwritten equivalent: a union of all JSON types, whose arrays and records contain the
 * same union.
 */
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
