// A shortcut for the usual query, `?limit=20&tag=a&tag=b`: each name is declared, and holds a scalar or an item of a
// list. It is taken from the framework's own parser, to the same values as `groupReader` gives.
import type { Dict } from "../../support/dict.js";
import { mayBeList, mayBeObject } from "../../zod/read/style.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { MAX_PARAMETERS } from "../limits.js";
import { decoderOf } from "./decoder.js";
import type { Group } from "./group.js";
import { blank } from "./pieces.js";
import { checkEscapes, queryOf } from "./sources.js";
import { type Field, isSpread, styleIn } from "./styles.js";

interface Usual {
  key: string;
  name: string;
  isList: boolean;
  /** Decodes the scalar, or one item. */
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

/** Reads a query as the framework has parsed it. The reader gives nothing for any other, which is then read in full. */
export function usualQueryReader({ node, fields }: Group): (parsed: Dict, url: string) => Dict | undefined {
  const sharesNames =
    fields.some(([, field]) => isSpread(field)) || new Set(fields.map(([, { name }]) => name)).size < fields.length;
  if (sharesNames || unwrap(node, "input").kind !== "object") return () => undefined;
  const usual = new Map(fields.flatMap(([key, field]) => usualOf(key, field)).map((field) => [field.name, field]));

  return (parsed, url) => {
    // A URL that is this short cannot have too many parameters. Parsers differ on brackets, and pass over `__proto__`.
    if (url.length > 2 * MAX_PARAMETERS || /[[#]|%5[bf]|__/i.test(url)) return undefined;
    if (url.includes("%")) checkEscapes(queryOf(url));
    const values = blank();
    for (const name in parsed) {
      const field = usual.get(name);
      if (!field) return undefined;
      const { key, isList, decode } = field;
      const given = parsed[name];
      if (typeof given === "string") values[key] = isList ? [decode(given)] : decode(given);
      else if (isList && Array.isArray(given) && given.every(isText)) values[key] = given.map(decode);
      else return undefined;
    }
    return values;
  };
}

const isText = (value: unknown): boolean => typeof value === "string";
