// A shortcut for the usual query, `?limit=20&tag=a&tag=b`: each name is declared, and holds a scalar or an item of a
// list. It is read in one pass, to the same values as `groupReader` gives.
import type { Dict } from "../../support/dict.js";
import { mayBeList, mayBeObject } from "../../zod/read/style.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { MAX_PARAMETERS } from "../limits.js";
import { decoderOf } from "./decoder.js";
import type { Group } from "./group.js";
import { blank } from "./pieces.js";
import { formDecoded } from "./sources.js";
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

/** The reader gives nothing for any other query, which is then read in full. */
export function usualQueryReader({ node, fields }: Group): (url: string) => Dict | undefined {
  const sharesNames =
    fields.some(([, field]) => isSpread(field)) || new Set(fields.map(([, { name }]) => name)).size < fields.length;
  if (sharesNames || unwrap(node, "input").kind !== "object") return () => undefined;
  const usual = fields.flatMap(([key, field]) => usualOf(key, field));

  return (url) => {
    // A URL that is this short cannot have too many parameters.
    if (url.length > 2 * MAX_PARAMETERS || url.includes("#")) return undefined;
    const isEscaped = url.includes("%") || url.includes("+");
    const values = blank();
    for (let start = url.indexOf("?") + 1 || url.length; start < url.length; ) {
      const middle = url.indexOf("=", start);
      const name = middle < 0 ? "" : url.slice(start, middle);
      const field = usual.find((each) => each.name === name);
      if (!field) return undefined;
      const { key, isList, decode } = field;
      const next = url.indexOf("&", middle);
      const end = next < 0 ? url.length : next;
      const text = url.slice(middle + 1, end);
      const value = decode(isEscaped ? formDecoded(text) : text);
      const earlier = values[key];
      if (earlier === undefined) values[key] = isList ? [value] : value;
      else if (isList) (earlier as unknown[]).push(value);
      else return undefined;
      start = end + 1;
    }
    return values;
  };
}
