import { BASE, type ConverterHost } from "../../core/converter.js";
import { type ComponentKind, parseRef } from "../../openapi/sections.js";
import { type Release, releaseOf } from "../../openapi/version.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { type APISpecError, failAt } from "../../support/errors.js";
import type { Path } from "../../support/pointer.js";
import type { Settings } from "../convert/drafter.js";
import { findMapping } from "../convert/mappings.js";
import { isFile } from "../read/files.js";
import { readMeta } from "../read/meta.js";
import { isZodSchema, Node, Reader } from "../read/node.js";
import { atPlace } from "../unreadable.js";

/**
 * What the short forms need to know of one spec, and of the place that they are expanded for.
 *
 * They are expanded when a call is made. What depends on a name waits for the render, since the name may be
 * registered later; so does the step to 2.0's forms, which needs the components that an operation refers to.
 */
export class Scope {
  readonly reader = new Reader();
  readonly host: ConverterHost;
  readonly release: Release;
  readonly #settings: Settings;
  path: Path = [];
  isRendering = false;
  /** Whether any schema has been given by name. */
  sawName = false;

  constructor(host: ConverterHost, settings: Settings) {
    this.host = host;
    this.release = releaseOf(host.version);
    this.#settings = settings;
  }

  /** The node for a Zod schema or its placeholder. During a render, also for the name of one. */
  node(value: unknown): Node | undefined {
    if (typeof value === "string") {
      this.sawName = true;
      return this.isRendering ? this.named(value) : undefined;
    }
    if (typeof value !== "object" || isDict(value)) return undefined;
    if (value instanceof Node) return value;
    return isZodSchema(value) ? this.reader.read(value) : undefined;
  }

  /** As `node`, for a place where a string is not the name of a schema. */
  direct(value: unknown): Node | undefined {
    return typeof value === "string" ? undefined : this.node(value);
  }

  /** The Zod schema that a name stands for so far: a registered one, else one in the `schemas` option. */
  named(name: string): Node | undefined {
    const component = this.host.component("schema", name);
    const schemas = (this.#settings.options.schemas ?? {}) as Dict;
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
    this.sawName ||= typeof value === "string";
    return typeof value === "string" && !this.isRendering;
  }

  /** The component that a name or `$ref` stands for. Anything else is itself. */
  follow(kind: ComponentKind, value: unknown): unknown {
    const text = isDict(value) ? value.$ref : value;
    return typeof text === "string" ? this.host.component(kind, parseRef(text, this.release)?.name ?? text) : value;
  }

  /** Is this a file to Zod, or declared as one by the user? */
  readonly isFile = (node: Node): boolean => {
    const { mappings } = this.#settings;
    const declared = (mappings.size > 0 && findMapping(node, mappings)) || readMeta(node.source, node.internals);
    return declared?.format === "binary" || isFile(node);
  };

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

  /** Runs something that reads into a schema, where a getter of the user's may throw. */
  reading<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw atPlace(this.path, error);
    }
  }

  fail(problem: string, Type?: typeof APISpecError): never {
    failAt(this.path, problem, Type);
  }
}

/** Reads into a schema whose getters may name what is only defined later. The render reports what still fails. */
export function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
