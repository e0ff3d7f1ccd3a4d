// Describes objects, records, arrays and tuples in one common form, for choosing the member of a union.
import { type Dict, own } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { isFile } from "../../zod/read/media-types.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { isAnything, keepsOtherKeys, listedValues, unwrap } from "../../zod/read/unwrap.js";
import { containersOf, isWriteOnly, mayBeWriteOnly } from "../../zod/read/write-only.js";

/** Returns the schema that describes the output, without wrappers such as `.optional()` and without pipes. */
export const unwrapped = perNode((schema) => unwrap(schema, "output"));

/** Lists the members of a union, with nested unions flattened. A schema that is not a union is its own only member. */
export const flatMembersOf = perNode((schema): Node[] => {
  const isSplit = (node: Node): boolean => unwrapped(node).kind === "union" && !isWriteOnly(node);
  const all = new Set([schema]);
  for (const node of all) if (isSplit(node)) for (const member of unwrapped(node).children) all.add(member);
  return [...all].filter((node) => !isSplit(node));
});

/** Says whether a schema can send its value with no keys stripped, as `z.any()` and a transform do. */
export const isUnchecked = perNode((schema) =>
  flatMembersOf(schema)
    .map(unwrapped)
    .some((node) => node.kind === "transform" || isAnything(node) || (node.kind === "custom" && !isFile(node))),
);

/**
 * Says whether a field is sent as `null` when it is `undefined`. That is so for a `z.unknown()` that the document
 * requires.
 */
export const isSentAsNull = perNode((field) => isUnchecked(field) && !isOptional(field, "output"));

/** The schemas of the parts of an object, a record, an array or a tuple. */
export interface Shape {
  readonly isList: boolean;
  /** The fields that the schema names, or a tuple's items by their index. */
  readonly fields: ReadonlyMap<string, Node>;
  /** The keys among `fields` that cannot be `undefined` in a response. */
  readonly required: ReadonlySet<string>;
  /** The schema of every field or item that `fields` does not list. If there is none, other keys are stripped. */
  readonly rest: Node | undefined;
}

function restOf(node: Node): Node | undefined {
  if (node.kind === "array") return node.inner;
  if (node.kind === "record") return listedValues(node.inner) ? undefined : node.children[1];
  return node.rest?.kind === "never" ? undefined : node.rest;
}

/**
 * Returns the `Shape` of an object, a record, an array or a tuple, or `undefined` for any other schema. An intersection
 * has the fields of both its members.
 */
export const shapeOf: (node: Node) => Shape | undefined = perNode((node) => {
  if (!/^(?:object|record|array|tuple|intersection)$/.test(node.kind)) return undefined;
  const containers = containersOf([node]);
  const [first] = containers;
  if (!first) return undefined;
  const isList = first.kind === "array" || first.kind === "tuple";
  const items = first.kind === "tuple" ? first.children : [];
  const fields = new Map(isList ? Object.entries(items) : fieldsOf(node, "output")?.fields);
  const isRequired = (field: Node): boolean =>
    !isOptional(field, "output") && !mayBeWriteOnly(field) && !isUnchecked(field);
  // No key of a record counts as required, because releases of Zod differ on that.
  const required = node.kind === "record" ? [] : [...fields].filter(([, field]) => isRequired(field));
  const rest = restOf((!isList && containers.find(keepsOtherKeys)) || first);
  return { isList, fields, required: new Set(required.map(([key]) => key)), rest };
});

/** Reads a field as the encoder does: from the value or a getter of its class, but never from `Object.prototype`. */
export const fieldOf = (value: object, key: string): unknown =>
  key in Object.prototype ? own(value as Dict, key) : (value as Dict)[key];

export function hasRequiredFields({ required }: Shape, value: object): boolean {
  for (const key of required) if (fieldOf(value, key) === undefined) return false;
  return true;
}

/** A cache of results by schema and object. It lives for one response, so that each result is computed only once. */
export class ResultCache<T> {
  readonly #bySchema = new Map<object, Map<object, T>>();
  readonly #inCycle: T;

  /**
   * `inCycle` is the result for a circular value: an object that is reached again while its own result is being
   * computed.
   */
  constructor(inCycle: T) {
    this.#inCycle = inCycle;
  }

  get(schema: object, value: object, workOut: () => T): T {
    let answers = this.#bySchema.get(schema);
    if (!answers) {
      answers = new Map();
      this.#bySchema.set(schema, answers);
    }
    let answer = answers.get(value);
    if (answer === undefined) {
      answers.set(value, this.#inCycle);
      answer = workOut();
      answers.set(value, answer);
    }
    return answer;
  }
}
