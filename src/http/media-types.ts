import { essenceOf } from "../support/content-type.js";
import { type Dict, isDict } from "../support/dict.js";
import { impliedMediaTypes, JSON_TYPE } from "../zod/read/media-types.js";
import { isZodSchema, type Node, type Reader } from "../zod/read/node.js";

/** One media type of a body. Without a `node`, its schema is a name or hand-written, and cannot be checked. */
export interface Media {
  /** As the document spells it. */
  readonly type: string;
  readonly essence: string;
  readonly node: Node | undefined;
  readonly schema: unknown;
  readonly encoding: Dict;
}

export const isJson = (essence: string): boolean => essence.endsWith("/json") || essence.endsWith("+json");

/** The most specific of the declared types that covers this one. */
export function findMedia<T extends Media>(declared: readonly T[], essence: string): T | undefined {
  const find = (wanted: string): T | undefined => declared.find((media) => media.essence === wanted);
  return find(essence) ?? find(`${essence.split("/")[0]}/*`) ?? find("*/*");
}

/** A request body or a response, as a Zod schema, with a short `schema`, or with `content`. */
export function longForm(given: unknown): Dict {
  return isZodSchema(given) ? { schema: given } : isDict(given) ? given : {};
}

export function mediaOf({ schema, content }: Dict, side: "input" | "output", reader: Reader): Media[] {
  const implied = isZodSchema(schema) ? impliedMediaTypes(reader.read(schema), side) : undefined;
  const short = implied ?? (schema === undefined ? [] : [JSON_TYPE]);
  const written = isDict(content) ? content : undefined;
  const types = written ? [...new Set([...short, ...Object.keys(written)])] : short;
  return types.map((type) => {
    const media = longForm(written?.[type]);
    const own = media.schema ?? (short.includes(type) ? schema : undefined);
    const node = isZodSchema(own) ? reader.read(own) : undefined;
    return {
      type,
      essence: essenceOf(type),
      node,
      schema: own,
      encoding: isDict(media.encoding) ? media.encoding : {},
    };
  });
}
