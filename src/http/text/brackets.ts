// Names with brackets: `filter[city]`, `tags[]`, `points[0][x]`.
import type { Dict } from "../../support/dict.js";
import { Unreadable } from "../limits.js";
import { blank, isBranch } from "./pieces.js";
import { rootOf, type Source, unescaped } from "./sources.js";

function insert(root: Dict, keys: string[], value: unknown): void {
  const last = keys.pop() as string;
  let branch: unknown = root;
  for (const key of keys) if (isBranch(branch)) branch = branch[key] ??= blank();
  if (!isBranch(branch) || isBranch(branch[last])) throw new Unreadable("A name is both a value and an object");
  branch[last] = last in branch ? [branch[last], value].flat() : value;
}

/** All that is sent under `name[…]`, as a tree. An index stays a key, so that a huge one costs nothing. */
export function inBrackets(name: string, source: Source): unknown {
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
