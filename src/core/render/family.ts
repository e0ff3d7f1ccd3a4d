// Helpers that inspect a schema with a discriminator, and its parents, subtypes and union members. They can run before
// the `$ref` values are filled in, so they follow a reference through the `Targets` map.

import { sectionPath } from "../../openapi/sections.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import type { ComponentPiece, Discriminator } from "./pieces.js";
import type { Renderer } from "./walk.js";

/** Maps each `{ $ref }` object to the rendered component that it refers to. */
export type Targets = Map<unknown, ComponentPiece | undefined>;

export function targetsOf({ root, pieces }: Renderer): Targets {
  const references = [root, ...pieces].flatMap((piece) => piece.references.filter(({ key }) => key === "$ref"));
  return new Map(references.map(({ holder, target }) => [holder, target]));
}

export const schemasIn = (value: unknown): Dict[] => (Array.isArray(value) ? value.filter(isDict) : []);

/** The members of a schema's `oneOf` or `anyOf`. */
export const membersOf = (schema: Dict): Dict[] => schemasIn(schema.oneOf ?? schema.anyOf);

/** Returns the rendered schema that contains this discriminator. */
export function schemaOf({ piece, path }: Discriminator, { release }: Renderer): Dict {
  const below = piece.component ? path.slice(sectionPath(piece.component.kind, release).length + 1) : path;
  return (valueAt(piece.body, below) ?? {}) as Dict;
}

export function report({ piece, path }: Discriminator, finding: Finding): void {
  piece.findings.push({ finding, path: [...path, "discriminator"] });
}

/**
 * Returns a schema and all that it inherits from through `$ref` and `allOf`. `more` returns further schemas to visit.
 */
export function withAncestors(start: unknown, targets: Targets, more?: (schema: Dict) => Dict[]): Set<Dict> {
  const schemas = new Set(schemasIn([start]));
  for (const schema of schemas) {
    const next = [...schemasIn([targets.get(schema)?.body]), ...schemasIn(schema.allOf), ...(more?.(schema) ?? [])];
    for (const each of next) schemas.add(each);
  }
  return schemas;
}

/**
 * Tests whether a schema passes `test`, either itself, through a schema that it inherits from, or through all members
 * of its union. A `$ref` that cannot be resolved counts as passing.
 */
export function holds(root: Dict, test: (schema: Dict) => boolean, targets: Targets): boolean {
  const answers = new Map<unknown, boolean>();
  const ask = (schema: unknown): boolean => {
    if (!isDict(schema) || answers.has(schema)) return answers.get(schema) ?? false;
    answers.set(schema, false);
    const target = targets.get(schema);
    const choices = membersOf(schema).filter(({ type, nullable }) => type !== "null" && !nullable);
    const inherits = (schema.$ref !== undefined && (!target || ask(target.body))) || schemasIn(schema.allOf).some(ask);
    answers.set(schema, test(schema) || inherits || (choices.length > 0 && choices.every(ask)));
    return answers.get(schema) as boolean;
  };
  return ask(root);
}

/** Tests whether a property is `required` by a schema, by one of its parents, or by all members of its union. */
export function requiresProperty(schema: Dict, property: string, targets: Targets): boolean {
  return holds(schema, ({ required }) => Array.isArray(required) && required.includes(property), targets);
}

/** Returns the rendered components that a discriminator can select, on the discriminator's own side. */
export function selectablePieces({ named = [], side }: Discriminator, { sides }: Renderer): ComponentPiece[] {
  return named.flatMap((component) => sides.get(component)?.[side] ?? []);
}
