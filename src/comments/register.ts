// Joins the entries that describe one thing, and gives each thing to the spec.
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
import { type CommentEntry, tidy } from "./entries.js";

const PATH_FIELDS = new Set(["$ref", "summary", "description", "servers", "parameters"]);

const isInPathItem = ({ path: [section, name = ""] }: CommentEntry): boolean =>
  section === "webhooks" || (section === "paths" && !isExtension(name));

export function addEntries(spec: APISpec, entries: CommentEntry[]): void {
  const groups = new Map<unknown, CommentEntry[]>();
  // The spec joins tags itself.
  for (const entry of entries) append(groups, entry.path[0] === "tags" ? entry : toPointer(entry.path), entry);
  // A path's short forms read the top-level fields and the components.
  const rank = ([first]: CommentEntry[]): number => (isInPathItem(first as CommentEntry) ? 2 : first?.kind ? 1 : 0);
  for (const group of [...groups.values()].sort((a, b) => rank(a) - rank(b))) addGroup(spec, group);
}

/** If the spec refuses the whole, it is tried without each entry, so that one broken comment spoils no other. */
function addGroup(spec: APISpec, group: CommentEntry[]): void {
  const refusal = attempt(spec, group);
  if (refusal === undefined) return;
  const culprit =
    group.length > 1 &&
    group.findLast(
      (entry) =>
        !attempt(
          spec,
          group.filter((each) => each !== entry),
        ),
    );
  for (const entry of culprit ? [culprit] : group)
    report(spec, entry, [], warning("broken-comment", `${refusal} Until then, it is left out.`));
}

/** Is told the entry that disagrees, and where in it. */
type OnConflict = (entry: CommentEntry, below: string[], problem: string) => void;

/** Gives the spec's reason if it refuses. */
function attempt(spec: APISpec, group: CommentEntry[]): string | undefined {
  // The first of each entry is enough: two comments on one operation usually differ in everything.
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
    return join(joined, valueAt(tidy(nest(path, entry.value), release), path), path, (at) => {
      const below = at.slice(path.length);
      const other = group.slice(0, index).findLast(({ value }) => valueAt(value, below) !== undefined) ?? group[0];
      onConflict(entry, below, `replaces what ${fileAndLineIn(other as CommentEntry, below)} says`);
    });
  }, undefined);
}

function add(spec: APISpec, entry: CommentEntry, value: unknown, onConflict: OnConflict): void {
  const { path, kind } = entry;
  const existing = spec[FIELDS].get(path);
  const lose = (at: string[]): void =>
    onConflict(entry, at.slice(path.length), "is also given by the spec, which wins");
  if (path[0] === "tags") spec.tag(value as TagObject);
  else if (!kind && !isInPathItem(entry)) {
    // Joined twice, so that the spec's values win and its list items also come first.
    const joined = join(existing, join(value, existing, path, lose), path, () => {});
    spec[FIELDS].add(nest(path, joined));
  } else if (existing !== undefined && (kind || path.length > 2)) {
    if (!isDeepStrictEqual(existing, value)) lose(path);
  } else if (kind) addComponent(spec, kind, path, value);
  else addToPathItem(spec, path, value);
}

function addComponent(spec: APISpec, kind: ComponentKind, path: string[], value: unknown): void {
  const id = path.at(-1) as string;
  const isReference = !isDict(value) || value.$ref !== undefined;
  // The methods refuse names that 2.0 allows, and would give a parameter's `$ref` a name.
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

/** The lists whose order means nothing, so that both sides can add to them. */
const SETS = new Set(
  "parameters tags security servers consumes produces schemes required enum allOf anyOf oneOf x-tagGroups".split(" "),
);

/** Where these hold a value, it is a whole: half of one example and half of another make none. */
const VALUES = new Set(["example", "value", "dataValue", "const", "default"]);

/** The keys of these are names, whatever they mean elsewhere. */
const MAPS = new Set<unknown>([
  "properties",
  "responses",
  "schemas",
  "definitions",
  "examples",
  "headers",
  "variables",
]);

/** What tells an item of a list from the others: a parameter's name and location, a server's URL, or all of it. */
function identityOf(item: unknown, list: string): unknown {
  if (!isDict(item)) return item;
  if (list === "parameters" && item.name !== undefined)
    return [item.in === "header" ? String(item.name).toLowerCase() : item.name, item.in];
  return list === "servers" ? item.url : item;
}

/** A value is not joined field by field. Nor is a reference, since what stands beside one is mostly ignored. */
function isWhole(earlier: Dict, later: Dict, path: string[]): boolean {
  if (VALUES.has(path.at(-1) as string) && !MAPS.has(path.at(-2))) return true;
  const isReference = ({ $ref }: Dict): boolean => typeof $ref === "string";
  const isFilled = (each: Dict): boolean => Object.keys(each).length > 0;
  return isReference(earlier) !== isReference(later) && isFilled(earlier) && isFilled(later);
}

/**
 * Joins two descriptions of one thing. Where they disagree, `later` wins, and `onConflict` is told the path.
 * Neither argument changes.
 *
 * @example
 * join({ tags: ["a"], summary: "A" }, { tags: ["b"], summary: "B" }, [], warn); // { tags: ["a", "b"], summary: "B" }
 */
function join(earlier: unknown, later: unknown, path: string[], onConflict: (path: string[]) => void): unknown {
  if (earlier === undefined || earlier === null) return later;
  if (later === undefined || later === null) return earlier;
  const key = path.at(-1) as string;
  if (isDict(earlier) && isDict(later) && !isWhole(earlier, later, path)) {
    const result: Dict = { ...earlier };
    for (const name of Object.keys(later))
      put(result, name, join(own(earlier, name), later[name], [...path, name], onConflict));
    return result;
  }
  // An empty `security` says that none is needed, which the other side denies.
  const isOpen = key === "security" && [earlier, later].some((each) => isDeepStrictEqual(each, []));
  if (Array.isArray(earlier) && Array.isArray(later) && SETS.has(key) && !isOpen) {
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
