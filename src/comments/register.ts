// Joins the entries that describe one thing, and gives each thing to the spec.
import { isDeepStrictEqual } from "node:util";
import { FIELDS } from "../core/collect/fields.js";
import type { APISpec } from "../core/spec.js";
import type { TagObject } from "../openapi/document-types.js";
import type { ParameterIn } from "../openapi/path-types.js";
import { COMPONENT_NAME, type ComponentKind } from "../openapi/sections.js";
import { type Release, releaseOf } from "../openapi/version.js";
import { type Finding, warning } from "../support/diagnostics.js";
import { append, type Dict, isDict, isExtension } from "../support/dict.js";
import { messageOf } from "../support/errors.js";
import { describePath, toPointer, valueAt } from "../support/pointer.js";
import { placeOf } from "./blocks.js";
import type { Entry } from "./entries.js";
import { join } from "./join.js";
import { tidy } from "./tidy.js";

const PATH_FIELDS = new Set(["$ref", "summary", "description", "servers", "parameters"]);

const isInPathItem = ({ path: [section, name = ""] }: Entry): boolean =>
  section === "webhooks" || (section === "paths" && !isExtension(name));

export function addEntries(spec: APISpec, entries: Entry[]): void {
  const groups = new Map<unknown, Entry[]>();
  // The spec joins tags itself.
  for (const entry of entries) append(groups, entry.path[0] === "tags" ? entry : toPointer(entry.path), entry);
  // A path's short forms read the top-level fields and the components.
  const rank = ([first]: Entry[]): number => (isInPathItem(first as Entry) ? 2 : first?.kind ? 1 : 0);
  for (const group of [...groups.values()].sort((a, b) => rank(a) - rank(b))) addGroup(spec, group);
}

/** If the spec refuses the whole, it is tried without each entry, so that one broken comment spoils no other. */
function addGroup(spec: APISpec, group: Entry[]): void {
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
type OnConflict = (entry: Entry, below: string[], problem: string) => void;

/** Gives the spec's reason if it refuses. */
function attempt(spec: APISpec, group: Entry[]): string | undefined {
  // The first of each entry is enough: two comments on one operation usually differ in everything.
  const conflicts = new Map<Entry, { below: string[]; problem: string }>();
  const onConflict: OnConflict = (entry, below, problem) => {
    if (!conflicts.has(entry)) conflicts.set(entry, { below, problem });
  };
  try {
    add(spec, group.at(-1) as Entry, joinEntries(group, releaseOf(spec.openapiVersion), onConflict), onConflict);
  } catch (error) {
    return messageOf(error);
  }
  for (const [entry, { below, problem }] of conflicts) {
    const message = `${describePath([...entry.path, ...below])} ${problem}. Keep one of the two.`;
    report(spec, entry, below, warning("comment-conflict", message));
  }
  return undefined;
}

function joinEntries(group: Entry[], release: Release, onConflict: OnConflict): unknown {
  return group.reduce((joined: unknown, entry, index) => {
    const { path } = entry;
    return join(joined, valueAt(tidy(nest(path, entry.value), release), path), path, (at) => {
      const below = at.slice(path.length);
      const other = group.slice(0, index).findLast(({ value }) => valueAt(value, below) !== undefined) ?? group[0];
      onConflict(entry, below, `replaces what ${placeIn(other as Entry, below)} says`);
    });
  }, undefined);
}

function add(spec: APISpec, entry: Entry, value: unknown, onConflict: OnConflict): void {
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

function placeIn({ block, written }: Entry, below: string[]): string {
  return placeOf(block, [...written, ...below]);
}

function report(spec: APISpec, entry: Entry, below: string[], finding: Finding): void {
  const message = `${placeIn(entry, below)}: ${finding.message}`;
  spec[FIELDS].report({ ...finding, message, pointer: toPointer([...entry.path, ...below]) });
}
