// Several `@openapi` comments may describe the same operation, component or field. This file merges those descriptions,
// which are called entries, and registers each result with the spec.
import { isDeepStrictEqual } from "node:util";
import { FIELDS } from "../core/collect/fields.js";
import type { APISpec } from "../core/spec.js";
import type { TagObject } from "../openapi/document-types.js";
import type { ParameterIn } from "../openapi/path-types.js";
import { COMPONENT_NAME, type ComponentKind } from "../openapi/sections.js";
import { type Release, releaseOf } from "../openapi/version.js";
import { type Finding, warning } from "../support/diagnostics.js";
import { append, type Dict, isDict, isExtension, own, put } from "../support/dict.js";
import { messageOf } from "../support/errors.js";
import { describePath, toPointer, valueAt } from "../support/pointer.js";
import { fileAndLineOf } from "./blocks.js";
import { type CommentEntry, normalize } from "./entries.js";

const PATH_FIELDS = new Set(["$ref", "summary", "description", "servers", "parameters"]);

const isInPathItem = ({ path: [section, name = ""] }: CommentEntry): boolean =>
  section === "webhooks" || (section === "paths" && !isExtension(name));

export function addEntries(spec: APISpec, entries: CommentEntry[]): void {
  const groups = new Map<unknown, CommentEntry[]>();
  // Group the entries by their location in the document. Tags are not grouped, because `spec.tag` merges them itself.
  for (const entry of entries) append(groups, entry.path[0] === "tags" ? entry : toPointer(entry.path), entry);
  // Register top-level fields first, then components, then paths. Shorthand in a path, such as `{ schema: "Pet" }`, is
  // expanded with the components and the top-level `consumes` and `produces` that are known at that time.
  const rank = ([first]: CommentEntry[]): number => (isInPathItem(first as CommentEntry) ? 2 : first?.kind ? 1 : 0);
  for (const group of [...groups.values()].sort((a, b) => rank(a) - rank(b))) addGroup(spec, group);
}

/**
 * Merges the entries for one place in the document, such as two comments on the same operation, and registers the
 * result. If the spec rejects it, tries again without each entry in turn, so that one invalid comment does not cause
 * the valid ones to be dropped.
 */
function addGroup(spec: APISpec, group: CommentEntry[]): void {
  const problem = tryAdding(spec, group);
  if (problem === undefined) return;
  const culprit =
    group.length > 1 &&
    group.findLast(
      (entry) =>
        !tryAdding(
          spec,
          group.filter((each) => each !== entry),
        ),
    );
  for (const entry of culprit ? [culprit] : group)
    report(spec, entry, [], warning("broken-comment", `${problem} Until then, it is left out.`));
}

/** Receives an entry that conflicts with another, and the path of the conflicting value within that entry. */
type OnConflict = (entry: CommentEntry, below: string[], problem: string) => void;

/** Merges the entries for one place in the document, and registers the result. Returns the error message on failure. */
function tryAdding(spec: APISpec, group: CommentEntry[]): string | undefined {
  // Keep only the first conflict of each comment: two comments on the same operation often differ in every field.
  const conflicts = new Map<CommentEntry, { below: string[]; problem: string }>();
  const onConflict: OnConflict = (entry, below, problem) => {
    if (!conflicts.has(entry)) conflicts.set(entry, { below, problem });
  };
  try {
    add(spec, group.at(-1) as CommentEntry, joinEntries(group, releaseOf(spec.openapiVersion), onConflict), onConflict);
  } catch (error) {
    return messageOf(error);
  }
  for (const [entry, { below, problem }] of conflicts) {
    const message = `${describePath([...entry.path, ...below])} ${problem}. Keep one of the two.`;
    report(spec, entry, below, warning("comment-conflict", message));
  }
  return undefined;
}

function joinEntries(group: CommentEntry[], release: Release, onConflict: OnConflict): unknown {
  return group.reduce((joined: unknown, entry, index) => {
    const { path } = entry;
    return join(joined, valueAt(normalize(nest(path, entry.value), release), path), path, (at) => {
      const below = at.slice(path.length);
      const other = group.slice(0, index).findLast(({ value }) => valueAt(value, below) !== undefined) ?? group[0];
      onConflict(entry, below, `replaces what ${fileAndLineIn(other as CommentEntry, below)} says`);
    });
  }, undefined);
}

function add(spec: APISpec, entry: CommentEntry, value: unknown, onConflict: OnConflict): void {
  const { path, kind } = entry;
  const existing = spec[FIELDS].get(path);
  const reportOverridden = (at: string[]): void =>
    onConflict(entry, at.slice(path.length), "is also given by the spec, which wins");
  if (path[0] === "tags") spec.tag(value as TagObject);
  else if (!kind && !isInPathItem(entry)) {
    // Merge the comment's `value` with the spec's `existing` value twice. The inner merge lets the spec's values win,
    // and the outer one puts the spec's list items first.
    const joined = join(existing, join(value, existing, path, reportOverridden), path, () => {});
    spec[FIELDS].add(nest(path, joined));
  } else if (existing !== undefined && (kind || path.length > 2)) {
    if (!isDeepStrictEqual(existing, value)) reportOverridden(path);
  } else if (kind) addComponent(spec, kind, path, value);
  else addToPathItem(spec, path, value);
}

function addComponent(spec: APISpec, kind: ComponentKind, path: string[], value: unknown): void {
  const id = path.at(-1) as string;
  const isReference = !isDict(value) || value.$ref !== undefined;
  // Write the component directly into the document in two cases. The `components` methods reject some names that
  // OpenAPI 2.0 allows, and `components.parameter()` would add a `name` next to a `$ref`.
  if (isReference || !COMPONENT_NAME.test(id)) spec[FIELDS].add(nest(path, value));
  else if (kind === "parameter") spec.components.parameter(id, value.in as ParameterIn, value);
  else spec.components[kind](id, value as never);
}

function addToPathItem(spec: APISpec, [section, name = "", key]: string[], value: unknown): void {
  const isField = key !== undefined && (PATH_FIELDS.has(key) || isExtension(key));
  const options = nest(key === undefined ? [] : isField ? [key] : ["operations", key], value);
  if (section === "webhooks") spec.webhook(name, options);
  else spec.path(name, options);
}

function nest(path: string[], value: unknown): Dict {
  return path.reduceRight((inner, key) => ({ [key]: inner }), value) as Dict;
}

function fileAndLineIn({ block, written }: CommentEntry, below: string[]): string {
  return fileAndLineOf(block, [...written, ...below]);
}

function report(spec: APISpec, entry: CommentEntry, below: string[], finding: Finding): void {
  const message = `${fileAndLineIn(entry, below)}: ${finding.message}`;
  spec[FIELDS].report({ ...finding, message, pointer: toPointer([...entry.path, ...below]) });
}

/** Fields whose lists are unordered, so that two lists can be merged by taking the items of both. */
const UNORDERED_LISTS = new Set(
  "parameters tags security servers consumes produces schemes required enum allOf anyOf oneOf x-tagGroups".split(" "),
);

/** Fields that hold literal data, which is replaced and never merged. A mix of two examples would match neither. */
const LITERAL_FIELDS = new Set(["example", "value", "dataValue", "const", "default"]);

/** Fields whose keys are chosen by the user. Inside them, a key such as `default` is a name and not a keyword. */
const NAME_MAPS = new Set<unknown>([
  "properties",
  "responses",
  "schemas",
  "definitions",
  "examples",
  "headers",
  "variables",
]);

/**
 * Returns what identifies an item when lists are merged: a parameter's name and location, a server's URL, or otherwise
 * the whole item.
 */
function identityOf(item: unknown, list: string): unknown {
  if (!isDict(item)) return item;
  if (list === "parameters" && item.name !== undefined)
    return [item.in === "header" ? String(item.name).toLowerCase() : item.name, item.in];
  return list === "servers" ? item.url : item;
}

/**
 * Whether `later` must replace `earlier` instead of being merged with it. That is so for literal data, such as an
 * example. It is also so when only one of the two is a `$ref`, because OpenAPI ignores most fields next to a `$ref`.
 */
function mustReplace(earlier: Dict, later: Dict, path: string[]): boolean {
  if (LITERAL_FIELDS.has(path.at(-1) as string) && !NAME_MAPS.has(path.at(-2))) return true;
  const isReference = ({ $ref }: Dict): boolean => typeof $ref === "string";
  const isFilled = (each: Dict): boolean => Object.keys(each).length > 0;
  return isReference(earlier) !== isReference(later) && isFilled(earlier) && isFilled(later);
}

/**
 * Deep-merges two descriptions of the same object, without modifying either. Where they conflict, `later` wins and
 * `onConflict` is called with the path.
 *
 * @example
 * join({ tags: ["a"], summary: "A" }, { tags: ["b"], summary: "B" }, [], warn); // { tags: ["a", "b"], summary: "B" }
 */
function join(earlier: unknown, later: unknown, path: string[], onConflict: (path: string[]) => void): unknown {
  if (earlier === undefined || earlier === null) return later;
  if (later === undefined || later === null) return earlier;
  const key = path.at(-1) as string;
  if (isDict(earlier) && isDict(later) && !mustReplace(earlier, later, path)) {
    const result: Dict = { ...earlier };
    for (const name of Object.keys(later))
      put(result, name, join(own(earlier, name), later[name], [...path, name], onConflict));
    return result;
  }
  // `security: []` makes an operation public. That conflicts with a non-empty list, so do not merge the two.
  const isPublic = key === "security" && [earlier, later].some((each) => isDeepStrictEqual(each, []));
  if (Array.isArray(earlier) && Array.isArray(later) && UNORDERED_LISTS.has(key) && !isPublic) {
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
