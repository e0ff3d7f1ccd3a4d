// Keeps a client's values for `readOnly` fields, such as `admin: true`, from the handler. The request is parsed by a
// private copy of its schema, in which each object drops those values first. The field then gets its default, or stays
// absent. A required `readOnly` field keeps its value, since Zod would otherwise refuse every request.
import { type Dict, isObject, pick, put } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaOf, metaThrough } from "../../zod/read/meta.js";
import { type Node, perNode } from "../../zod/read/node.js";
import {
  inputOf,
  insideOf,
  isAnything,
  isNothing,
  keepsOtherKeys,
  reaches,
  type Step,
  unwrap,
} from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import { candidatesFor, fieldAt, itemAt, membersOf } from "./members.js";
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
  const hasKeys = node.kind === "object" || node.kind === "record" || node.kind === "intersection";
  const drop: Drop | undefined = hasKeys ? (value) => withoutReadOnly(inputMembersOf(node), value) : undefined;
  return "_zod" in source ? zod4Copy(source as Zod4, def, drop) : zod3Copy(source as Zod3, def, drop);
});

type Drop = (value: unknown) => unknown;

/**
 * Copies a Zod 4 schema, and makes the copy call `drop` on each value before parsing. The copy gets its own
 * constructor, so that it still calls `drop` after `bounded` has copied it again to limit its errors.
 */
function zod4Copy(schema: Zod4, def: Dict, drop: Drop | undefined): Zod4 {
  function construct(given: Dict): Zod4 {
    const copy = new schema._zod.constr(given);
    const { run } = copy._zod;
    if (drop) copy._zod.run = (payload, context) => run({ ...payload, value: drop(payload.value) }, context);
    Object.assign(copy._zod, { parent: schema, constr: construct });
    return copy;
  }
  return construct(def);
}

function zod3Copy(schema: Zod3, def: Dict, drop: Drop = (value) => value): Zod3 {
  const Copy = class extends schema.constructor {
    override _parse({ data, path, parent }: Parameters<Zod3["_parse"]>[0]): unknown {
      return super._parse({ data: drop(data), path, parent });
    }
  };
  return new Copy(def);
}

/** For each object, the results of `dropUncached` by its list of schemas. The list's first schema holds the cache. */
const resultsOf = perNode(() => new WeakMap<object, Map<string, unknown>>());

/**
 * Returns `value` without the keys that `members` mark `readOnly`. The given value is never changed.
 *
 * Results are cached for two reasons. Zod recognises an object that it has already parsed in a recursive union only by
 * identity. And a recursive intersection would otherwise search its whole subtree again at every level.
 */
function withoutReadOnly(members: Node[], value: unknown): unknown {
  const [first] = members;
  if (!first || typeof value !== "object" || value === null) return value;
  const key = members.map(({ index }) => index).join();
  const results = resultsOf(first);
  const result = results.get(value)?.get(key) ?? dropUncached(members, value);
  // If a single schema has dropped nothing, it looks again next time, since a `z.preprocess` may change the object.
  if (result !== value || members.length > 1) results.set(value, (results.get(value) ?? new Map()).set(key, result));
  return result;
}

function dropUncached(members: Node[], value: object): unknown {
  const candidates = isObject(value) ? candidatesFor(value, members, withoutOwnReadOnly) : members;
  const schemasAt = (key: string): Node[] => {
    // A member that seems to reject the value may accept it after all, through `z.preprocess` or `.catch()`. So its
    // `readOnly` fields still count, unless a likelier member has a field of the same name.
    const holders = candidates.some((node) => node.field(key)) ? candidates : members;
    return holders.flatMap((node) =>
      isAnything(node) ? node : ((isObject(value) ? schemaOfKey(node, key) : itemAt(node, +key)) ?? []),
    );
  };
  let copy: Dict | undefined;
  for (const [key, part] of Object.entries(value)) {
    const schemas = schemasAt(key);
    const isDropped = isObject(value) && schemas.some(isIgnored);
    // A nested schema drops its own `readOnly` values when Zod reaches it. This function recurses only if several
    // schemas share the key, as in an intersection, where another member would keep those values.
    const isShared = schemas.length > 1 && typeof part === "object" && part !== null && schemas.some(holdsReadOnly);
    const kept = isShared && !isDropped ? withoutReadOnly(allMembersOf(schemas), part) : part;
    if (!isDropped && Object.is(kept, part)) continue;
    copy ??= shallowCopyOf(value);
    if (isDropped) delete copy[key];
    else put(copy, key, kept);
  }
  return copy ?? value;
}

const allMembersOf = (schemas: Node[]): Node[] =>
  [...new Set(schemas.flatMap(inputMembersOf))].sort((one, other) => one.index - other.index);

/** The fields of a record whose keys are listed. Those of `z.partialRecord()` are optional. */
const fieldsOfRecord = perNode((record) => fieldsOf(record, "input")?.fields);

const schemaOfKey = (node: Node, key: string): Node | undefined =>
  (node.kind === "record" && fieldsOfRecord(node)?.get(key)) || fieldAt(node, key);

const ignoredKeysOf = perNode(({ keys, children }) => keys.filter((_, at) => isIgnored(children[at] as Node)));

/**
 * Returns the object as one member will parse it. Otherwise a client could rule that member out by sending an invalid
 * value for one of its `readOnly` fields, and the member's other `readOnly` fields would not be dropped.
 */
function withoutOwnReadOnly(value: Dict, member: Node): Dict {
  const sent = ignoredKeysOf(member).filter((key) => value[key] !== undefined);
  return sent.length > 0 ? pick(value, (key) => !sent.includes(key)) : value;
}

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
  const { kind, children } = unwrap(field, "input");
  const members = children.filter((member) => !isNothing(member));
  const isMarked = (member: Node): boolean => isReadOnly(member, depth + 1);
  if (kind === "intersection") return members.some(isMarked);
  return kind === "union" && members.length > 0 && members.every(isMarked);
}

const keepsUnnamed: Step = (node) => isAnything(node) || keepsOtherKeys(node) || insideOf(node);

const namesAllFields = (node: Node): boolean => containersOf([node]).length > 0 && !reaches(node, keepsUnnamed);
