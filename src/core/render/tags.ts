// Builds each discriminator's `mapping`. A tag is a value of the discriminator's property, such as "dog" for `petType`.

import { info, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, own, put } from "../../support/dict.js";
import { BASE } from "../collect/expander.js";
import type { Tags } from "./converter.js";
import {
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
import type { ComponentPiece, Discriminator, Piece } from "./pieces.js";
import type { Renderer } from "./walk.js";

/** OpenAPI 2.0 has no `mapping`, so its tools read a subtype's discriminator value from this extension. */
const TAG_EXTENSION = "x-discriminator-value";

/** A schema that a discriminator can select, and the discriminator values that select it, such as "dog". */
interface Claim extends Pick<Tags, "values" | "isOptional"> {
  readonly piece: ComponentPiece;
}

const isFromLibrary = ({ component }: Piece): boolean => isDict(component?.value) && BASE in component.value;

/**
 * Fills in each discriminator's `mapping`. This must run before `groupEqualPieces` merges equal components, because the
 * input and output versions of a schema may differ only in their discriminator values.
 */
export function mapTags(renderer: Renderer): void {
  const { discriminators } = renderer;
  if (discriminators.length === 0) return;
  const targets = targetsOf(renderer);
  for (const each of discriminators) {
    const schema = schemaOf(each, renderer);
    const { discriminator } = schema;
    const property = isDict(discriminator) ? discriminator.propertyName : discriminator;
    if (typeof property !== "string") continue;
    const pieces = selectablePieces(each, renderer);
    const claims = pieces.flatMap((piece) => claimOf(piece, each, schema, property, targets) ?? []);
    const given = isDict(discriminator) && isDict(discriminator.mapping) ? discriminator.mapping : {};
    const owners = settleClaims(claims, given, each, targets);
    if (renderer.release < 3) {
      writeExtensions(claims, owners);
      continue;
    }

    const needsMapping = [...owners].some(([tag, { piece }]) => piece.tags || tag !== piece.component.name);
    const object = isDict(discriminator) ? discriminator : { propertyName: property };
    const refer = (holder: Dict, key: string, { piece }: Claim): void => {
      schema.discriminator = object;
      put(holder, key, "");
      each.piece.references.push({ holder, key, target: piece, written: undefined });
    };
    if (needsMapping) {
      object.mapping = given;
      for (const [tag, claim] of owners) refer(given, tag, claim);
    }
    if (renderer.release < 3.2 || "defaultMapping" in object || requiresProperty(schema, property, targets)) continue;
    const fallback = defaultClaim(claims, schema, property, targets);
    if (fallback) refer(object, "defaultMapping", fallback);
  }
}

function claimOf(
  piece: ComponentPiece,
  { piece: owner }: Discriminator,
  schema: Dict,
  property: string,
  targets: Targets,
): Claim | undefined {
  const isChoice = membersOf(schema).length > 0;
  const declared = isChoice ? undefined : piece.tags?.get(owner.component?.name ?? "");
  if (declared) return { ...declared, piece };
  // Infer the discriminator values only if a Zod schema is involved, so that a handwritten document stays unchanged.
  if (piece === owner || !(isFromLibrary(piece) || isFromLibrary(owner))) return undefined;
  const values = tagsIn(piece, property, targets);
  const inherited = isChoice ? undefined : tagsIn(owner, property, targets);
  if (!values || (inherited && values.length >= inherited.length)) return undefined;
  return { piece, values, isOptional: !requiresProperty(piece.body as Dict, property, targets) };
}

/** Returns the values that a rendered schema allows for a property, if it limits them with `const` or `enum`. */
function tagsIn(start: Piece, property: string, targets: Targets): string[] | undefined {
  const ofValue = ({ const: only, enum: all, type }: Dict): unknown[] | undefined =>
    only !== undefined ? [only] : Array.isArray(all) ? all : type === "null" ? [] : undefined;
  const ofObject = (schema: Dict): unknown[] | undefined => {
    const field = isDict(schema.properties) ? own(schema.properties, property) : undefined;
    return isDict(field) ? listedBy(field, ofValue, new Set()) : undefined;
  };
  const declaredBy = ({ tags }: Piece): string[] | undefined =>
    [...(tags?.values() ?? [])].find((each) => each.property === property && each.values.length > 0)?.values;

  function listedBy(schema: Dict, read: typeof ofValue, path: Set<Dict>): unknown[] | undefined {
    if (path.has(schema)) return undefined;
    const inner = (each: unknown): unknown[] | undefined =>
      isDict(each) ? listedBy(each, read, new Set(path).add(schema)) : undefined;
    const target = targets.get(schema);
    const choices = membersOf(schema).map(inner);
    const [first, ...more] = [
      read(schema),
      target && ((read === ofObject && declaredBy(target)) || inner(target.body)),
      ...schemasIn(schema.allOf).map(inner),
      choices.length > 0 && !choices.includes(undefined) ? choices.flat() : undefined,
    ].filter((list) => list !== undefined);
    return first?.filter((value) => more.every((list) => list.includes(value)));
  }

  const listed = declaredBy(start) ?? (isDict(start.body) ? listedBy(start.body, ofObject, new Set()) : undefined);
  return listed && [...new Set(listed.filter((value) => value !== null).map(String))];
}

/**
 * Assigns each discriminator value (tag) to one schema, except the tags in `given`, the user's own mapping. If a schema
 * and its subtype share a tag, the subtype gets the tag only if it has fewer tags. For example, if `Dog` allows "dog"
 * and "puppy" and its subtype `Puppy` allows only "puppy", then "puppy" maps to `Puppy`.
 */
function settleClaims(
  claims: Claim[],
  given: Dict,
  discriminator: Discriminator,
  targets: Targets,
): Map<string, Claim> {
  const inherits = (child: Claim, parent: Claim): boolean =>
    withAncestors(child.piece.body, targets).has(parent.piece.body as Dict);
  const owners = new Map<string, Claim>();
  for (const claim of claims) {
    for (const tag of claim.values.filter((each) => !Object.hasOwn(given, each))) {
      const rival = owners.get(tag);
      if (!rival) owners.set(tag, claim);
      else if (inherits(claim, rival)) owners.set(tag, claim.values.length < rival.values.length ? claim : rival);
      else if (inherits(rival, claim)) owners.set(tag, rival.values.length < claim.values.length ? rival : claim);
      else {
        const [first, second] = [rival, claim].map(({ piece }) => piece.component.name);
        const problem = `"${first}" and "${second}" both have the tag "${tag}", so clients treat both as "${first}"`;
        report(discriminator, warning("discriminator", `${problem}. Give each a tag of its own.`));
      }
    }
  }
  return owners;
}

/**
 * Picks the schema for `defaultMapping`, which applies to an object that lacks the discriminator's property. If the
 * property is optional in exactly one schema, that schema is picked. Otherwise the property's `default` selects one.
 */
function defaultClaim(claims: Claim[], schema: Dict, property: string, targets: Targets): Claim | undefined {
  const [optional, another] = claims.filter(({ isOptional }) => isOptional);
  if (optional && !another) return optional;
  const fields = [...withAncestors(schema, targets)].flatMap(({ properties }) =>
    isDict(properties) ? schemasIn([own(properties, property)]) : [],
  );
  const tag = fields.find((field) => field.default !== undefined)?.default;
  return tag === undefined ? undefined : claims.find(({ values }) => values.includes(String(tag)));
}

function writeExtensions(claims: Claim[], owners: Map<string, Claim>): void {
  for (const claim of claims) {
    const { body, component, findings } = claim.piece;
    const [tag, ...more] = claim.values.filter((each) => owners.get(each) === claim);
    if (tag === undefined || !isDict(body) || (!claim.piece.tags && tag === component.name)) continue;
    body[TAG_EXTENSION] ??= tag;
    if (more.length === 0) continue;
    const message = `OpenAPI 2.0 cannot express a second tag, so "${more.join('", "')}" is not mapped to any schema.`;
    findings.push({ finding: info("version-lacks", message), path: ["definitions", component.name] });
  }
}
