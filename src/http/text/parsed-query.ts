// The framework's own query object. Where it differs from the URL, a hook or a middleware has written to it, and wins.
import { append, type Dict, isDict, own } from "../../support/dict.js";
import { blank } from "./pieces.js";
import { escaped, Pairs, percentDecoded, querySource, rootOf, type Source, unescaped } from "./sources.js";

function leavesOf(value: unknown): unknown[] {
  return Array.isArray(value) || isDict(value) ? Object.values(value).flatMap(leavesOf) : [value];
}

const sorted = (leaves: unknown[]): string => JSON.stringify(leaves.map((leaf) => `${typeof leaf} ${leaf}`).sort());

/** Parsers differ in how they nest `a[b]=1`, but all keep its texts under `a` or under `a[b]`. */
function textsByRoot(entries: [name: string, value: unknown][]): Map<string, string> {
  const values = new Map<string, unknown[]>();
  for (const [name, value] of entries) if (value !== undefined) append(values, rootOf(name), value);
  return new Map([...values].map(([root, all]) => [root, sorted(leavesOf(all))]));
}

function asPiece(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asPiece);
  if (!isDict(value)) return value;
  const branch = blank();
  for (const [key, part] of Object.entries(value)) branch[key] = asPiece(part);
  return branch;
}

const entriesOf = (source: Source): [string, unknown][] =>
  [...source.names()].map((name) => [name, unescaped(source.get(name), source)]);

/** The query of `url`, with what the app has changed in `parsed` since the framework read that from `sentUrl`. */
export function queryWithChanges(url: string, parsed: Dict, sentUrl: string): Source {
  const source = querySource(url);
  const sent = sentUrl === url ? source : querySource(sentUrl);
  const [before, after] = [textsByRoot(entriesOf(sent)), textsByRoot(Object.entries(parsed))];
  const isChanged = (name: string): boolean => before.get(rootOf(name)) !== after.get(rootOf(name));
  // The app may have set `owner` to the very text that the client sent, beside an `owner[]` of the client's.
  const isOverruled = (name: string): boolean =>
    name !== rootOf(name) && own(parsed, rootOf(name)) !== undefined && own(parsed, name) !== undefined;
  const pairs = new Pairs(percentDecoded);
  const text = (value: unknown): unknown =>
    typeof value === "string" ? escaped(value) : Array.isArray(value) ? value.map(text) : value;
  for (const name of source.names()) {
    const value = source.get(name);
    if (!isChanged(name) && !isOverruled(name))
      pairs.add(name, source.unescape === percentDecoded ? value : text(value));
  }
  for (const [name, value] of Object.entries(parsed)) {
    const isClients =
      name !== rootOf(name) && sorted(leavesOf(value)) === sorted(leavesOf(unescaped(sent.get(name), sent)));
    if (value !== undefined && isChanged(name) && !isClients) pairs.add(name, text(asPiece(value)));
  }
  return pairs;
}
