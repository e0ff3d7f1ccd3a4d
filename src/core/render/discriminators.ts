// Keeps discriminators correct when components are renamed. Without a `mapping`, OpenAPI reads the discriminator's
// value as the name of a component: a member of the `oneOf`, or a schema that extends the parent through `allOf`. If
// that component is renamed, such as from `Dog` to `DogInput`, a `mapping` entry must be added for it.

import { refTo } from "../../openapi/sections.js";
import type { Release } from "../../openapi/version.js";
import { info, warning } from "../../support/diagnostics.js";
import { append, type Dict, isDict, put } from "../../support/dict.js";
import type { Component } from "./converter.js";
import {
  holds,
  membersOf,
  report,
  requiresProperty,
  schemaOf,
  schemasIn,
  selectablePieces,
  type Targets,
  targetsOf,
  withAncestors,
} from "./family.js";
import type { ComponentPiece, Discriminator, Reference } from "./pieces.js";
import type { Renderer } from "./walk.js";

/** Maps each schema's name to the components that extend that schema directly. */
function childrenOf(renderer: Renderer, targets: Targets): Map<string, Component[]> {
  const children = new Map<string, Component[]>();
  for (const { body, component } of renderer.pieces) {
    const members = schemasIn([body]);
    for (const member of members) {
      members.push(...schemasIn(member.allOf));
      const parent = member !== body && targets.get(member);
      if (parent) append(children, parent.component.name, component);
    }
  }
  return children;
}

/**
 * Returns the component that a union's member refers to. Before OpenAPI 3.1, a `$ref` with other keywords beside it is
 * written as `{ allOf: [{ $ref }], ... }`, so that form is recognized too.
 */
function targetOf(member: Dict, targets: Targets): ComponentPiece | undefined {
  const [only, another] = schemasIn(member.allOf);
  return targets.get(member) ?? (another || member.properties ? undefined : targets.get(only));
}

/**
 * Finds the subtypes or union members that each discriminator can select, and renders them in the same direction (input
 * or output) as the discriminator. The loop repeats, because they may have discriminators of their own.
 */
export function followTags(renderer: Renderer): void {
  for (;;) {
    const fresh = renderer.discriminators.filter(({ named }) => !named);
    if (fresh.length === 0) return;
    const targets = targetsOf(renderer);
    const children = childrenOf(renderer, targets);
    for (const each of fresh) {
      const { piece, side, inRoute } = each;
      const schema = schemaOf(each, renderer);
      const members = membersOf(schema).flatMap((member) => targetOf(member, targets)?.component ?? []);
      const parent = piece.body === schema && !schema.oneOf && !schema.anyOf && piece.component;
      const family = new Set(parent ? [parent] : members);
      if (parent) for (const { name } of family) for (const child of children.get(name) ?? []) family.add(child);
      each.named = [...family].sort((a, b) => Number(a.name > b.name) || -Number(a.name < b.name));
      for (const component of each.named) {
        const target = renderer.request(component, side, inRoute);
        if (renderer.release >= 3) piece.references.push({ holder: {}, key: "", target, written: undefined });
      }
    }
    renderer.drain();
    if (renderer.release >= 3) for (const each of fresh) releaseWrittenRefs(each, renderer);
  }
}

/**
 * Allows a `$ref` that the user wrote to be rewritten, if it links a discriminator's schema and its subtypes or
 * members. Other such references are kept as written. For example, `DogInput` must extend `PetInput`, even if the user
 * wrote a `$ref` to `Pet`.
 */
function releaseWrittenRefs({ piece, side, named = [] }: Discriminator, { sides, release }: Renderer): void {
  const family = new Set(named);
  for (const { references } of [piece, ...named.flatMap((component) => sides.get(component)?.[side] ?? [])]) {
    for (const { holder, key, target, written } of references) {
      const isWhole = written && holder[key] === refTo("schema", release, written.name);
      if (isWhole && target && family.has(target.component)) written.isKept = false;
    }
  }
}

/** Adds `mapping` entries for renamed components, and reports the discriminators that cannot work. */
export function finishDiscriminators(renderer: Renderer): void {
  if (renderer.discriminators.length === 0) return;
  const { release } = renderer;
  const targets = targetsOf(renderer);
  const byHolder = new Map<unknown, Reference[]>();
  for (const { references } of new Set(renderer.discriminators.map(({ piece }) => piece))) {
    for (const reference of references) if (reference.key !== "$ref") append(byHolder, reference.holder, reference);
  }
  for (const each of renderer.discriminators) {
    const schema = schemaOf(each, renderer);
    const { discriminator } = schema;
    const warn = (message: string): void => report(each, warning("discriminator", message));
    const propertyProblem = checkProperty(schema, release, targets);
    if (propertyProblem) warn(propertyProblem);
    for (const name of unrelatedTargets(schema, byHolder, targets)) {
      const problem = `The mapping leads to "${name}", which neither extends this schema nor is one of its members`;
      warn(`${problem}. Register it with "extends", or remove the entry.`);
    }
    if (leadsNowhere(each, schema, renderer)) report(each, NO_SUBTYPE);

    const pieces = selectablePieces(each, renderer);
    // Skip the subtypes that were registered with `extends`, and their parent. `mapTags` has already mapped their
    // discriminator values, so they need no `mapping` entry under their component names.
    const owner = membersOf(schema).length > 0 ? "" : (each.piece.component?.name ?? "");
    const others = pieces.filter(({ tags }) => !tags?.has(owner));
    const named = others.length < pieces.length ? others.filter((piece) => piece !== each.piece) : pieces;
    // `group.name` is the final name. It is empty if this input or output version is not in the document.
    const renamed = named.find(({ group: { name }, component }) => name !== component.name && (name || release < 3));
    if (renamed && isDict(discriminator)) addMapping(discriminator, named);
    else if (renamed) {
      const problem = `"${renamed.component.name}" differs between requests and responses, and 2.0 cannot map its tag`;
      warn(`${problem}. Use the same schema for both, or raise openapiVersion.`);
    }
  }
}

const NO_SUBTYPE = info(
  "no-subtype",
  "No schema extends this one, so its discriminator has no subtype to select. " +
    'Register each subtype with the "extends" option.',
);

function leadsNowhere({ piece, named = [] }: Discriminator, schema: Dict, { writer }: Renderer): boolean {
  const { component } = piece;
  if (!component || named.length !== 1 || named[0] !== component) return false;
  const { mapping = {}, defaultMapping } = isDict(schema.discriminator) ? schema.discriminator : ({} as Dict);
  return Object.keys(mapping as Dict).length === 0 && !defaultMapping && !writer?.subtypesOf(component).length;
}

function checkProperty(schema: Dict, release: Release, targets: Targets): string | undefined {
  const { discriminator } = schema;
  const property = isDict(discriminator) ? discriminator.propertyName : discriminator;
  if (typeof property !== "string" || (isDict(discriminator) && "defaultMapping" in discriminator)) return undefined;
  const declares = ({ properties }: Dict): boolean => isDict(properties) && Object.hasOwn(properties, property);
  if (!holds(schema, declares, targets)) {
    return `The schema has no property "${property}", which its discriminator names. Add it, or correct the name.`;
  }
  if (release === 3 || release === 3.1 || requiresProperty(schema, property, targets)) return undefined;
  return `The property "${property}" may be absent. Make it required, or in 3.2 give a defaultMapping.`;
}

/** Returns the names of the schemas in a mapping that are neither subtypes nor members of this schema. */
function unrelatedTargets(schema: Dict, byHolder: Map<unknown, Reference[]>, targets: Targets): Set<string> {
  const { discriminator } = schema;
  const names = new Set<string>();
  if (!isDict(discriminator)) return names;
  const mapped = [discriminator, discriminator.mapping].flatMap((holder) => byHolder.get(holder) ?? []);
  if (mapped.length === 0) return names;
  const relatives = withAncestors(schema, targets, membersOf);
  // A `$ref` to another file cannot be inspected, so its target is assumed to be related.
  const isUnseen = (each: Dict): boolean => each.$ref !== undefined && !targets.get(each);
  if ([...relatives].some(isUnseen)) return names;
  for (const { target } of mapped) {
    const isRelated = [...withAncestors(target?.body, targets)].some((each) => relatives.has(each) || isUnseen(each));
    if (target && !isRelated) names.add(target.group.name);
  }
  return names;
}

function addMapping(discriminator: Dict, named: ComponentPiece[]): void {
  const mapping = isDict(discriminator.mapping) ? discriminator.mapping : {};
  const mapped = new Set([...Object.values(mapping), discriminator.defaultMapping]);
  for (const { component, group } of named) {
    const isMapped = Object.hasOwn(mapping, component.name) || mapped.has(group.ref) || mapped.has(group.name);
    if (!isMapped) put(mapping, component.name, group.ref);
  }
  discriminator.mapping = mapping;
}
