// Step 1 of 3 in reading parameters and forms: splits a query, a form, the cookies or a path into names and texts. The
// query is parsed from the URL, because the frameworks' parsers differ. A framework's parsed query is read here only to
// find the values that a middleware has changed.
import { append, type Dict, isDict, mapValues, own } from "../../support/dict.js";
import { type Exchange, isHeaders } from "../exchange.js";
import { toText } from "../response/json.js";
import { checkCount, checkName, Unreadable } from "./limits.js";

/** The names and texts in one part of a request, such as its query. */
export interface Source {
  /**
   * Returns the text of a name, or a list if the name is repeated. The text is still escaped, so that it can be split
   * first.
   */
  get(name: string): unknown;
  /** Used instead of `get` to read a list or an object, if `get` cannot tell an escaped delimiter from a real one. */
  getUnsplit?(name: string): unknown;
  names(): Iterable<string>;
  unescape(text: string): string;
  /** The names that have brackets, grouped by their root: `filter[city]` is listed under `filter`. */
  readonly bracketed?: ReadonlyMap<string, string[]>;
  /** The lists that the framework has already split and unescaped, by name. */
  readonly lists?: Dict | undefined;
  /** Says whether a hook or a middleware has set this name, instead of the client. */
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

/** Decodes percent-encoding. If the encoding is broken, the text is returned unchanged. */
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
 * Parses URL-encoded text: "a=1&b=x+y&a=2" gives a: ["1", "2"] and b: "x y". `count` is called with the number of pairs
 * so far. The text is scanned by hand, because that is much faster than `split`.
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
  // A hook may have set a header to a number or another value that is no string, so it is converted to text.
  return value === undefined || value === null ? undefined : Array.isArray(value) ? value.join() : toText(value);
}

/**
 * Returns the lines of a header exactly as the client sent them, or `undefined` if the framework does not provide them.
 */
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
      // These are the values that Node could have made from the client's lines: it keeps the first line, or joins all
      // of them.
      const forms = lines && [lines[0], ...[", ", "; ", ","].map((between) => lines.join(between))];
      return forms?.includes(headerOf(request, name)) === false;
    },
  };
}

/**
 * Parses a `Cookie` header: 'a=1; b="x"' gives a: ["1"] and b: ["x"]. A malformed cookie is never an error here,
 * because other programs on the same host set cookies too.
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
  // A cookie parser returns the header's text, or an object for a "j:…" cookie. Any other value was set by the app, and
  // wins.
  for (const [name, value] of Object.entries(sent ? (parsed as Dict) : {})) {
    const texts = [sent?.get(name)?.[0], cookies.get(name)?.[0]].map((text) => percentDecoded(String(text ?? "")));
    const isParsers = texts.some((text) => text === value || (text.startsWith("j:") && typeof value !== "string"));
    if (!isParsers && value !== undefined) cookies.set(name, [asRaw(value, escaped)]);
  }
  return { get: (name) => cookies.get(name), names: () => cookies.keys(), unescape: percentDecoded };
}

/** Matches "%" and U+FFFD, which a router may leave in a parameter whose percent-encoding it could not decode. */
const MAY_BE_BROKEN = /[%\uFFFD]/;

/** The characters that separate the items of a list or an object in any of OpenAPI's parameter styles. */
const DELIMITER = /[,;.=|\t]/;

/**
 * The path parameters, which the router has already unescaped. The URL itself is read only when the unescaped value is
 * ambiguous, because Next.js cannot prerender a route that reads it.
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

  /**
   * Finds the parameter's segment in the URL, because after unescaping, the one item `a%2Cb` looks like the two items
   * `a,b`.
   */
  getUnsplit(name: string): unknown {
    const [value, text] = [this.#decoded(name), this.get(name)];
    if (typeof value !== "string" || !DELIMITER.test(value)) return text;
    // If several parameters have this value, they are matched in order to the last segments that have it.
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

/**
 * Makes an empty object that inherits no `constructor` or `toString` for Zod to find. `Object.create(null)` would be
 * slower.
 */
export const blank = (): Dict => Object.create(NOTHING_INHERITED);

export const isBranch = (raw: unknown): raw is Dict =>
  typeof raw === "object" && raw !== null && Object.getPrototypeOf(raw) === NOTHING_INHERITED;

/**
 * Converts a value that a middleware has set into the form that values read from a URL have. `atTop` escapes its
 * strings, except those inside an object, because the code that reads them will unescape them.
 */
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

/**
 * Flattens a query entry for comparison: `a[0][b]` with "1", and `a` with [{ b: "1" }], both give ["a.b=1"]. List
 * indexes are dropped, because parsers differ on them.
 */
function flatPairsOf(name: string, value: unknown): string[] {
  if (Array.isArray(value) || isDict(value)) {
    const parts = Object.entries(value);
    return parts.length > 0 ? parts.flatMap(([key, part]) => flatPairsOf(`${name}[${key}]`, part)) : ["empty"];
  }
  const keys = name.split(/[[\]]/).filter((key) => !/^\d*$/.test(key));
  return [`${keys.join(".")}=${typeof value === "string" ? value : "\0"}`];
}

/**
 * Says whether an entry of the framework's query object still equals what the client sent, and so was not changed by
 * the app.
 */
function isAsSent(name: string, parsed: Dict, sent: Source): boolean {
  const value = parsed[name];
  const nested = typeof value === "string" ? [] : (sent.bracketed?.get(name) ?? []).filter((each) => !(each in parsed));
  const names = sent.get(name) === undefined ? nested : [name, ...nested];
  const before = names.flatMap((each) => flatPairsOf(each, unescaped(sent.get(each), sent)));
  return JSON.stringify(before.sort()) === JSON.stringify(flatPairsOf(name, value).sort());
}

/**
 * Returns the query of the URL, with the changes that the app has made to the framework's query object applied on top.
 */
export function queryOfRequest(request: Exchange): Source {
  const { url, query: parsed } = request;
  const source = querySource(url);
  if (!isDict(parsed)) return source;
  const { originalUrl: sentUrl = url } = request;
  const sent = sentUrl === url ? source : querySource(sentUrl);
  const has = (name: string): boolean => own(parsed, name) !== undefined;
  const written = new Set(Object.keys(parsed).filter((name) => has(name) && !isAsSent(name, parsed, sent)));
  const pairs = new Pairs(percentDecoded);
  for (const name of source.names()) {
    const root = rootOf(name);
    const isDeleted = sent.get(name) !== undefined && !has(name) && !has(root);
    // If the framework's query object has `owner` as a string, a client's `owner[]` is ignored. A middleware may have
    // set `owner` on purpose, and the client must not add to it.
    const isOverruled = name !== root && has(root) && (has(name) || typeof parsed[root] === "string");
    if (isDeleted || isOverruled || written.has(name) || written.has(root)) continue;
    pairs.add(name, source.unescape === asItIs ? asRaw(source.get(name), escaped) : source.get(name));
  }
  for (const name of written) pairs.add(name, asRaw(parsed[name], escaped));
  return Object.assign(pairs, { isAppsOwn: (name: string) => written.has(name) && sent.get(name) === undefined });
}
