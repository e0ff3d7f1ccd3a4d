// The encoders of objects, records, lists and tuples. Each is given a value that is of its type.
import { type Dict, own, put } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { metaThrough } from "../../zod/read/meta.js";
import type { Node } from "../../zod/read/node.js";
import { listedValues } from "../../zod/read/unwrap.js";
import { type Encoder, Misfit } from "./run.js";

export type Maker = (node: Node, encoderOf: (node: Node) => Encoder) => Encoder;

export const isWriteOnly = (field: Node): boolean => metaThrough(field).writeOnly === true;

/** The keys that a schema does not name are the user's data, and an error's message may reach the client. */
const ANY_KEY = "*";

function fieldsEncoder(
  all: [key: string, node: Node, isOptional: boolean][],
  encoderOf: (node: Node) => Encoder,
): Encoder {
  const fields = all
    .filter(([, node]) => !isWriteOnly(node))
    .map(([key, node, mayBeAbsent]) => ({
      key,
      mayBeAbsent,
      isInherited: key in Object.prototype,
      encode: encoderOf(node),
    }));
  return (value, run) => {
    const result: Dict = {};
    for (const { key, mayBeAbsent, isInherited, encode } of fields) {
      // A getter of a class counts as a field, but `constructor` does not.
      const given = isInherited ? own(value as Dict, key) : (value as Dict)[key];
      if (given === undefined && mayBeAbsent) continue;
      const encoded = encode(given, run);
      if (encoded instanceof Misfit) return encoded.at(key);
      put(result, key, encoded);
    }
    return result;
  };
}

/** Adds the keys that are not `named`. A strict object drops them, as a plain one does. */
function withOthers(encodeFields: Encoder, named: string[], others: Encoder | undefined): Encoder {
  const known = new Set(named);
  return (value, run) => {
    const result = encodeFields(value, run);
    if (result instanceof Misfit) return result;
    for (const key of Object.keys(value as Dict)) {
      const given = known.has(key) ? undefined : (value as Dict)[key];
      if (given === undefined) continue;
      const encoded = others?.(given, run);
      if (encoded instanceof Misfit) return encoded.at(ANY_KEY);
      if (others) put(result as Dict, key, encoded);
      else run.strays++;
    }
    return result;
  };
}

export const object: Maker = ({ keys, children, rest }, encoderOf) => {
  const fields = children.map((node, index): [string, Node, boolean] => [
    keys[index] as string,
    node,
    isOptional(node, "output"),
  ]);
  const encode = fieldsEncoder(fields, encoderOf);
  if (!rest || isWriteOnly(rest)) return encode;
  return withOthers(encode, keys, rest.kind === "never" ? undefined : encoderOf(rest));
};

export const record: Maker = (node, encoderOf) => {
  const [keyNode, valueNode] = node.children as [Node, Node];
  const isLoose = node.def.mode === "loose";
  const names = listedValues(keyNode)?.map(String);
  if (names) {
    const mayBeAbsent =
      node.def.partial || keyNode.internals?.values === undefined || isOptional(valueNode, "output", true);
    const encode = fieldsEncoder(
      names.map((name) => [name, valueNode, mayBeAbsent]),
      encoderOf,
    );
    return withOthers(encode, names, isLoose ? (value) => value : undefined);
  }
  const [encodeKey, encodeValue] = [encoderOf(keyNode), encoderOf(valueNode)];
  return (value, run) => {
    const result: Dict = {};
    for (const [key, given] of Object.entries(value as Dict)) {
      if (given === undefined) continue;
      let name = encodeKey(key, run);
      if (name instanceof Misfit && String(Number(key)) === key) name = encodeKey(Number(key), run);
      if (name instanceof Misfit && !isLoose) return new Misfit(`has a key that ${name.problem}`);
      const encoded = name instanceof Misfit ? given : encodeValue(given, run);
      if (encoded instanceof Misfit) return encoded.at(ANY_KEY);
      put(result, typeof name === "string" ? name : key, encoded);
    }
    return result;
  };
};

export const list: Maker = (node, encoderOf) => {
  const [items, rest] = node.kind === "tuple" ? [node.children, node.rest] : [[], node.inner];
  const [first, others] = [items.map(encoderOf), rest && encoderOf(rest)];
  const shortest = items.findLastIndex((item) => !isOptional(item, "output")) + 1;
  return (value, run) => {
    const given = value as unknown[];
    const result: unknown[] = [];
    let { length } = given;
    while (length > shortest && length <= first.length && given[length - 1] === undefined) length--;
    for (let index = 0; index < length || index < shortest; index++) {
      const encode = first[index] ?? others;
      let encoded = encode ? encode(given[index], run) : new Misfit("is one item too many");
      // JSON has no gaps in a list, and writes null there.
      if (encoded === undefined && encode?.(null, run) instanceof Misfit) encoded = new Misfit("is missing");
      if (encoded instanceof Misfit) return encoded.at(index);
      result.push(encoded);
    }
    return result;
  };
};
