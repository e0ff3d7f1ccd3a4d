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
 * The default `schemaNameResolver`: `.meta({ id })`, else the schema's key in the `schemas` option, less a trailing
 * `Schema`.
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

/** Zod 3 copies a description onto each wrapper, and zod-to-openapi all of its metadata, onto a transform too. */
export function wrappedBy(node: Node, meta: Metadata | undefined): Node | undefined {
  if (node.kind === "pipe") return meta?._internal ? node.inner : undefined;
  const isCopied = meta?._internal || !node.internals;
  return isCopied && WRAPPERS.has(node.kind) && node.kind !== "lazy" ? node.inner : undefined;
}

type Drafts = Record<Side, Draft | undefined>;

/** What one render knows of a schema. */
export interface Known extends Drafts {
  readonly meta: Metadata | undefined;
  readonly name: string | undefined;
  /** What stands in its place, if it is a component. */
  reference: Draft | undefined;
  /** While it is being converted: the node that a cycle back to it refers to. */
  convertingAs: Node | undefined;
  /** Its drafts by the rules of routes. */
  inRoute: Drafts | undefined;
}

/** Decides, for one render, which schemas are components. */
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
  /** The named schemas, by a part that their copies share. Not every copy has a link to its original. */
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
      // Of two names for one schema, the alphabet picks, since the order of calls must not.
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

  /** Reads a schema's metadata and name, once. */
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
    // A resolver that reads a title or description gives a copy of a schema, or a wrapper, the same name.
    const isWrapper = WRAPPERS.has(node.kind) && node.kind !== "lazy";
    const original = this.baseOf(node, known) ?? (isWrapper ? node.inner : wrappedBy(node, meta));
    if (original && this.about(original).name === name) return known;
    known.reference = referenceTo({ kind: "schema", name, origin: "resolved", value: { [BASE]: node } });
    if (meta?._internal) this.#index(node);
    return known;
  }

  /** Not through `about`, which would ask the resolver to name a schema that may never be written. */
  readonly #metaOf = (node: Node): Metadata | undefined => {
    const known = this.#known[node.index];
    return known ? known.meta : metaOf(node);
  };

  metaThrough(node: Node): Metadata {
    return metaThrough(node, this.#metaOf);
  }

  /** The reference to a schema that this render has already found to be a component. */
  referenceTo(node: Node): Draft | undefined {
    return this.#known[node.index]?.reference;
  }

  /** The component that a schema is, or is a copy of. It converts nothing. */
  componentOf(node: Node): Component | undefined {
    const known = this.about(node);
    if (known.name !== undefined && known.reference) return known.reference.ref;
    const base = this.baseOf(node, known);
    return base && this.componentOf(base);
  }

  /** Refers to a member of a union as a component. The member stays unnamed wherever else it is used. */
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

  /** The schema that this one only describes or refines. */
  baseOf(node: Node, { meta, name }: Known): Node | undefined {
    const { source, internals, base } = node;
    if (base || !meta || (internals && !meta._internal) || this.#registered.has(node) || this.#keys.has(source))
      return base;
    // `.openapi()` makes a copy that keeps the name. The first such schema that the render meets is the original.
    const original = this.#originals.get(partOf(node))?.find((each) => {
      const isCopy = !isZod3(source) || (isZod3(each.source) && differsOnlyInMetadata(each.source, source));
      return (
        isCopy && (meta._internal && (internals || meta.id) ? this.about(each).meta?.id === meta.id && name : true)
      );
    });
    return original === node ? undefined : original;
  }

  /** Makes a component of a recursive schema that has no name. The core names it after where it is used. */
  place(node: Node): Draft {
    const known = this.about(node);
    known.reference ??= referenceTo({ kind: "schema", name: "", origin: "placed", value: { [BASE]: node } });
    return known.reference;
  }

  /** The schema in the `schemas` option that has this key, or is given this name. */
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
