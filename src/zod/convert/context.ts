import { SCHEMA_KEYWORDS } from "../../openapi/keywords.js";
import type { Release } from "../../openapi/version.js";
import type { Side } from "../../openapi/walker.js";
import type { Dict } from "../../support/dict.js";
import type { TypeMappings } from "../options.js";
import type { Node } from "../read/node.js";
import type { Draft } from "./draft.js";
import type { Hierarchy } from "./hierarchy.js";

/** What converting needs to know of the version. The rest is respelled afterwards. See ../older. */
export interface Dialect {
  /** The keys of its Schema Object. */
  readonly keywords: ReadonlySet<string>;
  readonly hasUnions: boolean;
  readonly hasTuples: boolean;
  readonly hasDefaultMapping: boolean;
  spellDiscriminator(discriminator: Dict): unknown;
}

/** What the converter of one kind may ask for. */
export interface Context {
  /** Reading this marks the schema as one whose two sides may differ, so read it only where it matters. */
  readonly side: Side;
  readonly dialect: Dialect;
  readonly formatPatterns: boolean;
  /** What the user has given to `mapToOpenAPIType`. */
  readonly mappings: TypeMappings;
  /** The name of this schema's component, if it has one. */
  nameOf(node: Node): string | undefined;
  readonly codegen: boolean;
  /** The keys of `mapToOpenAPIType` that a schema has matched so far. */
  readonly matchedKeys: Set<unknown>;
  readonly hierarchy: Hierarchy;
  /** Does a body's `content` or `encoding` give this file's media types? */
  saysMediaType(file: Node): boolean;
  /** A schema where it is used: a reference if it has a name. */
  use(node: Node): Draft;
  /** Is this schema being converted now? */
  isInside(node: Node): boolean;
  /** Does a route strip this field from what it sends, for being `writeOnly`? */
  isStripped(field: Node): boolean;
  /** May this field be left out, on the side that is being converted? */
  isOptional(node: Node, ifUndefinedParses?: boolean): boolean;
}

export type KindConverter = (node: Node, context: Context) => Draft;

export function dialectOf(release: Release): Dialect {
  return {
    keywords: SCHEMA_KEYWORDS[release],
    hasUnions: release >= 3,
    hasTuples: release >= 3.1,
    hasDefaultMapping: release >= 3.2,
    spellDiscriminator: (discriminator) => (release < 3 ? discriminator.propertyName : discriminator),
  };
}
