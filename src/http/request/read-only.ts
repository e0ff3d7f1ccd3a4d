// Keeps a client's values for `readOnly` fields, such as `admin: true`, from the handler. The request is parsed by a
// private copy of its schema, in which each object drops those values first. The field then gets its default, or stays
// absent. A required `readOnly` field keeps its value, since Zod would otherwise refuse every request.

import { type Dict, isObject, put } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { joinsLeaves } from "../../zod/read/fits.js";
import { metaOf, metaThrough } from "../../zod/read/meta.js";
import { type Node, perNode, WRAPPERS } from "../../zod/read/node.js";
import {
  inputOf,
  insideOf,
  isAnything,
  isCodec,
  isNothing,
  keepsOtherKeys,
  reaches,
  type Step,
} from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import { fieldAt, itemAt, mayMatch, membersOf } from "./members.js";
import { copyOfDef, defOf, type Zod3, type Zod4 } from "./schema-copy.js";

/**
 * Returns the schema to parse a client's value with: a copy that drops `readOnly` values, or the original if it has no
 * such field.
 */
export const ignoringReadOnly: (node: Node) => object = perNode((node) => {
  const source = node.source as object;
  if (!holdsReadOnly(node)) return source;
  const original = defOf(source);
  const def = copyOfDef(original, (inner) => ignoringReadOnly(node.reader.read(inner)));
  // In `a.pipe(b)`, `b` keeps its `readOnly` values if `a` strips unknown keys. Such a value can then come only from
  // the app's transform, and not from the client.
  if (node.kind === "pipe" && "out" in original && namesAllFields(node.inner)) def.out = original.out;
  const drop = dropperOf(node);
  // A default is the app's own value, so the original schema parses it, and its `readOnly` fields stay.
  const hasDefault = node.kind === "default" || node.kind === "prefault";
  return "_zod" in source
    ? zod4Copy(source as Zod4, def, drop, hasDefault)
    : zod3Copy(source as Zod3, def, drop, hasDefault);
});

type Drop = (value: unknown) => unknown;

/**
 * Copies a Zod 4 schema, and makes the copy call `drop` on each value before parsing. The copy gets its own
 * constructor, so that it still calls `drop` after `bounded` has copied it again to limit its errors.
 */
function zod4Copy(schema: Zod4, def: Dict, drop: Drop | undefined, hasDefault: boolean): Zod4 {
  function construct(given: Dict): Zod4 {
    const copy = new schema._zod.constr(given);
    const { run } = copy._zod;
    if (drop) copy._zod.run = (payload, context) => run({ ...payload, value: drop(payload.value) }, context);
    if (hasDefault)
      copy._zod.run = (payload, context) => (payload.value === undefined ? schema._zod.run : run)(payload, context);
    Object.assign(copy._zod, { parent: schema, constr: construct });
    return copy;
  }
  return construct(def);
}

function zod3Copy(schema: Zod3, def: Dict, drop: Drop | undefined, hasDefault: boolean): Zod3 {
  const Copy = class extends schema.constructor {
    override _parse({ data, path, parent }: Parameters<Zod3["_parse"]>[0]): unknown {
      if (hasDefault && data === undefined) return schema._parse({ data, path, parent });
      return super._parse({ data: drop ? drop(data) : data, path, parent });
    }
  };
  return new Copy(def);
}

/** Returns the function that drops a client's values before `node` parses them, if `node` needs one. */
function dropperOf(node: Node): Drop | undefined {
  if (node.kind === "object" || node.kind === "record") return (value) => withoutOwnFields(node, value);
  if (node.kind !== "intersection") return undefined;
  const [left, right] = node.children as [Node, Node];
  return (value) => withoutSharedFields(inputMembersOf(left), inputMembersOf(right), value);
}

/** Zod recognises an object that it has already parsed in a recursive union only by identity, so each copy is kept. */
const ownResultsOf = perNode(() => new WeakMap<object, Dict>());

/** Returns `value` without the keys that an object or a record marks `readOnly`. The given value is never changed. */
function withoutOwnFields(node: Node, value: unknown): unknown {
  if (!isObject(value)) return value;
  let copy = ownResultsOf(node).get(value);
  if (copy) return copy;
  for (const key of Object.keys(value)) {
    const field = schemaOfKey(node, key);
    if (!field || !isIgnored(field)) continue;
    copy ??= shallowCopyOf(value);
    delete copy[key];
  }
  if (copy) ownResultsOf(node).set(value, copy);
  return copy ?? value;
}

/** The results of `withoutSharedFields` for each object, by the two lists of schemas. The first schema holds the cache. */
const sharedResultsOf = perNode(() => new WeakMap<object, Map<string, unknown>>());

/**
 * Drops the `readOnly` values that one side of an intersection would keep although the other side drops them. In
 * `User.and(z.looseObject({}))`, for example, the loose object would keep `admin`. `left` and `right` list the schemas
 * that may parse the value on each side.
 *
 * Results are cached, because a recursive intersection would otherwise search its whole subtree again at every level.
 */
function withoutSharedFields(left: Node[], right: Node[], value: unknown): unknown {
  const [first] = left;
  if (!first || typeof value !== "object" || value === null) return value;
  const results = sharedResultsOf(first).get(value) ?? new Map<string, unknown>();
  const id = [left, right].map((side) => side.map(({ index }) => index)).join("&");
  if (results.has(id)) return results.get(id);

  const likely = [likelyMembers(left, value), likelyMembers(right, value)];
  let copy: Dict | undefined;
  for (const [key, part] of Object.entries(value)) {
    // A member that seems to reject the value may accept it after all, through `z.preprocess` or `.catch()`. So it
    // still counts, unless a likelier member has a field of this name.
    const sides = likely.some((side) => side.some((node) => node.field(key))) ? likely : [left, right];
    const [onLeft = [], onRight = []] = sides.map((side) => schemasAt(side, value, key));
    // If only one side keeps a key, that side's own objects drop what they must when Zod reaches them.
    if (onLeft.length === 0 || onRight.length === 0) continue;
    const schemas = [...onLeft, ...onRight];
    if (!schemas.some(holdsReadOnly)) continue;
    const isDropped = isObject(value) && schemas.some(isIgnored);
    const kept = isDropped ? undefined : withoutSharedFields(allMembersOf(onLeft), allMembersOf(onRight), part);
    if (!isDropped && Object.is(kept, part)) continue;
    copy ??= shallowCopyOf(value);
    if (isDropped) delete copy[key];
    else put(copy, key, kept);
  }
  sharedResultsOf(first).set(value, results.set(id, copy ?? value));
  return copy ?? value;
}

/** Filters out the members of one side that seem to reject `value`, unless all of them do. */
function likelyMembers(members: Node[], value: object): Node[] {
  if (members.length < 2 || !isObject(value)) return members;
  // Each member is judged without its `readOnly` values, so that a client cannot rule it out by sending a wrong one.
  const likely = members.filter(
    (node) => node.kind !== "object" || mayMatch(node, withoutOwnFields(node, value) as Dict),
  );
  return likely.some((node) => containersOf([node]).length > 0) ? likely : members;
}

/** Lists the schemas that these members apply to one key of `value`. */
const schemasAt = (members: Node[], value: object, key: string): Node[] =>
  members.flatMap((node) =>
    keepsEverything(node) ? node : ((isObject(value) ? schemaOfKey(node, key) : itemAt(node, +key)) ?? []),
  );

const keepsEverything = (node: Node): boolean =>
  isAnything(node) || node.kind === "custom" || node.kind === "transform";

const allMembersOf = (schemas: Node[]): Node[] =>
  [...new Set(schemas.flatMap(inputMembersOf))].sort((one, other) => one.index - other.index);

/** The fields of a record whose keys are listed. Those of `z.partialRecord()` are optional. */
const fieldsOfRecord = perNode((record) => fieldsOf(record, "input")?.fields);

const schemaOfKey = (node: Node, key: string): Node | undefined =>
  (node.kind === "record" && fieldsOfRecord(node)?.get(key)) || fieldAt(node, key);

/**
 * The copy keeps the prototype, because the object of a parsed form is made without `constructor` or `toString`, which
 * Zod would take for fields.
 */
const shallowCopyOf = (value: object): Dict =>
  Object.assign(Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value)), value);

const inputMembersOf = perNode((root) => membersOf(root, (pipe) => [inputOf(pipe)]));

const findsReadOnly: Step = (node) => metaOf(node)?.readOnly === true || insideOf(node);

const holdsReadOnly = perNode((node) => reaches(node, findsReadOnly));

const isIgnored = perNode((field) => holdsReadOnly(field) && isReadOnly(field) && isOptional(field, "input"));

/**
 * Says whether a field is marked `readOnly`. A nullable union such as `z.union([id, z.null()])` counts if `id` is
 * marked.
 */
function isReadOnly(field: Node, depth = 0): boolean {
  const { readOnly } = metaThrough(field);
  if (readOnly !== undefined || depth > 16) return readOnly === true;
  const { kind, children } = field;
  const isMarked = (member: Node): boolean => isReadOnly(member, depth + 1);
  if (WRAPPERS.has(kind)) return isMarked(field.inner);
  if (kind === "pipe") {
    // For a pipe such as `z.string().trim().pipe(Id)`, the document shows the metadata of both schemas.
    const showsBoth = joinsLeaves(field) && !field.inner.def.coerce && !isCodec(field);
    return (showsBoth ? children : [inputOf(field)]).some(isMarked);
  }
  const members = children.filter((member) => !isNothing(member));
  if (kind === "intersection") return members.some(isMarked);
  return kind === "union" && members.length > 0 && members.every(isMarked);
}

const keepsUnnamed: Step = (node) => isAnything(node) || keepsOtherKeys(node) || insideOf(node);

const namesAllFields = (node: Node): boolean => containersOf([node]).length > 0 && !reaches(node, keepsUnnamed);
