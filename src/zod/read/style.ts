// How a value travels as text. The document and the servers' decoding both go by this.

import type { Side } from "../../openapi/walker.js";
import type { Dict } from "../../support/dict.js";
import { type Node, WRAPPERS } from "./node.js";
import { reaches, type Step } from "./search.js";
import { inputOf, outputOf } from "./unwrap.js";

export interface Style {
  style?: "deepObject" | "form";
  explode?: boolean;
}

const CHOICES = new Set([...WRAPPERS, "union", "intersection"]);

function isOfKind(side: Side, ...kinds: string[]): Step {
  return (node) => {
    if (node.kind === "pipe") return side === "input" ? inputOf(node) : outputOf(node);
    return CHOICES.has(node.kind) ? node.children : kinds.includes(node.kind);
  };
}

const OBJECT = { input: isOfKind("input", "object", "record"), output: isOfKind("output", "object", "record") };
const LIST = { input: isOfKind("input", "array", "tuple"), output: isOfKind("output", "array", "tuple") };

export const mayBeObject = (node: Node, side: Side): boolean => reaches(node, OBJECT[side]);

export const mayBeList = (node: Node, side: Side): boolean => reaches(node, LIST[side]);

/**
 * The `style` and `explode` under which Zod gets what it expects, where OpenAPI's defaults will not do: they would
 * send an object's keys as parameters of their own, and a list as several cookies. A field of a URL-encoded form
 * travels as one in a "query" does. `written` is the user's own, which wins.
 */
export function styleOf(node: Node, location: string, side: Side = "input", written: Dict = {}): Style {
  const isObject = mayBeObject(node, side);
  const { style, explode } = written;
  if (location === "query" && isObject && (style === "deepObject" || (style === undefined && explode !== false))) {
    return { style: "deepObject", explode: true };
  }
  return location === "cookie" && (isObject || mayBeList(node, side)) ? { explode: false } : {};
}

function nesting(side: Side): Step {
  return (node) => {
    if (node.kind === "pipe") return side === "input" ? inputOf(node) : outputOf(node);
    if (CHOICES.has(node.kind)) return node.children;
    return [...node.children, node.rest].some((inner) => inner && (mayBeObject(inner, side) || mayBeList(inner, side)));
  };
}

const NESTED = { input: nesting("input"), output: nesting("output") };
const NOT_OBJECTS = ["string", "number", "boolean", "enum", "bigint", "date", "array", "tuple"];
const NOT_OBJECT = { input: isOfKind("input", ...NOT_OBJECTS), output: isOfKind("output", ...NOT_OBJECTS) };

/** Styles carry one level of list or object, and `deepObject` nothing but an object. */
export function hasNoStyle(node: Node, location: string, side: Side): boolean {
  return (
    reaches(node, NESTED[side]) || (location === "query" && mayBeObject(node, side) && reaches(node, NOT_OBJECT[side]))
  );
}
