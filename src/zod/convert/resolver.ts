import { BASE } from "../../core/collect/expander.js";
import type { Component } from "../../core/render/converter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import type { Side } from "../../openapi/walker.js";
import { append, type Dict, isDict, own } from "../../support/dict.js";
import type { Metadata, ResolverContext, ZodPluginOptions } from "../options.js";
import { metaOf, metaThrough, NO_META, readMeta } from "../read/meta.js";
import { isZodSchema, type Node, type Reader, WRAPPERS } from "../read/node.js";
import { differsOnlyInMetadata, isZod3, sharedPart } from "../read/zod3.js";
import { Draft } from "./draft.js";

/**
 * The default `schemaNameResolver`. It returns the `id` from the schema's `.meta()`. If there is no `id`, it returns
 * the schema's key in the `schemas` option without a trailing `Schema`, so that `PetSchema` is named `Pet`.
 *
 * @example
 * new ZodPlugin({ schemaNameResolver: (schema, context) => resolver(schema, context) ?? context.meta.title });
 */
export function resolver(schema: ZodSchema, context?: Partial<ResolverContext>): string | undefined {
  const id = (context?.meta ?? readMeta(schema))?.id;
  return typeof id === "string" && id ? id : context?.key?.replace(/(?<=.)Schema$/, "");
}

export function sanitize(name: string): string {
  return name.replace(/[^A-Za-z0-9._-]/gu, "_");
}

/**
 * Returns the inner schema from which a wrapper may have copied its metadata. Zod 3 copies a description to each
 * wrapper. zod-to-openapi copies all metadata to each wrapper and transform, and its metadata has an `_internal` key.
 */
export function metaSourceOf(node: Node, meta: Metadata | undefined): Node | undefined {
  if (node.kind === "pipe") return meta?._internal ? node.inner : undefined;
  const isCopied = meta?._internal || !node.internals;
  return isCopied && WRAPPERS.has(node.kind) && node.kind !== "lazy" ? node.inner : undefined;
}

type Drafts = Record<Side, Draft | undefined>;

/** The data that is cached for one Zod schema while one document is generated. */
export interface Known extends Drafts {
  readonly meta: Metadata | undefined;
  readonly name: string | undefined;
  /** The reference that is written wherever the schema is used, if the schema is a component. */
  reference: Draft | undefined;
  /**
   * Set only while the schema is being converted. If the schema turns out to contain itself, that inner use becomes a
   * `$ref` to the node stored here, which is the schema itself or a named copy of it.
   */
  convertingAs: Node | undefined;
  /**
   * The conversion results for use in a `route()`. They are cached apart from those for hand-written operations,
   * because only `route()` removes `writeOnly` fields from responses.
   */
  inRoute: Drafts | undefined;
}

/**
 * Decides which schemas become components and what they are named. A new instance is made each time that the document
 * is generated.
 */
export class NameResolver {
  /** The registered schema components. */
  readonly components: readonly Component[];
  readonly #known: (Known | undefined)[];
  readonly #reader: Reader;
  readonly #options: ZodPluginOptions;
  readonly #registered = new Map<Node, Component>();
  readonly #keys = new Map<unknown, string>();
  readonly #derived = new Map<string, Draft>();
  #byName: Map<string | undefined, Node> | undefined;
  /**
   * The named schemas, keyed by an internal object of Zod's that each schema shares with its copies. The map finds the
   * original of a copy that has no direct link to it, such as the result of Zod 3's `.describe()`.
   */
  readonly #originals = new Map<unknown, Node[]>();

  constructor(reader: Reader, options: ZodPluginOptions, registered: Iterable<Component>) {
    this.#known = new Array(reader.count);
    this.#reader = reader;
    this.#options = options;
    this.components = [...registered];
    for (const component of this.components) {
      const base = isDict(component.value) ? component.value[BASE] : undefined;
      if (base === undefined) continue;
      const node = this.#index(base);
      // If a schema is registered twice, the alphabetically first name is used, so that call order does not matter.
      const other = this.#registered.get(node);
      if (!other || component.name < other.name) this.#registered.set(node, component);
    }
    for (const [key, schema] of Object.entries(options.schemas ?? {})) {
      if (!isZodSchema(schema)) continue;
      this.#index(schema);
      if ((this.#keys.get(schema) ?? "default") === "default") this.#keys.set(schema, key);
    }
  }

  #index(schema: unknown): Node {
    const node = this.#reader.read(schema);
    const part = partOf(node);
    if (part) append(this.#originals, part, node);
    return node;
  }

  /** Returns the cached data for a schema. The first call reads the schema's metadata and resolves its name. */
  about(node: Node): Known {
    let known = this.#known[node.index];
    if (known) return known;
    const meta = metaOf(node);
    const registered = this.#registered.size > 0 ? this.#registered.get(node) : undefined;
    const { source } = node;
    const { schemaNameResolver } = this.#options;
    const key = this.#keys.size > 0 ? this.#keys.get(source) : undefined;
    let name = registered?.name;
    if (source && !registered && (schemaNameResolver || meta || key !== undefined)) {
      const resolved = (schemaNameResolver ?? resolver)(source, { meta: meta ?? NO_META, key });
      if (typeof resolved === "string" && resolved) name = sanitize(resolved);
    }
    known = {
      meta,
      name,
      reference: undefined,
      convertingAs: undefined,
      input: undefined,
      output: undefined,
      inRoute: undefined,
    };
    this.#known[node.index] = known;
    if (registered) known.reference = referenceTo(registered);
    if (registered || name === undefined) return known;
    // A `schemaNameResolver` that reads a title or a description gives `Pet.optional()`, or a copy of `Pet`, the same
    // name as `Pet`. Only the original schema becomes a component.
    const isWrapper = WRAPPERS.has(node.kind) && node.kind !== "lazy";
    const original = this.baseOf(node, known) ?? (isWrapper ? node.inner : metaSourceOf(node, meta));
    if (original && this.about(original).name === name) return known;
    known.reference = referenceTo({ kind: "schema", name, origin: "resolved", value: { [BASE]: node } });
    if (meta?._internal) this.#index(node);
    return known;
  }

  /**
   * Reads a schema's metadata. `about()` is avoided here, because it would call the user's `schemaNameResolver` for a
   * schema that the document may not use.
   */
  readonly #metaOf = (node: Node): Metadata | undefined => {
    const known = this.#known[node.index];
    return known ? known.meta : metaOf(node);
  };

  metaThrough(node: Node): Metadata {
    return metaThrough(node, this.#metaOf);
  }

  /** Returns the `$ref` to a schema, if the schema is already known to be a component of this document. */
  referenceTo(node: Node): Draft | undefined {
    return this.#known[node.index]?.reference;
  }

  /** Returns the component for a schema, or for the schema that it is a copy of. No schema is converted. */
  componentOf(node: Node): Component | undefined {
    const known = this.about(node);
    if (known.name !== undefined && known.reference) return known.reference.ref;
    const base = this.baseOf(node, known);
    return base && this.componentOf(base);
  }

  /**
   * Creates a component for a member of a union, and returns a reference to it. The component gets a new wrapper node
   * around the member, so that other uses of the same Zod schema stay inline.
   */
  derive(member: Node, name: string): Draft {
    const key = `${member.index} ${name}`;
    let reference = this.#derived.get(key);
    if (!reference) {
      const alias = member.make({ type: "alias", innerType: member });
      reference = referenceTo({ kind: "schema", name, origin: "derived", value: { [BASE]: alias } });
      this.about(alias).reference = reference;
      this.#derived.set(key, reference);
    }
    return reference;
  }

  /** Returns the original of a schema that is a copy with only metadata or refinements added. */
  baseOf(node: Node, { meta, name }: Known): Node | undefined {
    const { source, internals, base } = node;
    if (base || !meta || (internals && !meta._internal) || this.#registered.has(node) || this.#keys.has(source))
      return base;
    // zod-to-openapi's `.openapi()` makes a copy that has the same name as the original, but no link to it. Among such
    // schemas, the first one that was seen counts as the original.
    const original = this.#originals.get(partOf(node))?.find((each) => {
      const isCopy = !isZod3(source) || (isZod3(each.source) && differsOnlyInMetadata(each.source, source));
      return (
        isCopy && (meta._internal && (internals || meta.id) ? this.about(each).meta?.id === meta.id && name : true)
      );
    });
    return original === node ? undefined : original;
  }

  /**
   * Makes an unnamed recursive schema a component, so that it can refer to itself. The name is left empty here, and is
   * later derived from the place in the document where the schema is used.
   */
  place(node: Node): Draft {
    const known = this.about(node);
    known.reference ??= referenceTo({ kind: "schema", name: "", origin: "placed", value: { [BASE]: node } });
    return known.reference;
  }

  /** Finds a schema in ZodPlugin's `schemas` option by its key, or else by its component name. */
  lookup(name: string): Node | undefined {
    const schema = own((this.#options.schemas ?? {}) as Dict, name);
    if (isZodSchema(schema)) return this.#reader.read(schema);
    const nodes = (): Node[] => [...this.#keys.keys()].reverse().map((each) => this.#reader.read(each));
    this.#byName ??= new Map(nodes().map((node) => [this.about(node).name, node]));
    return this.#byName.get(name);
  }
}

const partOf = (node: Node): unknown => (!node.internals && isZod3(node.source) ? sharedPart(node.source) : node.def);

function referenceTo(component: Component): Draft {
  const draft = new Draft({}, component);
  draft.shared = true;
  return draft;
}
