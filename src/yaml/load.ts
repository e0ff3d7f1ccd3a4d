// Reads the bytes or the text of a YAML or JSON file, and names the line of each fault.
import {
  CORE_SCHEMA,
  constructFromEvents,
  EVENT_ID,
  type Event,
  mergeTag,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
} from "js-yaml";
import { Copier } from "../support/copier.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError, messageOf } from "../support/errors.js";
import {
  formatCount,
  MAX_ALIASED,
  MAX_ALIASED_PER_CHARACTER,
  MAX_DEPTH,
  MAX_INPUT,
  MAX_SIZE,
} from "../support/limits.js";
import { valueAt } from "../support/pointer.js";
import { findRounded, LONG_INTEGER, type OnRounded } from "./rounding.js";

/** The fields that are text however much they look like numbers: `swagger: 2.0`, `version: 1.10`. */
const TEXT_FIELDS = [["swagger"], ["openapi"], ["info", "version"], ["info", "title"]];

const SCHEMA = CORE_SCHEMA.withTags(mergeTag);

/** The plain words that YAML may take for a number, a boolean or null. */
const NOT_TEXT = /^(?:[\d.+-][\w.+-]*|true|false|null)$/i;

const STRAY_TEXT =
  "this text belongs to no key; look at or above it for a missing colon, a no-break space, a code fence or a // comment";

/**
 * Reads one YAML or JSON document as a fresh tree of JSON values. An empty text is an error.
 *
 * @example
 * loadYaml("swagger: 2.0\n200: &a [1.10]\nb: *a", "api.yaml"); // { swagger: "2.0", "200": [1.1], b: [1.1] }
 */
export function loadYaml(text: string, origin: string, onRounded?: OnRounded): unknown {
  const value = loadOptionalYaml(text, origin, onRounded);
  if (value !== undefined) return value;
  throw new APISpecError(`${origin}, line 1: the text is empty. It needs at least "openapi" and "info".`);
}

/** Reads YAML, and gives undefined if there is none. `origin` is what messages call the text. */
export function loadOptionalYaml(text: string, origin: string, onRounded?: OnRounded, firstLine = 1): unknown {
  return buildValue(parseYaml(text, origin, firstLine), onRounded);
}

/** A text, and where it stands in what the user wrote. */
interface YamlText {
  source: string;
  origin: string;
  firstLine: number;
}

/** YAML whose syntax is known to be right. Its aliases have not been looked up yet. */
export interface ParsedYaml extends YamlText {
  events: Event[];
}

export function parseYaml(text: string, origin: string, firstLine: number): ParsedYaml {
  checkLength(text, origin);
  const located = { source: text.replace(/^\uFEFF/, ""), origin, firstLine };
  return { ...located, events: explained(located, () => parseEvents(located.source, { maxDepth: MAX_DEPTH })) };
}

function checkLength(text: string, origin: string): void {
  if (text.length > MAX_INPUT) {
    throw new APISpecError(
      `${origin}: it is longer than the limit of ${formatCount(MAX_INPUT)} characters. Split the document.`,
    );
  }
}

export function buildValue(parsed: ParsedYaml, onRounded?: OnRounded): unknown {
  const value = copyOfDocument(parsed);
  if (onRounded && LONG_INTEGER.test(parsed.source)) {
    const spelled = constructAsText(parsed, "all").findLast((document) => typeof document === "object" && document);
    for (const warning of findRounded(value, spelled, parsed.origin)) onRounded(warning);
  }
  return value;
}

function copyOfDocument(parsed: ParsedYaml): unknown {
  const { source, origin } = parsed;
  const documents = explained(parsed, () => construct(parsed)).filter((document) => document !== null);
  if (documents.length > 1) {
    throw new APISpecError(`${origin}: it holds ${documents.length} documents, divided by "---". Keep one.`);
  }
  try {
    // Aliases are shared nodes until they are copied, and the copy is what meets the limits.
    const copier = new Copier();
    copier.maxSize = Math.min(MAX_SIZE, MAX_ALIASED + MAX_ALIASED_PER_CHARACTER * source.length);
    return documents.length > 0 ? copier.data(documents[0]) : undefined;
  } catch (error) {
    throw new APISpecError(`${origin}, with its aliases written out, at ${messageOf(error)}`, { cause: error });
  }
}

/** Builds the documents, and keeps the spelling of their keys, or of all their scalars. */
function constructAsText({ source, events }: ParsedYaml, which: "keys" | "all"): unknown[] {
  return constructFromEvents(quote(events, source, which), { source, schema: SCHEMA, maxTotalMergeKeys: MAX_SIZE / 5 });
}

function construct(parsed: ParsedYaml): unknown[] {
  const documents = constructAsText(parsed, "keys");
  const misread = TEXT_FIELDS.filter((path) => typeof valueAt(documents[0], path) === "number");
  if (misread.length === 0) return documents;
  // A second reading, since the number may have come through an alias or a merge.
  const [spelled] = constructAsText(parsed, "all");
  const { info } = documents[0] as Dict;
  const document: Dict = { ...(documents[0] as Dict), ...(isDict(info) ? { info: { ...info } } : {}) };
  for (const path of misread)
    (valueAt(document, path.slice(0, -1)) as Dict)[path.at(-1) as string] = valueAt(spelled, path);
  return documents.with(0, document);
}

/** Runs a step of js-yaml, and gives its error the user's line. */
function explained<T>({ source, origin, firstLine }: YamlText, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const mark = error instanceof YAMLException ? error.mark : undefined;
    const given = error instanceof YAMLException ? error.reason : messageOf(error);
    const reason = given.startsWith("end of the stream") ? STRAY_TEXT : given;
    if (!mark) throw new APISpecError(`${origin}: ${reason}.`, { cause: error });
    const line = source.split(/\r\n?|\n/, mark.line + 1)[mark.line]?.trim() ?? "";
    const shown = line && line.length <= 120 ? `: ${line}` : ".";
    const place = `${origin}, line ${firstLine + mark.line}`;
    throw new APISpecError(`${place}: ${reason}. Correct it there${shown}`, { cause: error });
  }
}

/** Marks numbers and the like as quoted, so that `1.10` is not read as the number 1.1. */
function quote(events: Event[], source: string, which: "keys" | "all"): Event[] {
  const open: { isMapping: boolean; count: number }[] = [];
  return events.map((event) => {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      return event;
    }
    const parent = open.at(-1);
    const isKey = parent?.isMapping === true && parent.count++ % 2 === 0;
    if (event.type === EVENT_ID.SCALAR) {
      const isPlain = event.style === SCALAR_STYLE.PLAIN && (isKey || which === "all");
      const needsQuotes = isPlain && NOT_TEXT.test(source.slice(event.valueStart, event.valueEnd));
      return needsQuotes ? { ...event, style: SCALAR_STYLE.SINGLE_QUOTED } : event;
    }
    if (event.type !== EVENT_ID.ALIAS) open.push({ isMapping: event.type === EVENT_ID.MAPPING, count: 0 });
    return event;
  });
}

/**
 * Reads JSON within the limits of YAML. Unlike `JSON.parse`, it refuses a duplicate key, and names a fault's line.
 *
 * @example
 * loadJson('{ "a": 1 }', "a.json"); // { a: 1 }
 * loadJson('{ "a": 1, "a": 2 }', "a.json"); // throws "a.json, line 1: duplicated mapping key. …"
 */
export function loadJson(text: string, origin: string, onRounded?: OnRounded): unknown {
  const value = parseJson(text, origin);
  if (onRounded && LONG_INTEGER.test(text)) {
    const spelled: unknown = JSON.parse(
      text.replace(JSON_SCALAR, (token) => (token[0] === '"' ? token : `"${token}"`)),
    );
    for (const warning of findRounded(value, spelled, origin)) onRounded(warning);
  }
  return value;
}

/** A string or a number in valid JSON. */
const JSON_SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

function parseJson(text: string, origin: string): unknown {
  checkLength(text, origin);
  const counter = new KeyCounter();
  try {
    const value = counter.data(JSON.parse(text));
    if (counter.keys === countColons(text)) return value;
    throw new APISpecError("an object has one key twice");
  } catch (error) {
    // The YAML reader is slower, and knows the line of a duplicate key and of most other faults.
    loadYaml(text, origin);
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const problem = messageOf(error).replace(/\s+/g, " ").replace(/\.$/, "");
    throw new APISpecError(`${origin}${line}: ${error instanceof SyntaxError ? "this is not JSON: " : ""}${problem}.`);
  }
}

class KeyCounter extends Copier {
  keys = 0;

  override record(source: Dict): Dict {
    this.keys += Object.keys(source).length;
    return super.record(source);
  }
}

/** Outside its strings, JSON has one colon for each key that is written: `{"a:b":{"c":1}}` gives 2. */
function countColons(json: string): number {
  let count = 0;
  let isInString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === "\\") index++;
    else if (character === '"') isInString = !isInString;
    else if (character === ":" && !isInString) count++;
  }
  return count;
}

/** By its byte-order mark, or else by the zero byte of a first character that is ASCII, as YAML 1.2 does. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** The line of the first mark that a decoder leaves for a wrong byte, or 0. */
export function firstGarbledLine(text: string): number {
  const index = text.search(/[\0\uFFFD]/);
  return index < 0 ? 0 : text.slice(0, index).split("\n").length;
}

/**
 * Reads UTF-8 or UTF-16. If the bytes are neither, the text is garbled: U+FFFD or NUL stands for each wrong one.
 *
 * @example
 * tryDecoding(Uint8Array.of(0x61, 0, 0x62, 0)); // { text: "ab", isGarbled: false }
 * tryDecoding(Uint8Array.of(0x61, 0xe9)); // { text: "a\uFFFD", isGarbled: true }
 */
export function tryDecoding(bytes: Uint8Array): { text: string; isGarbled: boolean } {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return { text, isGarbled: text.includes("\0") };
  } catch {
    return { text: new TextDecoder(encoding).decode(bytes), isGarbled: true };
  }
}

export function wrongBytes(origin: string, line: number): string {
  return `${origin}, line ${line}: these bytes are not UTF-8 or UTF-16 text. Save the file as UTF-8.`;
}

/** Reads UTF-8 or UTF-16, and refuses to guess at anything else. `origin` is what the message calls the bytes. */
export function decode(bytes: Uint8Array, origin: string): string {
  const { text, isGarbled } = tryDecoding(bytes);
  if (isGarbled) throw new APISpecError(wrongBytes(origin, firstGarbledLine(text)));
  return text;
}

/** Takes a file's bytes, or a text that someone else has decoded, perhaps wrongly. */
export function toText(source: unknown, origin: string): string {
  if (ArrayBuffer.isView(source)) return decode(source as Uint8Array, origin);
  if (typeof source !== "string") throw new APISpecError(`${origin}: expected a text, or the bytes of a file.`);
  const line = firstGarbledLine(source);
  if (line === 0) return source;
  throw new APISpecError(
    `${origin}, line ${line}: the text is garbled, as when UTF-16 or a legacy code page is read as UTF-8. ` +
      "Pass the file's bytes, or save it as UTF-8.",
  );
}
