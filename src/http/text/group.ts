// Reads a Zod object whose fields travel one by one: the parameters of one location, or a form.
import type { Dict } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import type { Node } from "../../zod/read/node.js";
import { mayBeList, mayBeObject } from "../../zod/read/style.js";
import { unwrap } from "../../zod/read/unwrap.js";
import { decoderOf, othersOf } from "./decoder.js";
import { blank } from "./pieces.js";
import { rootOf, type Source, unescaped } from "./sources.js";
import { type Field, isSpread, type Place, spreadKeys, takerOf, takerOfAll } from "./styles.js";

export interface Group {
  readonly node: Node;
  readonly place: Place;
  readonly fields: [key: string, field: Field][];
}

/** The names that a group reads, or that stand before the brackets of those that it reads. */
export function namesOf({ fields }: Group): string[] {
  return fields.flatMap(([, field]) => (isSpread(field) ? spreadKeys(field).map(([key]) => key) : [field.name]));
}

/** Adds what no field names to `pieces`, for an object that keeps it or refuses it. */
function othersTaker(others: Node, place: Place, isKnown: (name: string) => boolean) {
  const isNested = mayBeObject(others, "input") || mayBeList(others, "input");
  return (source: Source, pieces: Dict): Dict => {
    for (const full of source.names()) {
      const root = rootOf(full);
      const name = isNested ? root : full;
      if (isKnown(full) || isKnown(root) || name in pieces) continue;
      const isPlain = !isNested && place !== "cookie";
      pieces[name] = isPlain
        ? unescaped(source.get(name), source)
        : takerOf({ name, node: others, place, written: {} })(source);
    }
    return pieces;
  };
}

/** The usual case, in one pass: no field's type depends on another's value. */
function fieldsReader(fields: Group["fields"]): (source: Source) => Dict {
  const readers = fields.map(([key, field]) => ({ key, take: takerOf(field), decode: decoderOf(field.node) }));
  return (source) => {
    const values = blank();
    for (const { key, take, decode } of readers) {
      const piece = take(source);
      if (piece !== undefined) values[key] = decode(piece);
    }
    return values;
  };
}

/** `known` holds the names of all parameters in the same place, this group's too. */
export function groupReader(group: Group, known: ReadonlySet<string>): (source: Source) => unknown {
  const { node, place, fields } = group;
  const takeFields = takerOfAll(fields);
  const decoder = decoderOf(node);
  // An open object whose keys are parameters of their own gets all that are left.
  const [key, open] = fields.find(([, field]) => isSpread(field) && othersOf(field.node)) ?? [];
  const others = othersOf(open?.node ?? node);
  // Every request has headers and cookies that its route does not know, so only a query or a form can be strict.
  const isRead = others && (others.kind !== "never" || place === "query" || place === "form");
  if (!isRead && unwrap(node, "input").kind === "object") return fieldsReader(fields);
  if (!isRead) return (source) => decoder(takeFields(source) ?? blank());
  // A key that is no parameter must not arrive as one of the others.
  const keys = new Set(fieldsOf(node, "input")?.fields.keys());
  const addOthers = othersTaker(others, place, (name) => known.has(name) || (!open && keys.has(name)));
  return (source) => {
    const pieces = takeFields(source) ?? blank();
    const added = addOthers(source, key === undefined ? pieces : ((pieces[key] as Dict | undefined) ?? blank()));
    if (key !== undefined && Object.keys(added).length > 0) pieces[key] = added;
    return decoder(pieces);
  };
}
