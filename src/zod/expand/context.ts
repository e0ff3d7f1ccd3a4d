import { BASE, type Collected, type Place } from "../../core/collect/expander.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { type APISpecError, failAt } from "../../support/errors.js";
import type { Settings } from "../options.js";
import { isZodSchema, Node, type Reader } from "../read/node.js";

/** The state that `ZodPlugin` keeps for one spec. */
export interface PerSpec {
  readonly store: Collected;
  readonly settings: Settings;
  readonly reader: Reader;
  /** Returns the schema that `mapToOpenAPIType` substitutes for `node`, or `node` itself if there is no substitute. */
  readonly documentedAs: (node: Node) => Node;
  /** Tests whether a schema describes a file, either in Zod or through `mapToOpenAPIType`. */
  readonly isFile: (node: Node) => boolean;
}

/**
 * The current position in the document, and the schema lookups that are needed there to expand shorthand such as `200:
 * Pet` into standard OpenAPI.
 */
export class ExpandContext {
  readonly spec: PerSpec;
  readonly place: Place;
  /**
   * True only while the finished document is being generated. Before that, an unknown schema name may still be
   * registered by a later call.
   */
  readonly #knowsNames: boolean;

  constructor(spec: PerSpec, place: Place, moment: "call" | "render") {
    this.spec = spec;
    this.place = place;
    this.#knowsNames = moment === "render";
  }

  /**
   * Returns a copy of this context that discards diagnostics. The copy is for a trial conversion that only looks for
   * errors. The real conversion reports the same diagnostics later.
   */
  quiet(): ExpandContext {
    const { path, side, parent, inRoute } = this.place;
    return new ExpandContext(this.spec, { path, side, parent, inRoute, report() {} }, "call");
  }

  /**
   * Returns the `Node` for a Zod schema, a node or a schema name. Returns undefined for any other value, and for a name
   * that is not registered yet.
   */
  node(value: unknown): Node | undefined {
    if (typeof value === "string") return this.waitsFor(value) ? undefined : this.named(value);
    if (typeof value !== "object" || isDict(value)) return undefined;
    return value instanceof Node || isZodSchema(value) ? this.spec.reader.read(value) : undefined;
  }

  /** Returns the node for a Zod schema or a node. Unlike `node()`, it never treats a string as a schema name. */
  direct(value: unknown): Node | undefined {
    return typeof value === "string" ? undefined : this.node(value);
  }

  /**
   * Finds the Zod schema with this name: first among the components registered so far, then in the `schemas` option.
   */
  named(name: string): Node | undefined {
    const component = this.spec.store.component("schema", name);
    const schemas = (this.spec.settings.options.schemas ?? {}) as Dict;
    const schema = isDict(component)
      ? component[BASE]
      : (component ?? own(schemas, name) ?? own(schemas, `${name}Schema`));
    return this.direct(schema);
  }

  /** Returns the first Zod schema that is the entire schema of a media type in `content`. */
  nodeIn(content: unknown): Node | undefined {
    for (const media of isDict(content) ? Object.values(content) : []) {
      const node = isDict(media) ? this.node(media.schema) : this.direct(media);
      if (node) return node;
    }
    return undefined;
  }

  /**
   * Tests whether `value` is a schema name that is not registered yet. Such a name is resolved later, when the finished
   * document is generated.
   */
  waitsFor(value: unknown): boolean {
    return typeof value === "string" && !this.#knowsNames && this.spec.store.component("schema", value) === undefined;
  }

  /**
   * Tests whether it is too early to know if a schema here is an input or an output of the API. That is so inside a
   * `pathItem` component until the document is generated, because both a path and a webhook may refer to the component.
   * The API receives the request of a path, but sends the request of a webhook.
   */
  waitsForSide(): boolean {
    const { path } = this.place;
    return !this.#knowsNames && path[0] === "components" && path[1] === "pathItems";
  }

  /** Tests whether `root` contains a Zod schema at any depth. */
  holdsZod(root: unknown): boolean {
    const values = new Set([root]);
    for (const value of values) {
      if (typeof value !== "object") continue;
      if (this.node(value) || (isDict(value) && (this.node(value.schema) || this.node(value.items)))) return true;
      if (isDict(value) || Array.isArray(value)) for (const inner of Object.values(value)) values.add(inner);
    }
    return false;
  }

  fail(problem: string, Type?: typeof APISpecError): never {
    failAt(this.place.path, problem, Type);
  }
}
