// Validates each item of a stream, and writes it as a server-sent event or as a line of JSON.
import { type Dict, isObject } from "../../support/dict.js";
import { andThen } from "../../support/lazy.js";
import { EVENT_FIELDS, EVENT_STREAM, isText } from "../../zod/read/events.js";
import { hasTagsOf } from "../../zod/read/fits.js";
import type { Node } from "../../zod/read/node.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import { bodyEncoderOf } from "./encode.js";
import { stringifyJson } from "./json.js";
import { ResponseMismatch } from "./mismatch.js";
import type { Items } from "./stream.js";
import { HIDDEN } from "./write-only.js";

/**
 * Returns the writer for a stream's items. Its `write` returns text or a `ResponseMismatch`. With no `node`, nothing is
 * validated.
 */
export function itemWriter(essence: string, node: Node | undefined, isChecked: boolean): Items {
  const encode = node && isChecked ? bodyEncoderOf(node) : (item: unknown) => item;
  // RFC 7464 starts each record of `application/json-seq` with the record separator, U+001E.
  const start = essence.endsWith("json-seq") ? "\x1e" : "";
  const line = (value: unknown): string | ResponseMismatch =>
    value === undefined ? new ResponseMismatch("is missing") : `${start}${stringifyJson(value)}\n`;
  const write = essence === EVENT_STREAM ? eventWriter(node) : line;
  return {
    write: (item) =>
      andThen(encode(item), (value) =>
        value instanceof ResponseMismatch ? value : value === HIDDEN ? "" : write(value),
      ),
    takesText: essence !== EVENT_STREAM && node !== undefined && !isObjectsOnly(node),
  };
}

function isObjectsOnly(node: Node): boolean {
  const inner = unwrap(node, "output");
  return (inner.kind === "union" ? inner.children : [inner]).every((each) => unwrap(each, "output").kind === "object");
}

/**
 * Writes server-sent events: { event: "a", data: "x\ny" } gives the lines "event: a", "data: x" and "data: y". A
 * line break in a value can therefore never start a field of its own.
 */
function eventWriter(node: Node | undefined): (event: unknown) => string | ResponseMismatch {
  const members = containersOf(node ? [node] : []).flatMap((member) => {
    const data = member.field("data");
    return data ? { member, isText: isText(data) } : [];
  });
  const takesText = (event: Dict): boolean =>
    members.length === 0 || members.some(({ member, isText }) => isText && hasTagsOf(member, event));

  return (given) => {
    if (!isObject(given) || Object.keys(given).some((key) => !EVENT_FIELDS.includes(key)))
      return new ResponseMismatch(`must be an event, with no fields but ${EVENT_FIELDS.join(", ")}`);
    let text = "";
    for (const name of ["event", "id", "retry"]) {
      const value = given[name] ?? undefined;
      if (value === undefined) continue;
      const isSound = name === "retry" ? /^\d+$/.test(String(value)) : !/[\r\n\0]/.test(String(value));
      if (!isSound)
        return new ResponseMismatch(name === "retry" ? "must be a whole number" : "must be one line", [name]);
      text += `${name}: ${value}\n`;
    }
    // A browser ignores an event that has no `data` line, so a named event with no data gets an empty one.
    const { data = given.event === undefined ? undefined : NO_DATA } = given;
    if (data === undefined) return `${text}\n`;
    const written = data === NO_DATA ? "" : typeof data === "string" && takesText(given) ? data : stringifyJson(data);
    return `${text}data: ${written.replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
  };
}

const NO_DATA = Symbol("no data");
