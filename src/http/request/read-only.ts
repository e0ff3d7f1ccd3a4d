// Removes a client's values for `readOnly` fields, such as `admin: true`, before Zod parses the request. Each field then
// gets its default, or stays absent. A required `readOnly` field keeps its value, since Zod would refuse the request.
import { type Dict, isObject, put } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { metaOf, metaThrough } from "../../zod/read/meta.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { holdsSameValue, inputOf, insideOf, isNothing, reaches, type Step, unwrap } from "../../zod/read/unwrap.js";
import { candidatesFor, fieldAt, itemAt, membersOf } from "./members.js";

/** Wraps the parser of `schema`. If the schema has no `readOnly` field, the parser is returned as it is. */
export function ignoringReadOnly<T>(schema: Node, parse: (value: unknown) => T): (value: unknown) => T {
  return holdsReadOnly(schema) ? (value) => parse(withoutReadOnly([schema], value)) : parse;
}

const findsReadOnly: Step = (node) => metaOf(node)?.readOnly === true || insideOf(node);

const holdsReadOnly = perNode((node) => reaches(node, findsReadOnly));

/** `z.union([id, z.null()])` is `readOnly` if `id` is. */
function isReadOnly(field: Node, depth = 0): boolean {
  const { readOnly } = metaThrough(field);
  if (readOnly !== undefined || depth > 16) return readOnly === true;
  const { kind, children } = unwrap(field, "input");
  const members = children.filter((member) => !isNothing(member));
  const isMarked = (member: Node): boolean => isReadOnly(member, depth + 1);
  if (kind === "intersection") return members.some(isMarked);
  return kind === "union" && members.length > 0 && members.every(isMarked);
}

const isIgnored = perNode((field) => holdsReadOnly(field) && isReadOnly(field) && isOptional(field, "input"));

const inputMembersOf = perNode((root) => membersOf(root, (pipe) => [inputOf(pipe)]));

const findsPreprocess: Step = (node) =>
  (node.kind === "pipe" && node.inner.kind === "transform") || (holdsSameValue(node) && node.children);

const isPreprocessed = perNode((node) => reaches(node, findsPreprocess));

/** The value itself is never changed. An object is copied if something in it is removed. */
function withoutReadOnly(given: (Node | undefined)[], value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const schemas = given.filter((node) => node !== undefined);
  if (!schemas.some(holdsReadOnly)) return value;
  const members = [...new Set(schemas.flatMap(inputMembersOf))];
  if (!isObject(value)) {
    const schemasAt = (index: number): (Node | undefined)[] => members.map((node) => itemAt(node, index));
    return (value as unknown[]).map((item, index) => withoutReadOnly(schemasAt(index), item));
  }
  // A preprocess may change the tags, so what was sent does not show which member will get the object.
  const candidates = schemas.some(isPreprocessed) ? members : candidatesFor(value, members);
  const fieldsAt = (key: string): Node[] => candidates.flatMap((node) => fieldAt(node, key) ?? []);
  const keys = Object.keys(value);
  const kept = keys.filter((key) => !fieldsAt(key).some(isIgnored));
  // Without a `readOnly` tag, the object may belong to another member, whose fields must then be removed too.
  if (kept.length < keys.length)
    return withoutReadOnly(
      schemas,
      copyOf(value, kept, (key) => value[key]),
    );
  const parts = new Map(keys.map((key) => [key, withoutReadOnly(fieldsAt(key), value[key])]));
  return keys.every((key) => parts.get(key) === value[key]) ? value : copyOf(value, keys, (key) => parts.get(key));
}

/** The copy keeps the prototype, since the object of a form must not inherit `constructor` or `toString`. */
function copyOf(original: Dict, keys: string[], valueAt: (key: string) => unknown): Dict {
  const copy: Dict = Object.create(Object.getPrototypeOf(original));
  for (const key of keys) put(copy, key, valueAt(key));
  return copy;
}
