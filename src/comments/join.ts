// Joins two descriptions of one thing.
import { isDeepStrictEqual } from "node:util";
import { type Dict, isDict, own, put } from "../support/dict.js";

/** The lists whose order means nothing, so that both sides can add to them. */
const SETS = new Set(
  "parameters tags security servers consumes produces schemes required enum allOf anyOf oneOf x-tagGroups".split(" "),
);

/** Where these hold a value, it is a whole: half of one example and half of another make none. */
const VALUES = new Set(["example", "value", "dataValue", "const", "default"]);

/** The keys of these are names, whatever they mean elsewhere. */
const MAPS = new Set<unknown>([
  "properties",
  "responses",
  "schemas",
  "definitions",
  "examples",
  "headers",
  "variables",
]);

/** What tells an item of a list from the others: a parameter's name and location, a server's URL, or all of it. */
function identityOf(item: unknown, list: string): unknown {
  if (!isDict(item)) return item;
  if (list === "parameters" && item.name !== undefined)
    return [item.in === "header" ? String(item.name).toLowerCase() : item.name, item.in];
  return list === "servers" ? item.url : item;
}

/** A value is not joined field by field. Nor is a reference, since what stands beside one is mostly ignored. */
function isWhole(earlier: Dict, later: Dict, path: string[]): boolean {
  if (VALUES.has(path.at(-1) as string) && !MAPS.has(path.at(-2))) return true;
  const isReference = ({ $ref }: Dict): boolean => typeof $ref === "string";
  const isFilled = (each: Dict): boolean => Object.keys(each).length > 0;
  return isReference(earlier) !== isReference(later) && isFilled(earlier) && isFilled(later);
}

/** Where the two disagree, `later` wins, and `onConflict` is told the path. Neither argument changes. */
export function join(earlier: unknown, later: unknown, path: string[], onConflict: (path: string[]) => void): unknown {
  if (earlier === undefined || earlier === null) return later;
  if (later === undefined || later === null) return earlier;
  const key = path.at(-1) as string;
  if (isDict(earlier) && isDict(later) && !isWhole(earlier, later, path)) {
    const result: Dict = { ...earlier };
    for (const name of Object.keys(later))
      put(result, name, join(own(earlier, name), later[name], [...path, name], onConflict));
    return result;
  }
  // An empty `security` says that none is needed, which the other side denies.
  const isOpen = key === "security" && [earlier, later].some((each) => isDeepStrictEqual(each, []));
  if (Array.isArray(earlier) && Array.isArray(later) && SETS.has(key) && !isOpen) {
    const result: unknown[] = [...earlier];
    for (const item of later) {
      const index = result.findIndex((each) => isDeepStrictEqual(identityOf(each, key), identityOf(item, key)));
      if (index < 0) result.push(item);
      else result[index] = join(result[index], item, [...path, String(index)], onConflict);
    }
    return result;
  }
  if (!isDeepStrictEqual(earlier, later)) onConflict(path);
  return later;
}
