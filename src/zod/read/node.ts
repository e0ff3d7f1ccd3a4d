import type { ZodSchema } from "../../openapi/schema-types.js";
import type { Finding } from "../../support/diagnostics.js";
import { isObject, own } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import type { GivenSchema, MetadataSource } from "../options.js";
import {
  type CheckHolder,
  type Def,
  enumValues,
  type Fallback,
  type Internals,
  type Rules,
  ZOD3_RULES,
  type Zod4Schema,
  zod4Rules,
} from "./def.js";
import { fromZod3, isZod3 } from "./zod3.js";

export function isZodSchema(value: unknown): value is ZodSchema {
  if (typeof value !== "object" || value === null) return false;
  return typeof (value as Partial<Zod4Schema>)._zod?.def?.type === "string" || isZod3(value);
}

const NONE: readonly never[] = [];

/**
 * The kinds of schema that wrap one other schema for the same value. `alias` is not a Zod kind. This library uses it
 * for a wrapper that accepts the same values as its inner schema, such as Zod 3's `.brand()`.
 */
export const WRAPPERS: ReadonlySet<string> = new Set([
  ...["optional", "nullable", "nonoptional", "default", "prefault", "catch", "readonly", "lazy", "promise", "alias"],
]);

type ReadChildren = (def: Def, reader: Reader, node: Node) => readonly Node[];

const wrapped: ReadChildren = (def, reader) => [reader.read(def.innerType)];

/** For each kind of schema that has children, the function that reads them. */
const CHILDREN = new Map<string, ReadChildren>([
  ...[...WRAPPERS, "success"].map((kind) => [kind, wrapped] as const),
  // The getter of `z.lazy()` is called directly, because in some releases Zod's cached result stays broken once the
  // getter throws. A copy of a lazy schema, such as `.describe()` makes, reuses the children of the original, `base`.
  // Otherwise a getter that returns a copy of its own schema would produce new schemas without end.
  ["lazy", (def, reader, { base }) => base?.children ?? [reader.read(def.getter?.())]],
  ["array", (def, reader) => [reader.read(def.element)]],
  ["object", (def, reader) => reader.readAll(Object.values(def.shape ?? {}))],
  ["union", (def, reader) => reader.readAll(def.options)],
  ["intersection", (def, reader) => reader.readAll([def.left, def.right])],
  ["tuple", (def, reader) => reader.readAll(def.items)],
  ["record", (def, reader) => reader.readAll([def.keyType, def.valueType])],
  ["pipe", (def, reader) => reader.readAll([def.in, def.out])],
]);

/** Tests whether a check changes a schema's JSON Schema. Refinements and metadata do not count as changes. */
const changesDocument = ({ _zod: { def } }: CheckHolder): boolean =>
  def.check !== "custom" && def.check !== "describe" && def.check !== "meta";

/**
 * A Zod 3 or Zod 4 schema behind one common interface. When the user adds an operation, each Zod schema in it is
 * replaced by its node until the document is rendered. `source` is the user's Zod schema. A node without a `source` is
 * synthetic, which means that this library made it.
 */
export class Node {
  readonly reader: Reader;
  /** A sequence number, counted from 0 for each `Reader`, so that data about nodes can be stored in an array. */
  readonly index: number;
  readonly source: GivenSchema | undefined;
  readonly def: Def;
  readonly kind: string;
  readonly rules: Rules;
  readonly internals: Internals | undefined;
  checks: readonly CheckHolder[];
  /** The Zod schema that this schema was copied from, if the copy adds only metadata or refinements. */
  original: Zod4Schema | undefined;
  #children: readonly Node[] | undefined;
  /**
   * True if this node is a copy that was changed to allow unknown keys. A strict member of an intersection needs that
   * change, because in `allOf` it would reject the keys of the other member.
   */
  opened = false;

  constructor(reader: Reader, def: Def, rules: Rules, source?: ZodSchema, internals?: Internals) {
    this.reader = reader;
    this.index = reader.count++;
    this.source = source as GivenSchema | undefined;
    this.def = def;
    this.kind = def.type;
    this.rules = rules;
    this.internals = internals;
    this.checks = def.checks ?? NONE;
    this.original = undefined;
  }

  get children(): readonly Node[] {
    this.#children ??= CHILDREN.get(this.kind)?.(this.def, this.reader, this) ?? NONE;
    return this.#children;
  }

  /** The first child. For a wrapper such as `.optional()`, that is the wrapped schema. */
  get inner(): Node {
    return this.children[0] as Node;
  }

  /** An object's field names, in the order of `children`. */
  get keys(): string[] {
    return Object.keys(this.def.shape ?? {});
  }

  field(key: string): Node | undefined {
    const schema = own(this.def.shape ?? {}, key);
    return schema === undefined ? undefined : this.reader.read(schema);
  }

  /** An object's catchall schema, or a tuple's rest schema. */
  get rest(): Node | undefined {
    const rest = this.kind === "object" ? this.def.catchall : this.def.rest;
    return rest ? this.reader.read(rest) : undefined;
  }

  /** The values of an enum or a literal. */
  get values(): unknown[] {
    const { def } = this;
    // Before Zod 4.5, the key enum of a partial record has its `values` cleared, so its entries are read instead.
    return [...(this.internals?.values ?? def.values ?? enumValues(def.entries ?? {}))];
  }

  get base(): Node | undefined {
    return this.original && this.reader.read(this.original);
  }

  /**
   * Reads a key of `_zod.bag`, where Zod stores extra facts about a schema, such as the class of a `z.instanceof()`. A
   * copy of a schema does not inherit the bag, so the schemas that it was copied from are searched too.
   */
  bag(key: string): unknown {
    let internals = this.internals;
    while (internals && internals.bag?.[key] === undefined) internals = internals.parent?._zod;
    return internals?.bag?.[key];
  }

  /** Returns a short label, so that a plugin can call `JSON.stringify` on an operation that contains nodes. */
  toJSON(): string {
    return `[Zod ${this.kind}]`;
  }

  /**
   * Creates a node that has no Zod schema of the user's behind it. By default, the new node behaves as a schema from
   * the same Zod release as this node.
   */
  make(def: Def, rules: Rules = this.rules): Node {
    return new Node(this.reader, def, rules);
  }

  /**
   * Returns a wrapper that accepts the same values as this node, and reports the diagnostic `loss` when the wrapper is
   * converted to JSON Schema.
   */
  noting(loss: Finding): Node {
    return this.make({ type: "alias", innerType: this, loss });
  }

  /** Returns a copy of this node with different children. */
  holding(children: readonly Node[], opened = this.opened): Node {
    const copy = new Node(this.reader, this.def, this.rules, undefined, this.internals);
    copy.#children = children;
    copy.opened = opened;
    return copy;
  }
}

/**
 * Creates and caches one `Node` for each Zod schema. Zod's definitions never change, so each spec keeps one reader for
 * its whole life.
 */
export class Reader {
  readonly metadata: MetadataSource | undefined;
  /** Default values, keyed by the function that produces them, so that each function is called only once. */
  readonly fallbacks = new Map<unknown, Fallback>();
  /**
   * True if a response contains a codec's encoded value, as it does with `route()`. This is false for NestJS, which
   * parses a response and so sends the decoded value.
   */
  encodesResponses = true;
  /** The number of nodes created so far. */
  count = 0;
  readonly #nodes = new Map<unknown, Node>();
  readonly #ruledOut = new Map<object, Set<Node>>();

  constructor(metadata?: MetadataSource) {
    this.metadata = metadata;
  }

  /**
   * Returns the cache of one kind of search by `reaches`: the nodes that are known to lead to no match. `cacheKey`
   * identifies the search, and `reaches` fills the set.
   */
  ruledOut(cacheKey: object): Set<Node> {
    return this.#ruledOut.get(cacheKey) ?? (this.#ruledOut.set(cacheKey, new Set()).get(cacheKey) as Set<Node>);
  }

  readAll(schemas: readonly unknown[] = NONE): Node[] {
    return schemas.map((schema) => this.read(schema));
  }

  read(schema: unknown): Node {
    if (schema instanceof Node) return schema;
    let node = this.#nodes.get(schema);
    if (node) return node;
    const internals = (schema as Partial<Zod4Schema> | undefined)?._zod;
    if (internals) {
      const { def, version, parent } = internals;
      node = new Node(this, def, zod4Rules(version?.minor ?? 0), schema as ZodSchema, internals);
      const { checks } = node;
      const inherited = parent?._zod.def.checks?.length ?? 0;
      if (parent && checks.findLastIndex(changesDocument) < inherited) node.original = parent;
      // Some schemas, such as `z.email()`, are their own first check.
      if (def.check !== undefined && def.type !== "custom") node.checks = [schema as CheckHolder, ...checks];
    } else if (isZod3(schema)) {
      const def = fromZod3(schema, (part) => new Node(this, part, ZOD3_RULES));
      node = new Node(this, def, ZOD3_RULES, schema as object as ZodSchema);
    } else {
      const found =
        schema === undefined || schema === null ? schema : isObject(schema) ? "an object" : `a ${typeof schema}`;
      const advice = typeof schema === "function" ? "Call it, as in z.string()" : "Check it for a circular import";
      throw new APISpecError(`it holds ${found} in place of a schema. ${advice}`);
    }
    this.#nodes.set(schema, node);
    return node;
  }
}

/** Memoizes a function of a node. */
export function perNode<T>(make: (node: Node) => T): (node: Node) => T {
  const made = new WeakMap<Node, T>();
  return (node) => {
    let result = made.get(node);
    if (result === undefined && !made.has(node)) {
      result = make(node);
      made.set(node, result);
    }
    return result as T;
  };
}
