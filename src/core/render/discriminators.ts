// A discriminator's tag, unless its `mapping` lists it, is the name of a component: a member of its `oneOf`, or a
// schema that extends it through `allOf`. When a split renames that component, the mapping must say so.

import { refTo, sectionPath } from "../../openapi/sections.js";
import { warning } from "../../support/diagnostics.js";
import { append, type Dict, isDict, put } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import type { Component } from "./converter.js";
import type { ComponentPiece, Discriminator } from "./pieces.js";
import type { Renderer } from "./walk.js";

const schemasIn = (value: unknown): Dict[] => (Array.isArray(value) ? value.filter(isDict) : []);

/** The piece that each `{ $ref }` leads to. */
function targetsOf({ root, pieces }: Renderer): Map<unknown, ComponentPiece | undefined> {
  const references = [root, ...pieces].flatMap((piece) => piece.references.filter(({ key }) => key === "$ref"));
  return new Map(references.map(({ holder, target }) => [holder, target]));
}

/** By the name of each schema, those that extend it directly. */
function childrenOf(renderer: Renderer, targets: ReturnType<typeof targetsOf>): Map<string, Component[]> {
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

/** Makes each discriminator refer to the components that its tags name, on its own side, and renders those. */
export function followTags(renderer: Renderer): void {
  for (;;) {
    const fresh = renderer.discriminators.filter(({ named }) => !named);
    if (fresh.length === 0) return;
    const targets = targetsOf(renderer);
    const children = childrenOf(renderer, targets);
    for (const each of fresh) {
      const { piece, side, inRoute } = each;
      const schema = schemaOf(each, renderer);
      const members = schemasIn(schema.oneOf ?? schema.anyOf).flatMap((member) => targets.get(member)?.component ?? []);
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

/** A written `$ref` is kept elsewhere. Between the schemas of one discriminator, it has to follow the side. */
function releaseWrittenRefs({ piece, side, named = [] }: Discriminator, { sides, release }: Renderer): void {
  const family = new Set(named);
  for (const { references } of [piece, ...named.flatMap((component) => sides.get(component)?.[side] ?? [])]) {
    for (const { holder, key, target, written } of references) {
      const isWhole = written && holder[key] === refTo("schema", release, written.name);
      if (isWhole && target && family.has(target.component)) written.isKept = false;
    }
  }
}

function schemaOf({ piece, path }: Discriminator, { release }: Renderer): Dict {
  const below = piece.component ? path.slice(sectionPath(piece.component.kind, release).length + 1) : path;
  return (valueAt(piece.body, below) ?? {}) as Dict;
}

/** Writes the mappings that settled names call for, and warns of what cannot work. */
export function finishDiscriminators(renderer: Renderer): void {
  if (renderer.discriminators.length === 0) return;
  const { release } = renderer;
  const targets = targetsOf(renderer);
  for (const each of renderer.discriminators) {
    const schema = schemaOf(each, renderer);
    const warn = (message: string): void => {
      each.piece.findings.push({ finding: warning("discriminator", message), path: [...each.path, "discriminator"] });
    };
    const { discriminator } = schema;
    const property = isDict(discriminator) ? discriminator.propertyName : discriminator;
    const hasDefault = isDict(discriminator) && discriminator.defaultMapping !== undefined;
    const declares = ({ properties }: Dict): boolean =>
      isDict(properties) && Object.hasOwn(properties, String(property));
    const requires = ({ required }: Dict): boolean => Array.isArray(required) && required.includes(property);
    if (typeof property === "string" && !hasDefault) {
      if (!holds(schema, declares, targets)) {
        warn(`The schema has no property "${property}" to tell by. Add it, or correct the name.`);
      } else if ((release < 3 || release > 3.1) && !holds(schema, requires, targets)) {
        warn(`The property "${property}" may be absent. Make it required, or in 3.2 give a defaultMapping.`);
      }
    }
    const named = (each.named ?? []).flatMap((component) => renderer.sides.get(component)?.[each.side] ?? []);
    // A side that is not published has no name.
    const renamed = named.find(({ group: { name }, component }) => name !== component.name && (name || release < 3));
    if (renamed && isDict(discriminator)) addMapping(discriminator, named);
    else if (renamed) {
      const problem = `"${renamed.component.name}" differs between requests and responses, and 2.0 cannot map its tag`;
      warn(`${problem}. Make the two alike, or raise openapiVersion.`);
    }
  }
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

/** Does a schema pass a test, by itself or through its members? One that cannot be seen into may. */
function holds(root: Dict, test: (schema: Dict) => boolean, targets: ReturnType<typeof targetsOf>): boolean {
  const answers = new Map<unknown, boolean>();
  const ask = (schema: unknown): boolean => {
    if (!isDict(schema) || answers.has(schema)) return answers.get(schema) ?? false;
    answers.set(schema, false);
    const target = targets.get(schema);
    const choices = schemasIn(schema.oneOf ?? schema.anyOf).filter(
      ({ type, nullable }) => type !== "null" && !nullable,
    );
    const inherits = (schema.$ref !== undefined && (!target || ask(target.body))) || schemasIn(schema.allOf).some(ask);
    answers.set(schema, test(schema) || inherits || (choices.length > 0 && choices.every(ask)));
    return answers.get(schema) as boolean;
  };
  return ask(root);
}
