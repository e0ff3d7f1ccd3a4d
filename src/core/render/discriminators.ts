// A discriminator's tag, unless its `mapping` lists it, is the name of a component: a member of its `oneOf`, or a
// schema that extends it through `allOf`. When a split renames that component, the mapping must say so.

import { refTo, sectionPath } from "../../openapi/sections.js";
import { warning } from "../../support/diagnostics.js";
import { type Dict, isDict, put } from "../../support/dict.js";
import { append } from "../../support/lists.js";
import { valueAt } from "../../support/pointer.js";
import type { Component } from "./converter.js";
import type { ComponentPiece, Discriminator } from "./pieces.js";
import type { Renderer } from "./walk.js";

const listed = (value: unknown): Dict[] => (Array.isArray(value) ? value.filter(isDict) : []);

/** The piece that each `{ $ref }` leads to. */
function targetsOf({ root, pieces }: Renderer): Map<unknown, ComponentPiece | undefined> {
  const references = [root, ...pieces].flatMap((piece) => piece.references.filter(({ key }) => key === "$ref"));
  return new Map(references.map(({ holder, target }) => [holder, target]));
}

/** By the name of each schema, those that extend it directly. */
function childrenOf(renderer: Renderer, targets: ReturnType<typeof targetsOf>): Map<string, Component[]> {
  const children = new Map<string, Component[]>();
  for (const { body, component } of renderer.pieces) {
    const members = listed([body]);
    for (const member of members) {
      members.push(...listed(member.allOf));
      const parent = member !== body && targets.get(member);
      if (parent) append(children, parent.component.name, component);
    }
  }
  return children;
}

/** Makes each discriminator refer to the components that its tags name, on its own side, and renders those. */
export function followTags(renderer: Renderer): void {
  for (;;) {
    const fresh = renderer.discriminators.filter(({ named }) => !named);
    if (fresh.length === 0) return;
    const targets = targetsOf(renderer);
    const children = childrenOf(renderer, targets);
    for (const each of fresh) {
      const { piece, side } = each;
      const schema = schemaOf(each, renderer);
      const members = listed(schema.oneOf ?? schema.anyOf).flatMap((member) => targets.get(member)?.component ?? []);
      const isParent = "component" in piece && piece.body === schema && !schema.oneOf && !schema.anyOf;
      const family = new Set(isParent ? [piece.component] : members);
      if (isParent) for (const { name } of family) for (const child of children.get(name) ?? []) family.add(child);
      each.named = [...family].sort((a, b) => Number(a.name > b.name) || -Number(a.name < b.name));
      // 2.0 has no mapping, so another side of a child would be of no use.
      for (const component of renderer.release < 3 ? [] : each.named) {
        piece.references.push({ holder: {}, key: "", target: renderer.request(component, side), written: undefined });
      }
    }
    renderer.drain();
  }
}

function schemaOf({ piece, path }: Discriminator, { release }: Renderer): Dict {
  const below = "component" in piece ? path.slice(sectionPath(piece.component.kind, release).length + 1) : path;
  return (valueAt(piece.body, below) ?? {}) as Dict;
}

/** Writes the mappings that settled names call for, and warns of what cannot work. */
export function finishDiscriminators(renderer: Renderer): void {
  if (renderer.discriminators.length === 0) return;
  const targets = targetsOf(renderer);
  for (const each of renderer.discriminators) {
    const schema = schemaOf(each, renderer);
    const warn = (message: string): void => {
      each.piece.findings.push({ finding: warning("discriminator", message), path: [...each.path, "discriminator"] });
    };
    const { discriminator } = schema;
    const property = isDict(discriminator) ? discriminator.propertyName : discriminator;
    const hasDefault = isDict(discriminator) && discriminator.defaultMapping !== undefined;
    if (typeof property === "string" && !hasDefault && !mayHave(schema, property, targets, new Set())) {
      warn(`The schema has no property "${property}" to tell by. Add it, or correct the name.`);
    }
    const named = (each.named ?? []).flatMap((component) => renderer.sides.get(component)?.[each.side] ?? []);
    const renamed = named.find(({ name, component }) => name && name !== component.name);
    if (renamed && isDict(discriminator)) addMapping(discriminator, named, renderer);
    else if (renamed) {
      const problem = `OpenAPI 2.0 cannot map the tag "${renamed.component.name}" to "${renamed.name}"`;
      warn(`${problem}. Make requests and responses alike, or raise openapiVersion.`);
    }
  }
}

function addMapping(discriminator: Dict, named: ComponentPiece[], { release }: Renderer): void {
  const mapping = isDict(discriminator.mapping) ? discriminator.mapping : {};
  const mapped = new Set([...Object.values(mapping), discriminator.defaultMapping]);
  for (const { component, name } of named) {
    const ref = refTo("schema", release, name);
    if (!Object.hasOwn(mapping, component.name) && !mapped.has(ref) && !mapped.has(name))
      put(mapping, component.name, ref);
  }
  discriminator.mapping = mapping;
}

/** Does a schema declare this property? One that cannot be seen into may. */
function mayHave(schema: unknown, name: string, targets: ReturnType<typeof targetsOf>, seen: Set<unknown>): boolean {
  if (!isDict(schema) || seen.has(schema)) return false;
  const has = (inner: unknown): boolean => mayHave(inner, name, targets, new Set(seen).add(schema));
  if (isDict(schema.properties) && Object.hasOwn(schema.properties, name)) return true;
  if (schema.$ref !== undefined && (!targets.get(schema) || has(targets.get(schema)?.body))) return true;
  const choices = listed(schema.oneOf ?? schema.anyOf).filter(({ type, nullable }) => type !== "null" && !nullable);
  return listed(schema.allOf).some(has) || (choices.length > 0 && choices.every(has));
}
