// How a value travels as text. The document and the servers' decoding both go by this.

import type { Side } from "../../openapi/walker.js";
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
 * travels as one in a "query" does.
 */
export function styleOf(node: Node, location: string, side: Side = "input"): Style {
  if (location === "query" && mayBeObject(node, side)) return { style: "deepObject", explode: true };
  if (location === "cookie" && (mayBeList(node, side) || mayBeObject(node, side))) return { explode: false };
  return {};
}
