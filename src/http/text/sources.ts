// The named pieces of text in each part of a request. The frameworks' own query parsers differ, so none is used.
import { append, type Dict, isDict, own } from "../../support/dict.js";
import { checkCount, checkName, Unreadable } from "../limits.js";

export interface Source {
  /** A value, or a list of them if the name is repeated. Text is still escaped, so that it can be split first. */
  get(name: string): unknown;
  names(): Iterable<string>;
  unescape(text: string): string;
  /** The names like `filter[city]`, by what stands before their brackets. */
  readonly bracketed?: ReadonlyMap<string, string[]>;
}

export const rootOf = (name: string): string => name.split("[", 1)[0] as string;

export const asItIs = (text: string): string => text;

export function unescaped(value: unknown, source: Source): unknown {
  if (source.unescape === asItIs) return value;
  if (Array.isArray(value)) return value.map((item) => unescaped(item, source));
  return typeof value === "string" ? source.unescape(value) : value;
}

export const escaped = (text: string): string => text.replaceAll("%", "%25");

/** Leaves broken escapes alone. */
export function percentDecoded(text: string): string {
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

export function splitPair(pair: string): [name: string, value: string] {
  const middle = pair.indexOf("=");
  return middle < 0 ? [pair, ""] : [pair.slice(0, middle), pair.slice(middle + 1)];
}

/** `count` is told how many pairs there have been. Scanning is much faster than `split`. */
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

export function queryOf(url: string): string {
  const start = url.indexOf("?");
  const end = url.indexOf("#");
  return start < 0 ? "" : url.slice(start + 1, end < 0 ? undefined : end);
}

export const querySource = (url: string): Source => urlEncoded(queryOf(url), checkCount);

/** Other programs on the same host set cookies too, so nothing about one that is not asked for is a fault. */
export function cookieSource(header = "", parsed?: unknown): Source {
  const cookies = new Map<string, string[]>();
  for (const pair of header.split(";")) {
    const [name, value] = splitPair(pair).map((part) => part.trim()) as [string, string];
    if (name && name !== "__proto__") append(cookies, name, value.replace(/^"(.*)"$/, "$1"));
  }
  // A parser of cookies gives the same texts, so any other is the app's own.
  for (const [name, value] of isDict(parsed) ? Object.entries(parsed) : []) {
    const isOwn = typeof value === "string" && value !== percentDecoded(cookies.get(name)?.[0] ?? "");
    if (isOwn) cookies.set(name, [escaped(value)]);
  }
  return { get: (name) => cookies.get(name), names: () => cookies.keys(), unescape: percentDecoded };
}

/** Routers unescape a parameter, after which `a%2Cb` and `a,b` look alike. So its text is found in the URL again.
 * `params` are in the order of the path. */
export function pathSource(params: Dict, url: string): Source {
  const names = (): string[] => Object.keys(params);
  // Express 5 gives a wildcard as its segments.
  const given = (name: string): unknown => {
    const value = own(params, name);
    return Array.isArray(value) ? value.join("/") : value;
  };
  const path = url.includes("%") ? (url.split("?", 1)[0] as string) : "";
  if (!path.includes("%")) return { get: given, names, unescape: asItIs };
  checkEscapes(path);
  const get = (name: string): unknown => {
    const value = given(name);
    if (typeof value !== "string") return value;
    // Parameters with one value have the last segments with that value, in their order.
    const later = names()
      .slice(names().indexOf(name) + 1)
      .filter((other) => given(other) === value);
    const segments = path.split("/").filter((segment) => percentDecoded(segment) === value);
    return segments.at(-1 - later.length) ?? escaped(value);
  };
  return { get, names, unescape: percentDecoded };
}
