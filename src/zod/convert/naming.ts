import { BASE, type Definition } from "../../core/converter.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { type Dict, isDict } from "../../support/dict.js";
import { append } from "../../support/lists.js";
import type { Zod4Schema } from "../read/def.js";
import { NO_META, readMeta } from "../read/meta.js";
import { isZodSchema, type Node, type Reader, WRAPPERS } from "../read/node.js";
import { differsOnlyInDescription, isZod3, sharedPart } from "../read/zod3/schemas.js";
import type { ResolverContext, ZodPluginOptions } from "../types.js";
import { Draft } from "./draft.js";

/**
 * The default `schemaNameResolver`: `.meta({ id })`, else the schema's key in the `schemas` option, less a trailing
 * `Schema`.
 *
 * @example
 * new ZodPlugin({ schemaNameResolver: (schema, context) => resolver(schema, context) ?? context.meta.title });
 */
export function resolver(schema: ZodSchema, context?: Partial<ResolverContext>): string | undefined {
  const id = (context?.meta ?? readMeta(schema, (schema as Partial<Zod4Schema>)._zod))?.id;
  return typeof id === "string" && id ? id : context?.key?.replace(/(?<=.)Schema$/, "");
}

export function sanitize(name: string): string {
  return name.replace(/[^A-Za-z0-9._-]/gu, "_");
}

/** Decides, for one render, which schemas are components. */
export class Naming {
  readonly #reader: Reader;
  readonly #options: ZodPluginOptions;
  readonly #registered = new Map<Node, Definition>();
  readonly #keys = new Map<unknown, string>();
  readonly #byKey = new Map<string, Node>();
  #byName: Map<string, Node> | undefined;
  readonly #knownZod3 = new Map<unknown, Node[]>();

  constructor(reader: Reader, options: ZodPluginOptions, registered: Iterable<Definition>) {
    this.#reader = reader;
    this.#options = options;
    for (const definition of registered) {
      const base = isDict(definition.value) ? definition.value[BASE] : undefined;
      if (base === undefined) continue;
      const node = this.#know(base);
      // Of two names for one schema, the alphabet picks, since the order of calls must not.
      const other = this.#registered.get(node);
      if (!other || definition.name < other.name) this.#registered.set(node, definition);
    }
    for (const [key, schema] of Object.entries(options.schemas ?? {})) {
      if (!isZodSchema(schema)) continue;
      this.#byKey.set(key, this.#know(schema));
      if ((this.#keys.get(schema) ?? "default") === "default") this.#keys.set(schema, key);
    }
  }

  #know(schema: unknown): Node {
    const node = this.#reader.read(schema);
    const part = !node.internals && isZod3(node.source) ? sharedPart(node.source) : undefined;
    if (part) append(this.#knownZod3, part, node);
    return node;
  }

  /** Clears what an earlier render left on a node, and reads its metadata and name. */
  prepare(node: Node): void {
    if (node.render === this) return;
    node.render = this;
    node.reference = undefined;
    node.convertingAs = undefined;
    node.input = undefined;
    node.output = undefined;
    node.meta = readMeta(node.source, node.internals);
    const registered = this.#registered.size > 0 ? this.#registered.get(node) : undefined;
    node.name = registered?.name ?? this.#resolve(node);
    if (registered) refer(node, registered);
    else if (node.name !== undefined && !this.#inheritsName(node)) {
      refer(node, { kind: "schema", name: node.name, origin: "resolved", value: { [BASE]: node } });
    }
  }

  #resolve({ source, meta }: Node): string | undefined {
    const { schemaNameResolver } = this.#options;
    const key = this.#keys.size > 0 ? this.#keys.get(source) : undefined;
    if (!source || (!schemaNameResolver && !meta && key === undefined)) return undefined;
    const name = (schemaNameResolver ?? resolver)(source, { meta: meta ?? NO_META, key });
    return typeof name === "string" && name ? sanitize(name) : undefined;
  }

  /** A resolver that reads a title or description gives a copy of a schema, or a wrapper, the same name. */
  #inheritsName(node: Node): boolean {
    const original = this.baseOf(node) ?? (WRAPPERS.has(node.kind) && node.kind !== "lazy" ? node.inner : undefined);
    if (original) this.prepare(original);
    return original?.name === node.name;
  }

  /** The schema that this one only describes or refines. */
  baseOf(node: Node): Node | undefined {
    const { source } = node;
    if (node.internals || !node.meta || !isZod3(source)) return node.base;
    if (this.#registered.has(node) || this.#keys.has(source)) return undefined;
    const candidates = this.#knownZod3.get(sharedPart(source));
    return candidates?.find((known) => isZod3(known.source) && differsOnlyInDescription(known.source, source));
  }

  /** Makes a component of a recursive schema that has no name. The core names it after where it is used. */
  place(node: Node): Draft {
    return node.reference ?? refer(node, { kind: "schema", name: "", origin: "placed", value: { [BASE]: node } });
  }

  /** The schema in the `schemas` option that has this key, or is given this name. */
  lookup(name: string): Node | undefined {
    if (this.#byKey.has(name)) return this.#byKey.get(name);
    if (!this.#byName) {
      this.#byName = new Map();
      for (const node of this.#byKey.values()) {
        this.prepare(node);
        if (node.name !== undefined && !this.#byName.has(node.name)) this.#byName.set(node.name, node);
      }
    }
    return this.#byName.get(name);
  }
}

const NOTHING: Dict = Object.freeze({});

function refer(node: Node, definition: Definition): Draft {
  const draft = new Draft(NOTHING, definition);
  draft.shared = true;
  node.reference = draft as Draft & { ref: Definition };
  return draft;
}
