// How a server-sent event travels. The document and the servers both go by this.
import { isOptional } from "./absence.js";
import { type Node, WRAPPERS } from "./node.js";
import { listedValues, outputOf } from "./unwrap.js";
import { isWriteOnly } from "./write-only.js";

export const EVENT_STREAM = "text/event-stream";

export const EVENT_FIELDS = ["event", "id", "retry", "data"];

/** Is every value of this schema a string? Such `data` is sent as it is, and any other as JSON. */
export function isText(node: Node, depth = 0): boolean {
  const listed = listedValues(node);
  if (listed) return listed.every((value) => typeof value === "string");
  if (node.kind === "nullable" || depth > 16) return false;
  if (node.kind === "pipe") return isText(outputOf(node), depth + 1);
  if (node.kind === "union" || WRAPPERS.has(node.kind)) return node.children.every((each) => isText(each, depth + 1));
  return node.kind === "string" || node.kind === "template_literal";
}

/** An event as a client reads it: `data` is a string that holds JSON, and `id` is a string. */
export function eventOnTheWire(node: Node, depth = 0): Node {
  const fieldOnTheWire = (field: Node, index: number): Node => {
    const key = node.keys[index];
    if (key === "retry" || isText(field) || isWriteOnly(field)) return field;
    const text = field.make(key === "data" ? { type: "json_text", innerType: field } : { type: "string" });
    return isOptional(field, "output") ? field.make({ type: "optional", innerType: text }) : text;
  };
  if (depth > 16 || /^(?:array|tuple|record)$/.test(node.kind)) return node;
  const children = node.children.map(
    node.kind === "object" ? fieldOnTheWire : (each) => eventOnTheWire(each, depth + 1),
  );
  return children.every((child, index) => child === node.children[index]) ? node : node.holding(children);
}
