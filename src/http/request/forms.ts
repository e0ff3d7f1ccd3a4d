// Reads a URL-encoded or multipart body into the object that its schema expects.
import { essenceOf } from "../../support/content-type.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { holdsFile, isBytes, isFile } from "../../zod/read/media-types.js";
import type { Node } from "../../zod/read/node.js";
import { mayBeList, mayBeObject } from "../../zod/read/style.js";
import { isAnything, unwrap } from "../../zod/read/unwrap.js";
import { once } from "../cache.js";
import { checkName } from "../limits.js";
import { isJson } from "../media-types.js";
import { othersOf } from "../text/decoder.js";
import { type Group, groupReader, namesOf } from "../text/group.js";
import { asItIs, Pairs, rootOf, type Source } from "../text/sources.js";
import type { Field } from "../text/styles.js";
import type { Entry, IsWanted } from "./incoming.js";

/** Undoes the nesting that some of the frameworks' parsers make of brackets, so that all give the same. */
export function entriesOf(parsed: unknown): Entry[] {
  const entries: Entry[] = [];
  const add = (name: string, value: unknown): void => {
    if (!Array.isArray(value) && !isDict(value)) {
      entries.push([name, value]);
      return;
    }
    checkName(name);
    // By its keys: multer answers `a[999999999]` with a list of that length.
    const keys = Object.keys(value);
    const repeats =
      Array.isArray(value) &&
      keys.length === value.length &&
      !value.some((item) => Array.isArray(item) || isDict(item));
    for (const key of keys) add(repeats ? name : `${name}[${key}]`, (value as Dict)[key]);
  };
  for (const [name, value] of Object.entries(parsed ?? {})) add(name, value);
  return entries;
}

export function sourceOf(entries: Entry[]): Source {
  const pairs = new Pairs(asItIs);
  for (const [name, value] of entries) pairs.add(name, value);
  return pairs;
}

function fieldOf(name: string, node: Node, encoding: unknown): Field {
  const written = isDict(encoding) ? encoding : {};
  const { contentType, style, explode } = written;
  // A list's `contentType` is that of its items.
  const isWholeJson =
    isJson(essenceOf(String(contentType))) &&
    (style ?? explode) === undefined &&
    !mayBeList(node, "input") &&
    !holdsFile(node, isBytes);
  return { name, node, place: "form", written: isWholeJson ? { content: { [String(contentType)]: {} } } : written };
}

function formGroup(node: Node, encoding: Dict): Group {
  const object = fieldsOf(node, "input");
  const fields = [...(object?.fields ?? [])];
  const anything = node.make({ type: "unknown" });
  return {
    node: mayBeObject(node, "input") ? node : node.make({ type: "object", catchall: anything }),
    place: "form",
    fields: fields.map(([name, field]) => [name, fieldOf(name, field, own(encoding, name))]),
  };
}

export function formReader(node: Node, encoding: Dict): (source: Source) => unknown {
  const group = formGroup(node, encoding);
  return groupReader(group, new Set(namesOf(group)));
}

/** Zod 3 does not tell the class of a `z.instanceof`. */
const mayBeFile = (node: Node): boolean => isFile(node) || node.kind === "custom";

/** Is this a file or a list of files, and never text? */
function takesOnlyFiles(field: Node): boolean {
  const outer = unwrap(field, "input");
  const node = outer.kind === "array" ? unwrap(outer.inner, "input") : outer;
  return mayBeFile(node) && (isBytes(node) || isBytes(field));
}

/** Is an upload of this name read, or only stripped or refused? */
export function uploadFilter(node: Node): IsWanted {
  const fields = once(() => formGroup(node, {}));
  const roots = once(() => new Set(fields().fields.map(([key]) => rootOf(key))));
  return (name) => roots().has(rootOf(name)) || (othersOf(fields().node)?.kind ?? "never") !== "never";
}

/** `../../a.txt` gives `a.txt`. Apps join the name to a folder. */
const baseName = (name: string): string => (name.split(/[\\/]/).at(-1) as string).replace(/^\.\.?$/, "");

/** Makes the parts of a multipart body alike, whichever client sent them and whichever parser read them. */
export function partsReader(node: Node, encoding: Dict): (parts: Entry[]) => Promise<Source> {
  const fields = fieldsOf(node, "input")?.fields;
  const isText = (name: string, file: File): boolean => {
    const field = fields?.get(name);
    if (!field || holdsFile(field, mayBeFile) || isAnything(unwrap(field, "input"))) return false;
    if (holdsFile(field, isBytes)) return true;
    // A client can only give a part a media type by sending it as a file.
    return isJson(essenceOf(file.type)) || (own(encoding, name) as Dict | undefined)?.contentType !== undefined;
  };
  // For an input in which no file was chosen, a browser sends an empty file with no name, and Swagger UI empty text.
  const isUnchosen = (field: Node | undefined, part: unknown): boolean =>
    part instanceof File ? !part.name && part.size === 0 : part === "" && field !== undefined && takesOnlyFiles(field);
  return async (parts) => {
    const entries: Entry[] = [];
    for (const [name, part] of parts) {
      if (part instanceof File && isText(name, part)) entries.push([name, await part.text()]);
      else if (isUnchosen(fields?.get(name), part)) continue;
      else
        entries.push([
          name,
          part instanceof File ? new File([part], baseName(part.name), { type: essenceOf(part.type) }) : part,
        ]);
    }
    return sourceOf(entries);
  };
}
