// Reading text, step 1 of 3: splits a query, a form, the cookies or a path into named texts.
// The frameworks' own parsers differ, so the URL is read here, and theirs only tell what the app has changed.
import { append, type Dict, isDict, mapValues, own } from "../../support/dict.js";
import { type Exchange, isHeaders } from "../exchange.js";
import { toText } from "../response/json.js";
import { checkCount, checkName, Unreadable } from "./limits.js";

/** The named texts in one part of a request. */
export interface Source {
  /** A value, or a list of them if the name is repeated. Text is still escaped, so that it can be split first. */
  get(name: string): unknown;
  /** Replaces `get` for a list or an object, if `get` cannot tell an escaped delimiter from a real one. */
  getUnsplit?(name: string): unknown;
  names(): Iterable<string>;
  unescape(text: string): string;
  /** The names like `filter[city]`, by what stands before their brackets. */
  readonly bracketed?: ReadonlyMap<string, string[]>;
  /** Where a list has been split and unescaped already: its items, by name. */
  readonly lists?: Dict | undefined;
  /** Has a hook or a middleware written this, and not the client? */
  isAppsOwn?(name: string): boolean;
}

/** "filter[city]" gives "filter". */
export const rootOf = (name: string): string => name.split("[", 1)[0] as string;

export const asItIs = (text: string): string => text;

export function unescaped(value: unknown, source: Source): unknown {
  if (source.unescape === asItIs) return value;
  if (Array.isArray(value)) return value.map((item) => unescaped(item, source));
  return typeof value === "string" ? source.unescape(value) : value;
}

const escaped = (text: string): string => text.replaceAll("%", "%25");

/** Leaves broken escapes alone. */
function percentDecoded(text: string): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}

export function checkEscapes(text: string): void {
  if (text.includes("%") && percentDecoded(text) === text) throw new Unreadable("Broken percent-encoding");
}

export class Pairs implements Source {
  readonly #values = new Map<string, unknown>();
  readonly unescape: Source["unescape"];
  bracketed: Map<string, string[]> | undefined;

  constructor(decoded: Source["unescape"]) {
    this.unescape = decoded;
  }

  add(name: string, value: unknown): void {
    const earlier = this.#values.get(name);
    if (Array.isArray(earlier)) earlier.push(value);
    else if (earlier !== undefined) this.#values.set(name, [earlier, value]);
    else {
      checkName(name);
      checkCount(this.#values.set(name, value).size);
      if (!name.endsWith("]")) return;
      this.bracketed ??= new Map();
      append(this.bracketed, rootOf(name), name);
    }
  }

  get(name: string): unknown {
    return this.#values.get(name);
  }

  names(): Iterable<string> {
    return this.#values.keys();
  }
}

/** "a=b=c" gives ["a", "b=c"], and "a" gives ["a", ""]. */
export function splitPair(pair: string): [name: string, value: string] {
  const middle = pair.indexOf("=");
  return middle < 0 ? [pair, ""] : [pair.slice(0, middle), pair.slice(middle + 1)];
}

/**
 * "a=1&b=x+y&a=2" gives a: ["1", "2"] and b: "x y".
 * `count` is told how many pairs there have been. Scanning is much faster than `split`.
 */
function urlEncoded(given: string, count?: (pairs: number) => void): Source {
  const isEscaped = given.includes("%");
  if (isEscaped) checkEscapes(given);
  const text = given.includes("+") ? given.replaceAll("+", " ") : given;
  const pairs = new Pairs(isEscaped ? percentDecoded : asItIs);
  for (let start = 0, seen = 1; start < text.length; seen++) {
    const next = text.indexOf("&", start);
    const pair = text.slice(start, next < 0 ? undefined : next);
    const [name, value] = splitPair(pair);
    count?.(seen);
    if (pair) pairs.add(pairs.unescape(name), value);
    start += pair.length + 1;
  }
  return pairs;
}

export const formSource = (text: string): Source => urlEncoded(text);

/** "/pets?a=1#top" gives "a=1". */
export function queryOf(url: string): string {
  const start = url.indexOf("?");
  const end = url.indexOf("#");
  return start < 0 ? "" : url.slice(start + 1, end < 0 ? undefined : end);
}

const querySource = (url: string): Source => urlEncoded(queryOf(url), checkCount);

export function headerOf({ headers }: Exchange, name: string): string | undefined {
  const value = isHeaders(headers) ? headers.get(name) : own(headers, name);
  if (typeof value === "string") return value;
  // A hook may have written a number, or anything else.
  return value === undefined || value === null ? undefined : Array.isArray(value) ? value.join() : toText(value);
}

/** The lines of a header as the client sent them, if the framework can tell. */
function sentLines({ rawHeaders }: Exchange, name: string): string[] | undefined {
  return rawHeaders?.length
    ? rawHeaders.filter((_, at) => at % 2 === 1 && rawHeaders[at - 1]?.toLowerCase() === name)
    : undefined;
}

export function headerSource(request: Exchange): Source {
  const { headers } = request;
  return {
    get: (name) => headerOf(request, name),
    names: () => (isHeaders(headers) ? headers.keys() : Object.keys(headers)),
    unescape: asItIs,
    isAppsOwn(name) {
      const lines = sentLines(request, name);
      // Node keeps the first line of some headers, and joins those of others.
      const forms = lines && [lines[0], ...[", ", "; ", ","].map((between) => lines.join(between))];
      return forms?.includes(headerOf(request, name)) === false;
    },
  };
}

/**
 * 'a=1; b="x"' gives a: ["1"] and b: ["x"].
 * Other programs on the same host set cookies too, so nothing about one that is not asked for is a fault.
 */
function cookiesIn(header = ""): Map<string, unknown[]> {
  const cookies = new Map<string, string[]>();
  for (const pair of header.split(";")) {
    const [name, value] = splitPair(pair).map((part) => part.trim()) as [string, string];
    if (name && name !== "__proto__") append(cookies, name, value.replace(/^"(.*)"$/, "$1"));
  }
  return cookies;
}

export function cookieSource(request: Exchange): Source {
  const { cookies: parsed } = request;
  const cookies = cookiesIn(headerOf(request, "cookie"));
  const sent = isDict(parsed) ? cookiesIn(sentLines(request, "cookie")?.join("; ")) : undefined;
  // A parser gives a text of the header, or for cookie-parser's "j:…" an object. Any other value is the app's own.
  for (const [name, value] of Object.entries(sent ? (parsed as Dict) : {})) {
    const texts = [sent?.get(name)?.[0], cookies.get(name)?.[0]].map((text) => percentDecoded(String(text ?? "")));
    const isParsers = texts.some((text) => text === value || (text.startsWith("j:") && typeof value !== "string"));
    if (!isParsers && value !== undefined) cookies.set(name, [asRaw(value, escaped)]);
  }
  return { get: (name) => cookies.get(name), names: () => cookies.keys(), unescape: percentDecoded };
}

/** What a router leaves of an escape that it cannot decode. */
const MAY_BE_BROKEN = /[%\uFFFD]/;

/** The characters that separate the parts of a list or an object in some style. */
const DELIMITER = /[,;.=|\t]/;

/**
 * The path's parameters, which the router has unescaped already. The URL is read only where that has lost something,
 * because Next.js cannot prerender a route that reads it.
 */
export class PathSource implements Source {
  readonly unescape = percentDecoded;
  readonly lists: Dict | undefined;
  readonly #request: Exchange;
  readonly #params: Dict;

  constructor(request: Exchange) {
    this.#request = request;
    this.#params = request.params;
    this.lists = request.splitsWildcards ? this.#params : undefined;
  }

  names(): string[] {
    return Object.keys(this.#params);
  }

  get(name: string): unknown {
    const value = this.#decoded(name);
    if (typeof value !== "string" || !MAY_BE_BROKEN.test(value)) return value;
    checkEscapes(this.#sentPath());
    return escaped(value);
  }

  /** After unescaping, the one item `a%2Cb` looks like the two items `a,b`. So its segment is found in the URL again. */
  getUnsplit(name: string): unknown {
    const [value, text] = [this.#decoded(name), this.get(name)];
    if (typeof value !== "string" || !DELIMITER.test(value)) return text;
    // Parameters with one value have the last segments with that value, in their order.
    const names = this.names();
    const later = names.slice(names.indexOf(name) + 1).filter((other) => this.#decoded(other) === value);
    const segments = this.#sentPath().split("/");
    return segments.filter((segment) => percentDecoded(segment) === value).at(-1 - later.length) ?? text;
  }

  /** Express 5 gives a wildcard as a list of its segments. */
  #decoded(name: string): unknown {
    const value = own(this.#params, name);
    return Array.isArray(value) ? value.join("/") : value;
  }

  #sentPath(): string {
    return this.#request.path ?? (this.#request.url.split("?", 1)[0] as string);
  }
}

const NOTHING_INHERITED: object = Object.create(null);

/** An object in which Zod finds no `constructor` or `toString` that was not sent. It is faster than a null one. */
export const blank = (): Dict => Object.create(NOTHING_INHERITED);

export const isBranch = (raw: unknown): raw is Dict =>
  typeof raw === "object" && raw !== null && Object.getPrototypeOf(raw) === NOTHING_INHERITED;

/** A value that the app wrote. Text at its top is unescaped later, as the client's is. */
function asRaw(value: unknown, atTop: (text: string) => string): unknown {
  if (typeof value === "string") return atTop(value);
  if (Array.isArray(value)) return value.map((item) => asRaw(item, atTop));
  return isDict(value)
    ? Object.assign(
        blank(),
        mapValues(value, (part) => asRaw(part, asItIs)),
      )
    : value;
}

/** `a[0][b]` with "1", and `a` with [{ b: "1" }], both give ["a.b=1"]. Parsers differ on lists, but keep all keys. */
function flatPairsOf(name: string, value: unknown): string[] {
  if (Array.isArray(value) || isDict(value)) {
    const parts = Object.entries(value);
    return parts.length > 0 ? parts.flatMap(([key, part]) => flatPairsOf(`${name}[${key}]`, part)) : ["empty"];
  }
  const keys = name.split(/[[\]]/).filter((key) => !/^\d*$/.test(key));
  return [`${keys.join(".")}=${typeof value === "string" ? value : "\0"}`];
}

/** Is this entry of the framework's query object what its parser made of the `sent` query? */
function isAsSent(name: string, parsed: Dict, sent: Source): boolean {
  const value = parsed[name];
  const nested = typeof value === "string" ? [] : (sent.bracketed?.get(name) ?? []).filter((each) => !(each in parsed));
  const names = sent.get(name) === undefined ? nested : [name, ...nested];
  const before = names.flatMap((each) => flatPairsOf(each, unescaped(sent.get(each), sent)));
  return JSON.stringify(before.sort()) === JSON.stringify(flatPairsOf(name, value).sort());
}

/** The query of the URL, with what the app has changed in the framework's object since that was parsed. */
export function queryOfRequest({ url, query: parsed, originalUrl: sentUrl = url }: Exchange): Source {
  const source = querySource(url);
  if (!isDict(parsed)) return source;
  const sent = sentUrl === url ? source : querySource(sentUrl);
  const has = (name: string): boolean => own(parsed, name) !== undefined;
  const written = new Set(Object.keys(parsed).filter((name) => has(name) && !isAsSent(name, parsed, sent)));
  const pairs = new Pairs(percentDecoded);
  for (const name of source.names()) {
    const root = rootOf(name);
    const isDeleted = sent.get(name) !== undefined && !has(name) && !has(root);
    // The app may have set `owner` to the very text that the client sent, beside an `owner[]` of the client's.
    const isOverruled = name !== root && has(root) && (has(name) || typeof parsed[root] === "string");
    if (isDeleted || isOverruled || written.has(name) || written.has(root)) continue;
    pairs.add(name, source.unescape === asItIs ? asRaw(source.get(name), escaped) : source.get(name));
  }
  for (const name of written) pairs.add(name, asRaw(parsed[name], escaped));
  return Object.assign(pairs, { isAppsOwn: (name: string) => written.has(name) && sent.get(name) === undefined });
}
