import { SCHEMA_KEYWORDS } from "../../openapi/keywords.js";
import type { Release } from "../../openapi/version.js";
import type { Side } from "../../openapi/walker.js";
import type { Dict } from "../../support/dict.js";
import type { TypeMappings } from "../options.js";
import type { Node } from "../read/node.js";
import type { Draft } from "./draft.js";
import type { Hierarchy } from "./hierarchy.js";

/**
 * The features of an OpenAPI version that affect conversion. Other differences between versions are handled after
 * conversion, by the code in ../older.
 */
export interface Dialect {
  /** The keywords that a Schema Object may have in this version. */
  readonly keywords: ReadonlySet<string>;
  readonly hasUnions: boolean;
  readonly hasTuples: boolean;
  readonly hasDefaultMapping: boolean;
  spellDiscriminator(discriminator: Dict): unknown;
}

/** The settings and services that are available to the converter of each kind of schema. */
export interface Context {
  /**
   * Whether a schema's input or its output is being converted. Reading this property makes the schema be converted
   * twice, once for each, so read it only when the result depends on it.
   */
  readonly side: Side;
  readonly dialect: Dialect;
  readonly formatPatterns: boolean;
  /** The mappings that the user added with `mapToOpenAPIType`. */
  readonly mappings: TypeMappings;
  /** Returns a schema's component name, or undefined if it has none. */
  nameOf(node: Node): string | undefined;
  readonly codegen: boolean;
  /** The keys of `mappings` that have matched a schema so far. */
  readonly matchedKeys: Set<unknown>;
  readonly hierarchy: Hierarchy;
  /** Tests whether the media types of a file schema are already documented by a body's `content` or `encoding`. */
  hasDocumentedMediaType(file: Node): boolean;
  /** Converts a schema for use inside another schema. A named schema becomes a reference. */
  use(node: Node): Draft;
  /** Tests whether the conversion of a schema has started and not yet finished. */
  isConverting(node: Node): boolean;
  /**
   * Tests whether the field is `writeOnly` and the response of a `route()` is being converted. `route()` removes such a
   * field before it sends the response.
   */
  isStripped(field: Node): boolean;
  /** Tests whether a field may be absent from the input or the output, whichever is being converted. */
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
