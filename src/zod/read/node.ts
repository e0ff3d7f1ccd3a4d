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

/** The kinds that hold one schema and describe the same value as it does. `alias` is our own. */
export const WRAPPERS: ReadonlySet<string> = new Set([
  ...["optional", "nullable", "nonoptional", "default", "prefault", "catch", "readonly", "lazy", "promise", "alias"],
]);

type ReadChildren = (def: Def, reader: Reader, node: Node) => readonly Node[];

const wrapped: ReadChildren = (def, reader) => [reader.read(def.innerType)];

/** The schemas directly inside each kind that holds any. */
const CHILDREN = new Map<string, ReadChildren>([
  ...[...WRAPPERS, "success"].map((kind) => [kind, wrapped] as const),
  // Not through Zod's cache: in some releases a getter that throws once leaves the schema broken.
  // Its copies share one result, or a getter that copies its own schema would never end.
  ["lazy", (def, reader, { base }) => base?.children ?? [reader.read(def.getter?.())]],
  ["array", (def, reader) => [reader.read(def.element)]],
  ["object", (def, reader) => reader.readAll(Object.values(def.shape ?? {}))],
  ["union", (def, reader) => reader.readAll(def.options)],
  ["intersection", (def, reader) => reader.readAll([def.left, def.right])],
  ["tuple", (def, reader) => reader.readAll(def.items)],
  ["record", (def, reader) => reader.readAll([def.keyType, def.valueType])],
  ["pipe", (def, reader) => reader.readAll([def.in, def.out])],
]);

/** A copy of a schema may add any other check and still be that schema, as far as a document can tell. */
const changesDocument = ({ _zod: { def } }: CheckHolder): boolean =>
  def.check !== "custom" && def.check !== "describe" && def.check !== "meta";

/**
 * A schema of any Zod, in one shape. It is also the placeholder that stands for the schema in a collected
 * operation. A node with no `source` is one of our own making.
 */
export class Node {
  readonly reader: Reader;
  /** Counts up from 0 in each reader, so that a list can hold something for every node. */
  readonly index: number;
  readonly source: GivenSchema | undefined;
  readonly def: Def;
  readonly kind: string;
  readonly rules: Rules;
  readonly internals: Internals | undefined;
  checks: readonly CheckHolder[];
  /** The Zod schema that this one is a copy of, if it only adds metadata or refinements. */
  original: Zod4Schema | undefined;
  #children: readonly Node[] | undefined;
  /** Whether this stands for its schema with unknown keys allowed, as a member of an intersection does. */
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

  /** The first schema inside: the one that a wrapper wraps. */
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

  /** The schema of an object's other keys, or of a tuple's other items. */
  get rest(): Node | undefined {
    const rest = this.kind === "object" ? this.def.catchall : this.def.rest;
    return rest ? this.reader.read(rest) : undefined;
  }

  /** The values of an enum or a literal. */
  get values(): unknown[] {
    const { def } = this;
    // Before Zod 4.5, a partial record's key is an enum whose `values` were cleared.
    return [...(this.internals?.values ?? def.values ?? enumValues(def.entries ?? {}))];
  }

  get base(): Node | undefined {
    return this.original && this.reader.read(this.original);
  }

  /** Reads Zod's bag of extra facts. Copies of a schema do not inherit it, so their originals are asked too. */
  bag(key: string): unknown {
    let internals = this.internals;
    while (internals && internals.bag?.[key] === undefined) internals = internals.parent?._zod;
    return internals?.bag?.[key];
  }

  /** For a plugin that prints the operations that it is given. */
  toJSON(): string {
    return `[Zod ${this.kind}]`;
  }

  /** Makes a node of our own that follows the same rules. */
  make(def: Def, rules: Rules = this.rules): Node {
    return new Node(this.reader, def, rules);
  }

  /** A stand-in for this schema that also reports something. */
  noting(loss: Finding): Node {
    return this.make({ type: "alias", innerType: this, loss });
  }

  /** A copy that holds these schemas. */
  holding(children: readonly Node[], opened = this.opened): Node {
    const copy = new Node(this.reader, this.def, this.rules, undefined, this.internals);
    copy.#children = children;
    copy.opened = opened;
    return copy;
  }
}

/** Gives each schema one node. Zod's definitions do not change, so a spec keeps its reader. */
export class Reader {
  readonly metadata: MetadataSource | undefined;
  /** Defaults by the function that gives them, so that it is not called again. */
  readonly fallbacks = new Map<unknown, Fallback>();
  /** `route()` encodes a response. Nest parses one, so a codec is sent in its decoded form. */
  encodesResponses = true;
  /** How many nodes there are. */
  count = 0;
  readonly #nodes = new Map<unknown, Node>();
  readonly #ruledOut = new Map<object, Set<Node>>();

  constructor(metadata?: MetadataSource) {
    this.metadata = metadata;
  }

  /** The nodes for which a search has answered this question with "no". */
  ruledOut(question: object): Set<Node> {
    return this.#ruledOut.get(question) ?? (this.#ruledOut.set(question, new Set()).get(question) as Set<Node>);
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
      const cure = typeof schema === "function" ? "Call it, as in z.string()" : "Check it for a circular import";
      throw new APISpecError(`it holds ${found} in place of a schema. ${cure}`);
    }
    this.#nodes.set(schema, node);
    return node;
  }
}

/** Works something out once for each schema. */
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
