import { BASE, type Collected, type Place } from "../../core/collect/expander.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { type APISpecError, failAt } from "../../support/errors.js";
import type { Settings } from "../options.js";
import { isZodSchema, Node, type Reader } from "../read/node.js";

/** What ZodPlugin keeps for one spec. */
export interface PerSpec {
  readonly store: Collected;
  readonly settings: Settings;
  readonly reader: Reader;
  /** The schema that `mapToOpenAPIType` has put in this one's place, or else itself. */
  readonly documentedAs: (node: Node) => Node;
  /** Is this a file to Zod, or declared as one by the user? */
  readonly isFile: (node: Node) => boolean;
}

/** What a short form may ask about the place where it stands. */
export class ExpandContext {
  readonly spec: PerSpec;
  readonly place: Place;
  /** False at a call, where a name may be one that is registered later. */
  readonly #knowsNames: boolean;

  constructor(spec: PerSpec, place: Place, moment: "call" | "render") {
    this.spec = spec;
    this.place = place;
    this.#knowsNames = moment === "render";
  }

  /** The same place, for a trial whose findings the render will make again. */
  quiet(): ExpandContext {
    const { path, side, parent, inRoute } = this.place;
    return new ExpandContext(this.spec, { path, side, parent, inRoute, report() {} }, "call");
  }

  /** The node for a Zod schema or its placeholder. Also for the name of one, if that need not wait. */
  node(value: unknown): Node | undefined {
    if (typeof value === "string") return this.waitsFor(value) ? undefined : this.named(value);
    if (typeof value !== "object" || isDict(value)) return undefined;
    return value instanceof Node || isZodSchema(value) ? this.spec.reader.read(value) : undefined;
  }

  /** As `node`, for a place where a string is not the name of a schema. */
  direct(value: unknown): Node | undefined {
    return typeof value === "string" ? undefined : this.node(value);
  }

  /** The Zod schema that a name stands for so far: a registered one, else one in the `schemas` option. */
  named(name: string): Node | undefined {
    const component = this.spec.store.component("schema", name);
    const schemas = (this.spec.settings.options.schemas ?? {}) as Dict;
    const schema = isDict(component)
      ? component[BASE]
      : (component ?? own(schemas, name) ?? own(schemas, `${name}Schema`));
    return this.direct(schema);
  }

  /** The first Zod schema that is the whole of a media type. */
  nodeIn(content: unknown): Node | undefined {
    for (const media of isDict(content) ? Object.values(content) : []) {
      const node = isDict(media) ? this.node(media.schema) : this.direct(media);
      if (node) return node;
    }
    return undefined;
  }

  /** Must what depends on this value wait for the render? */
  waitsFor(value: unknown): boolean {
    return typeof value === "string" && !this.#knowsNames && this.spec.store.component("schema", value) === undefined;
  }

  /** A `pathItem` component may serve a path and a webhook, and is rendered for each side. */
  waitsForSide(): boolean {
    const { path } = this.place;
    return !this.#knowsNames && path[0] === "components" && path[1] === "pathItems";
  }

  /** Is there a Zod schema anywhere in this? */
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
