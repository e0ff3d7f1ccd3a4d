// Parses YAML and JSON from text or bytes, with error messages that include the line number.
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

/** Fields that are read as strings even when they look like numbers, as in `swagger: 2.0` or `version: 1.10`. */
const TEXT_FIELDS = [["swagger"], ["openapi"], ["info", "version"], ["info", "title"]];

const SCHEMA = CORE_SCHEMA.withTags(mergeTag);

/** Matches unquoted values that YAML may read as a number, a boolean or null. */
const NOT_TEXT = /^(?:[\d.+-][\w.+-]*|true|false|null)$/i;

const STRAY_TEXT =
  "this text belongs to no key; look at or above it for a missing colon, a no-break space, a code fence or a // comment";

/**
 * Parses one YAML or JSON document into plain JSON values, with aliases expanded. Throws if the text is empty. `origin`
 * names the text in error messages.
 *
 * @example
 * loadYaml("swagger: 2.0\n200: &a [1.10]\nb: *a", "api.yaml"); // { swagger: "2.0", "200": [1.1], b: [1.1] }
 */
export function loadYaml(text: string, origin: string, onRounded?: OnRounded): unknown {
  const value = loadOptionalYaml(text, origin, onRounded);
  if (value !== undefined) return value;
  throw new APISpecError(`${origin}, line 1: the text is empty. It needs at least "openapi" and "info".`);
}

/** Parses YAML, and returns `undefined` if the text has no document. `origin` names the text in error messages. */
export function loadOptionalYaml(text: string, origin: string, onRounded?: OnRounded, firstLine = 1): unknown {
  return buildValue(parseYaml(text, origin, firstLine), onRounded);
}

/** A YAML text, with the name of its source and the line on which it starts there, for error messages. */
interface YamlText {
  source: string;
  origin: string;
  firstLine: number;
}

/** YAML that has passed the syntax check. Its aliases have not been resolved yet. */
export interface ParsedYaml extends YamlText {
  events: Event[];
}

export function parseYaml(text: string, origin: string, firstLine: number): ParsedYaml {
  checkLength(text, origin);
  const located = { source: text.replace(/^\uFEFF/, ""), origin, firstLine };
  return { ...located, events: withLineInErrors(located, () => parseEvents(located.source, { maxDepth: MAX_DEPTH })) };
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
    const asText = constructAsText(parsed, "all").findLast((document) => typeof document === "object" && document);
    for (const warning of findRounded(value, asText, parsed.origin)) onRounded(warning);
  }
  return value;
}

function copyOfDocument(parsed: ParsedYaml): unknown {
  const { source, origin } = parsed;
  const documents = withLineInErrors(parsed, () => construct(parsed)).filter((document) => document !== null);
  if (documents.length > 1) {
    throw new APISpecError(`${origin}: it holds ${documents.length} documents, divided by "---". Keep one.`);
  }
  try {
    // js-yaml returns the same object for every use of an alias. Copying expands the aliases, so the copy is where the
    // size limit is enforced.
    const copier = new Copier();
    copier.maxSize = Math.min(MAX_SIZE, MAX_ALIASED + MAX_ALIASED_PER_CHARACTER * source.length);
    return documents.length > 0 ? copier.data(documents[0]) : undefined;
  } catch (error) {
    throw new APISpecError(`${origin}, with its aliases written out, at ${messageOf(error)}`, { cause: error });
  }
}

/** Builds the YAML documents, and keeps their keys, or all of their scalars, as the strings that the user wrote. */
function constructAsText({ source, events }: ParsedYaml, which: "keys" | "all"): unknown[] {
  return constructFromEvents(quote(events, source, which), { source, schema: SCHEMA, maxTotalMergeKeys: MAX_SIZE / 5 });
}

/** Builds the YAML documents. A field in `TEXT_FIELDS` that was parsed as a number gets its original text back. */
function construct(parsed: ParsedYaml): unknown[] {
  const documents = constructAsText(parsed, "keys");
  const misread = TEXT_FIELDS.filter((path) => typeof valueAt(documents[0], path) === "number");
  if (misread.length === 0) return documents;
  // Build the document again with all scalars as strings. This finds the original text even if the number came from an
  // alias or a `<<` merge.
  const [asText] = constructAsText(parsed, "all");
  const { info } = documents[0] as Dict;
  const document: Dict = { ...(documents[0] as Dict), ...(isDict(info) ? { info: { ...info } } : {}) };
  for (const path of misread)
    (valueAt(document, path.slice(0, -1)) as Dict)[path.at(-1) as string] = valueAt(asText, path);
  return documents.with(0, document);
}

/** Runs a js-yaml call, and rethrows any error with the source's name and line number in the message. */
function withLineInErrors<T>({ source, origin, firstLine }: YamlText, step: () => T): T {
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

/** Marks unquoted numbers, booleans and nulls as quoted, so that `1.10` stays a string and does not become 1.1. */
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
 * Parses JSON, with the same size and depth limits as YAML. Unlike `JSON.parse`, it rejects duplicate keys and reports
 * the line of an error.
 *
 * @example
 * loadJson('{ "a": 1 }', "a.json"); // { a: 1 }
 * loadJson('{ "a": 1, "a": 2 }', "a.json"); // throws "a.json, line 1: duplicated mapping key. …"
 */
export function loadJson(text: string, origin: string, onRounded?: OnRounded): unknown {
  const value = parseJson(text, origin);
  if (onRounded && LONG_INTEGER.test(text)) {
    const asText: unknown = JSON.parse(text.replace(JSON_SCALAR, (token) => (token[0] === '"' ? token : `"${token}"`)));
    for (const warning of findRounded(value, asText, origin)) onRounded(warning);
  }
  return value;
}

/** Matches a string or a number in valid JSON. */
const JSON_SCALAR = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

function parseJson(text: string, origin: string): unknown {
  checkLength(text, origin);
  const counter = new KeyCounter();
  try {
    const value = counter.data(JSON.parse(text));
    if (counter.keys === countColons(text)) return value;
    throw new APISpecError("an object has a duplicate key");
  } catch (error) {
    // Parse the text as YAML to get a better error. The YAML parser is slower, but it reports the line of a duplicate
    // key and of most syntax errors. If it accepts the text, the original error is reported below.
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

/**
 * Counts the keys in a JSON text, including duplicates, by counting colons outside strings: `{"a:b":{"c":1}}` gives 2.
 */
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

/**
 * Detects the encoding from the first two bytes, as YAML 1.2 does. UTF-16 starts with a byte-order mark, or with an
 * ASCII character, one of whose two bytes is zero.
 */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Returns the first line that contains U+FFFD or NUL, which are signs of wrong decoding. Returns 0 if no line does. */
export function firstGarbledLine(text: string): number {
  const index = text.search(/[\0\uFFFD]/);
  return index < 0 ? 0 : text.slice(0, index).split("\n").length;
}

/**
 * Decodes UTF-8 or UTF-16 without throwing. If the bytes are in another encoding, `isGarbled` is true and the text has
 * U+FFFD or NUL in place of the invalid bytes.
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

/** Decodes UTF-8 or UTF-16, and throws for any other encoding. `origin` names the source in the error message. */
export function decode(bytes: Uint8Array, origin: string): string {
  const { text, isGarbled } = tryDecoding(bytes);
  if (isGarbled) throw new APISpecError(wrongBytes(origin, firstGarbledLine(text)));
  return text;
}

/** Returns the text of a string or of a file's bytes. Throws if a string shows signs of having been decoded wrongly. */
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
