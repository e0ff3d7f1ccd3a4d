// Describes how a server-sent event is serialized. The code that documents events and the code that sends them in
// `route()` both use this file, so that the document matches what is sent.
import { isOptional } from "./absence.js";
import { fieldsOf, optional } from "./fields.js";
import { fitter } from "./fits.js";
import { type Node, WRAPPERS } from "./node.js";
import { isAnything, listedValues, outputOf } from "./unwrap.js";
import { isWriteOnly } from "./write-only.js";

export const EVENT_STREAM = "text/event-stream";

export const EVENT_FIELDS = ["event", "id", "retry", "data"];

/**
 * Tests whether all values of a schema are strings. If they are, an event's `data` is sent unchanged. Otherwise the
 * `data` is sent as JSON.
 */
export function isText(node: Node, depth = 0): boolean {
  const listed = listedValues(node);
  if (listed) return listed.every((value) => typeof value === "string");
  if (node.kind === "nullable" || depth > 16) return false;
  if (node.kind === "pipe") return isText(outputOf(node), depth + 1);
  if (node.kind === "union" || WRAPPERS.has(node.kind)) return node.children.every((each) => isText(each, depth + 1));
  return node.kind === "string" || node.kind === "template_literal";
}

const emptyText = (node: Node): Node => node.make({ type: "literal", values: [""] });

/** Removes `.optional()` and `.nullable()`. For example, `z.string().nullish()` becomes `z.string()`. */
const withoutNullish = (node: Node): Node =>
  node.kind === "optional" || node.kind === "nullable" ? withoutNullish(node.inner) : node;

/**
 * Returns the schema of an event's `event`, `id` or `retry` field as a client receives it. A server-sent event cannot
 * express null, so a nullable field becomes optional. `event` and `id` always arrive as strings.
 */
function fieldOnTheWire(key: string, field: Node): Node {
  const mayBeNull = fitter("output")(field, null);
  const present = mayBeNull ? withoutNullish(field) : field;
  const sent = key === "retry" || isText(present) ? present : field.make({ type: "string" });
  return mayBeNull || (sent !== field && isOptional(field, "output")) ? optional(sent) : sent;
}

/**
 * Returns the schema of `data` as a client receives it. A named event without data is sent with an empty `data` line,
 * because a browser would otherwise ignore the event.
 */
function dataOnTheWire(data: Node, mayHaveName: boolean): Node {
  const text = isText(data) ? data : data.make({ type: "json_text", innerType: data });
  if (!isOptional(data, "output")) return text;
  if (!mayHaveName || (text === data && fitter("output")(data, ""))) return text === data ? data : optional(text);
  if (listedValues(data)?.length === 0) return optional(emptyText(data));
  return optional(data.make({ type: "union", options: [withoutNullish(text), emptyText(data)] }));
}

/**
 * Converts an event's schema into the form that a client receives. For example, an object in `data` becomes a string
 * that contains JSON, and a numeric `id` becomes a string.
 */
export function eventOnTheWire(node: Node, depth = 0, whole: Node = node): Node {
  if (depth > 16 || /^(?:array|tuple|record)$/.test(node.kind)) return node;
  // `whole` is the schema of one entire event. The members of an intersection describe one event together, so they keep
  // the same `whole`. Each member of a union describes an event of its own.
  const isShared = node.kind === "intersection" || node !== whole;
  const fields = node.kind === "object" ? fieldsOf(whole, "output")?.fields : undefined;
  const children = node.children.map((child, index) => {
    if (!fields) return eventOnTheWire(child, depth + 1, isShared ? whole : child);
    if (isWriteOnly(child)) return child;
    const key = node.keys[index] as string;
    return key === "data" ? dataOnTheWire(child, fields.has("event")) : fieldOnTheWire(key, child);
  });
  // A named event without data is sent with an empty `data` line. A strict object that has no `data` field would reject
  // that line, so the field is added.
  if (fields?.has("event") && !fields.has("data") && node.rest && !isAnything(node.rest)) {
    const shape = Object.fromEntries(node.keys.map((key, index) => [key, children[index]]));
    return node.make({ ...node.def, shape: { ...shape, data: optional(emptyText(node)) } });
  }
  if (children.every((child, index) => child === node.children[index])) return node;
  return node.kind === "union"
    ? node.make({ ...node.def, options: children, isOfEvents: true })
    : node.holding(children);
}
