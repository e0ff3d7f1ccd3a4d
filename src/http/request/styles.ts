// Step 2 of 3 in reading parameters and forms: finds each field's text, and splits it by its `style` and `explode`.
import { essenceOf, isJson } from "../../support/content-type.js";
import { type Dict, isDict } from "../../support/dict.js";
import type { MaybePromise } from "../../support/lazy.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter } from "../../zod/read/fits.js";
import type { Node } from "../../zod/read/node.js";
import { mayBeList, mayBeObject, styleOf } from "../../zod/read/style.js";
import { inputOf, insideOf, reaches, type Step, unwrap } from "../../zod/read/unwrap.js";
import type { Exchange } from "../exchange.js";
import { Delimited, decoderOf, fieldDecoderOf, fromJson, othersOf, Typed, withoutRefusedBlanks } from "./decode.js";
import { MAX_PARAMETERS, Unreadable } from "./limits.js";
import { mayWait } from "./parse.js";
import { asItIs, blank, checkEscapes, isBranch, queryOf, rootOf, type Source, unescaped } from "./sources.js";

/** Where a field is sent: OpenAPI's four parameter locations, or "form" for a field of a form body. */
type TextLocation = "path" | "query" | "header" | "cookie" | "form";

export interface Field {
  readonly name: string;
  readonly node: Node;
  readonly location: TextLocation;
  /** The Parameter Object or Encoding Object that the user wrote. */
  readonly written: Dict;
  /** True for a `readOnly` header. Its value is used if a hook or a middleware has set it, but never the client's. */
  readonly isAppsOnly?: boolean;
}

/**
 * Returns what the client sent for a field, not yet converted to the field's type, or `undefined` if nothing was sent.
 */
type Extractor = (source: Source) => unknown;

/** A Zod object whose fields are each sent under their own name: the parameters of one location, or a form. */
export interface FieldSet {
  readonly node: Node;
  readonly location: TextLocation;
  readonly fields: [key: string, field: Field][];
}

/**
 * Returns a function that reads `?n=1&tags=a&tags=b&at[x]=2` as { n: 1, tags: ["a", "b"], at: { x: 2 } }. `known` holds
 * the names of all of the route's parameters in this location, and `keys` holds their keys in the handler's object.
 */
export function fieldSetReader(
  set: FieldSet,
  known: ReadonlySet<string>,
  keys: ReadonlySet<string>,
): (source: Source) => MaybePromise<unknown> {
  const read = valuesReader(set, known, keys);
  return mayBeBlank(set) && reaches(set.node, mayWait)
    ? (source) => withoutRefusedBlanks(set.node, read(source))
    : read;
}

function valuesReader(
  set: FieldSet,
  known: ReadonlySet<string>,
  keys: ReadonlySet<string>,
): (source: Source) => unknown {
  const { node, location, fields } = set;
  const extractFields = extractorOfAll(fields);
  const decoder = decoderOf(node);
  // If a field is an exploded object that allows any key, it receives all the parameters that no other field names.
  const [key, open] = fields.find(([, field]) => isSpread(field) && othersOf(field.node)) ?? [];
  const others = othersOf(open?.node ?? node);
  // `z.strictObject()` rejects undeclared names only in a query or a form, because every request has headers and
  // cookies that its route does not declare.
  const isRead = others && (others.kind !== "never" || location === "query" || location === "form");
  if (!isRead && unwrap(node, "input").kind === "object") return fieldsReader(fields);
  if (!isRead) return (source) => decoder(extractFields(source) ?? blank());
  // A field may be sent under a name other than its key. A client must not overwrite such a field by sending an
  // undeclared parameter that is named like the key.
  const addOthers = othersExtractor(others, location, (name) => known.has(name) || (!open && keys.has(name)));
  return (source) => {
    const rawValues = extractFields(source) ?? blank();
    const added = addOthers(source, key === undefined ? rawValues : ((rawValues[key] as Dict | undefined) ?? blank()));
    if (key !== undefined && Object.keys(added).length > 0) rawValues[key] = added;
    return decoder(rawValues);
  };
}

const mayBeBlank = ({ location }: Field | FieldSet): boolean => location === "query" || location === "form";

/**
 * Reads and decodes each field separately, in one pass. That works for a plain object, where no field's type depends on
 * another.
 */
function fieldsReader(fields: FieldSet["fields"]): (source: Source) => Dict {
  const readers = fields.map(([key, field]) => ({
    key,
    extract: extractorOf(field),
    decode: (mayBeBlank(field) ? fieldDecoderOf : decoderOf)(field.node),
  }));
  return (source) => {
    const values = blank();
    for (const { key, extract, decode } of readers) {
      const raw = extract(source);
      const value = raw === undefined ? undefined : decode(raw);
      if (value !== undefined) values[key] = value;
    }
    return values;
  };
}

/** Lists the parameter names that a set of fields reads. A name such as `filter[city]` is listed as `filter`. */
export function namesOf({ fields }: FieldSet): string[] {
  return fields.flatMap(([, field]) => (isSpread(field) ? spreadKeys(field).map(([key]) => key) : [field.name]));
}

/**
 * Returns a function that adds the undeclared parameters to `rawValues`, so a loose object can keep them and a strict
 * one reject them.
 */
function othersExtractor(others: Node, location: TextLocation, isKnown: (name: string) => boolean) {
  const isNested = mayBeObject(others, "input") || mayBeList(others, "input");
  return (source: Source, rawValues: Dict): Dict => {
    for (const full of source.names()) {
      const root = rootOf(full);
      const name = isNested ? root : full;
      if (isKnown(full) || isKnown(root) || name in rawValues) continue;
      if (others.kind === "never" && source.isAppsOwn?.(full)) continue;
      const isPlain = !isNested && location !== "cookie";
      rawValues[name] = isPlain
        ? unescaped(source.get(name), source)
        : extractorOf({ name, node: others, location, written: {} })(source);
    }
    return rawValues;
  };
}

/**
 * Returns a function that collects the unconverted values of these fields in an object. That function gives `undefined`
 * if none was sent.
 */
function extractorOfAll(fields: [key: string, field: Field][]): (source: Source) => Dict | undefined {
  const extractors = fields.map(([key, field]) => ({ key, extract: extractorOf(field) }));
  return (source) => {
    let rawValues: Dict | undefined;
    for (const { key, extract } of extractors) {
      const raw = extract(source);
      if (raw === undefined) continue;
      rawValues ??= blank();
      rawValues[key] = raw;
    }
    return rawValues;
  };
}

/**
 * Returns a function that finds what the client sent for one field. A scalar gives its text. A list or an object that
 * is sent as one text, such as "1,2", gives a `Delimited`. Bracketed names such as `a[x]` give nested objects.
 */
export function extractorOf(field: Field): Extractor {
  const { name, node, location, written } = field;
  if (field.isAppsOnly) {
    const extract = extractorOf({ ...field, isAppsOnly: false });
    return (source) => (source.isAppsOwn?.(name) ? extract(source) : undefined);
  }
  const [type] = isDict(written.content) ? Object.keys(written.content) : [];
  if (type !== undefined) {
    const extract = inMediaType(field, type);
    return (source) => (source.get(name) === undefined ? undefined : extract(source));
  }
  if (isSpread(field))
    return extractorOfAll(
      spreadKeys(field).map(([key, inner]) => [key, { name: key, node: inner, location, written: {} }]),
    );
  const { style, explode } = styleIn(field);
  const isScalar = !mayBeList(node, "input") && !mayBeObject(node, "input");
  const extract =
    isScalar || (location === "cookie" && !explode) ? single(field) : (source: Source) => source.get(name);
  if (isScalar && !/^(?:label|matrix|cookie)$/.test(style)) return (source) => unescaped(extract(source), source);
  const split = splitter(field);
  return (source) => {
    const items = source.lists?.[name];
    if (Array.isArray(items)) return new Delimited(unescaped(source.get(name), source) as string, items, false);
    const nested = inBrackets(name, source);
    const value = nested ?? source.getUnsplit?.(name) ?? extract(source);
    if (typeof value === "string") return split(value, source);
    if (nested || !Array.isArray(value)) return value;
    if (explode) return unescaped(value, source);
    return value.flatMap((each) => (typeof each === "string" ? split(each, source).parts : [each]));
  };
}

/**
 * Reads a field's single value. A browser may send one cookie name several times, and the first is the most specific.
 */
function single({ name, location }: Field): Extractor {
  return location === "cookie"
    ? (source) => (source.get(name) as unknown[] | undefined)?.[0]
    : (source) => source.get(name);
}

function inMediaType(field: Field, type: string): Extractor {
  const extract = single(field);
  return (source) => {
    const text = unescaped(extract(source), source);
    const json = typeof text === "string" && isJson(essenceOf(type)) ? fromJson(text) : undefined;
    // Text that is not valid JSON for the field is used as a plain string, because Swagger UI sends strings without
    // quotes.
    const fits = fitter("input");
    return json && (!fits(field.node, text) || fits(field.node, json.value)) ? json : new Typed(text);
  };
}

/**
 * Returns a field's `style` and `explode`. The user's choice wins. Next comes the style that ZodPlugin documents for
 * the schema, such as `deepObject` for an object in a query, and last OpenAPI's default.
 */
function styleIn({ node, location, written }: Field): { style: string; explode: boolean } {
  const ours = styleOf(node, location === "form" ? "query" : location, "input", written);
  const usual = location === "path" || location === "header" ? "simple" : "form";
  const style = String(written.collectionFormat ?? written.style ?? ours.style ?? usual);
  const explode = written.explode ?? ours.explode ?? /^(?:form|cookie|multi|deepObject)$/.test(style);
  return { style, explode: explode === true };
}

/** Says whether a field is an exploded object, whose keys are each sent as a separate parameter. */
function isSpread(field: Field): boolean {
  const { style, explode } = styleIn(field);
  const isForm = style === "form" || style === "cookie";
  return isForm && explode && field.written.content === undefined && mayBeObject(field.node, "input");
}

const spreadKeys = ({ node }: Field): [string, Node][] => [...(fieldsOf(node, "input")?.fields ?? [])];

/**
 * Returns a function that splits a field's text by its style. Each of these gives the parts "1" and "2":
 *
 * simple, form     "1,2"
 * pipeDelimited    "1|2"
 * label            ".1.2"
 * matrix           ";a=1;a=2"
 */
function splitter(field: Field): (text: string, source: Source) => Delimited {
  const { name, node, location } = field;
  const { style, explode } = styleIn(field);
  const repeatsName = explode && location !== "path" && location !== "header";
  const hasPairs = explode && !repeatsName;
  const isObject = mayBeObject(node, "input");
  const itemsMayHoldCommas = reaches(node, mayHoldComma);
  // Swagger UI joins a form's list with commas, so a form's text is split if no item of the list can contain a comma.
  const isOneItem = repeatsName && (location !== "form" || itemsMayHoldCommas);
  // For an optional exploded list, `a=` is one empty item, as from an empty input. Otherwise empty text is an empty
  // list.
  const isBlankInput = repeatsName && isOptional(node, "input");
  return (given, source) => {
    const decoded = style === "cookie" ? asItIs : source.unescape;
    const [text, delimiter] = withoutPrefix(given, name, style, explode);
    const whole = decoded(text);
    if (isOneItem || text === "") return new Delimited(whole, isOneItem || isBlankInput ? [whole] : [], hasPairs);
    // Splitting before decoding keeps an escaped comma inside its item. But some clients escape every delimiter, so the
    // text is split after decoding if it has no raw delimiter and no item can contain one.
    const splitsBeforeDecoding =
      text.includes(delimiter) || (itemsMayHoldCommas && location !== "cookie" && /[,;]/.test(delimiter));
    const parts =
      splitsBeforeDecoding && delimiter !== " " ? text.split(delimiter).map(decoded) : whole.split(delimiter);
    if (location !== "header") return new Delimited(whole, parts, hasPairs);
    // RFC 9110 says to ignore the empty items of a list header. In an object, they stay, so that keys and values still
    // pair up.
    const trimmed = parts.map((part) => part.trim());
    return new Delimited(whole, isObject && !hasPairs ? trimmed : trimmed.filter(Boolean), hasPairs);
  };
}

const DELIMITERS: Record<string, string | undefined> = {
  ...{ spaceDelimited: " ", pipeDelimited: "|" },
  ...{ csv: ",", ssv: " ", tsv: "\t", pipes: "|" },
};

const mayHoldComma: Step = (node) => {
  if (node.kind === "enum" || node.kind === "literal") return node.values.some((value) => /,/.test(String(value)));
  if (node.kind === "pipe") return inputOf(node);
  if (node.children.length > 0) return insideOf(node);
  return !/^(?:number|bigint|boolean|date|null|undefined|never)$/.test(node.kind);
};

/**
 * Removes a style's prefix, and returns the rest with its delimiter. In the matrix style, ";a=1;a=2" gives ["1;2",
 * ";"].
 */
function withoutPrefix(text: string, name: string, style: string, explode: boolean): [text: string, delimiter: string] {
  // Dots are accepted without `explode` too, because OpenAPI before 3.0.4 showed them so and clients follow that.
  if (style === "label") return [text.replace(/^\./, ""), explode || !text.includes(",") ? "." : ","];
  if (style !== "matrix") return [text, DELIMITERS[style] ?? ","];
  const inner = text === `;${name}` ? "" : text.replaceAll(`;${name}=`, ";").replace(/^;/, "");
  return [inner, explode ? ";" : ","];
}

/**
 * Builds a tree from bracketed names: `a[x]=1&a[y][]=2` gives { x: "1", y: ["2"] }. An index stays an object key, so
 * that a huge index cannot allocate a huge list.
 */
function inBrackets(name: string, source: Source): unknown {
  const names = source.bracketed?.get(rootOf(name));
  if (!names) return undefined;
  const start = `${name}[`;
  let root: Dict | undefined;
  for (const each of names) {
    if (!each.startsWith(start)) continue;
    const keys = [name, ...each.slice(start.length, -1).split("][")];
    const value = unescaped(source.get(each), source);
    root ??= blank();
    if (keys.at(-1) === "") insert(root, keys.slice(0, -1), [value].flat());
    else insert(root, keys, value);
  }
  const plain = root && source.get(name);
  if (root && plain !== undefined) insert(root, [name], unescaped(plain, source));
  return root?.[name];
}

function insert(root: Dict, keys: string[], value: unknown): void {
  const last = keys.pop() as string;
  let branch: unknown = root;
  for (const key of keys) if (isBranch(branch)) branch = branch[key] ??= blank();
  if (!isBranch(branch) || isBranch(branch[last])) throw new Unreadable("A name is both a value and an object");
  branch[last] = last in branch ? [branch[last], value].flat() : value;
}

// The rest of this file is a fast path for a simple query such as `?limit=20&tag=a&tag=b`, in which every name is
// declared and holds a scalar or a list of scalars.

interface Usual {
  key: string;
  name: string;
  isList: boolean;
  /** Decodes the field's value, or one item if the field is a list. */
  decode(text: string): unknown;
}

function usualOf(key: string, field: Field): Usual[] {
  const { name, node, written } = field;
  const { style, explode } = styleIn(field);
  if (!/^[a-z][\w.-]*$/i.test(name) || style !== "form" || !explode || written.content !== undefined) return [];
  const isList = mayBeList(node, "input");
  if (isList && unwrap(node, "input").kind !== "array") return [];
  const item = isList ? unwrap(node, "input").inner : node;
  return mayBeObject(item, "input") ? [] : [{ key, name, isList, decode: decoderOf(item) }];
}

/**
 * Returns a function that reads a simple query from the framework's parsed object. For any other query, that function
 * returns `undefined`, and the caller parses the URL.
 */
export function usualQueryReader({ node, fields }: FieldSet): (request: Exchange) => Dict | undefined {
  const sharesNames =
    fields.some(([, field]) => isSpread(field)) || new Set(fields.map(([, { name }]) => name)).size < fields.length;
  if (sharesNames || unwrap(node, "input").kind !== "object") return () => undefined;
  const usual = new Map(fields.flatMap(([key, field]) => usualOf(key, field)).map((field) => [field.name, field]));

  return (request) => {
    const parsed = request.query;
    if (!isDict(parsed)) return undefined;
    const { url, originalUrl = url } = request;
    if (originalUrl !== url) return undefined;
    // A short URL cannot have too many parameters. Brackets and `__proto__` need the full parser, as frameworks differ
    // on them.
    if (url.length > 2 * MAX_PARAMETERS || /[[#]|%5[bf]|__/i.test(url)) return undefined;
    if (url.includes("%")) checkEscapes(queryOf(url));
    const values = blank();
    for (const name of Object.keys(parsed)) {
      const field = usual.get(name);
      const given = parsed[name];
      if (!field || given === "") return undefined;
      const { key, isList, decode } = field;
      if (typeof given === "string") values[key] = isList ? [decode(given)] : decode(given);
      else if (isList && Array.isArray(given) && given.every(isText)) values[key] = given.map(decode);
      else return undefined;
    }
    return values;
  };
}

const isText = (value: unknown): boolean => typeof value === "string";
