import type { ConverterHost } from "../../core/converter.js";
import { type Release, releaseOf } from "../../openapi/version.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { describePath, type Path } from "../../support/pointer.js";
import { isZodSchema, Node, Reader } from "../read/node.js";
import { atPlace } from "../unreadable.js";

/** What the short forms need to know of one spec, and of the place that they are expanded for. */
export class Scope {
  readonly reader = new Reader();
  readonly host: ConverterHost;
  readonly release: Release;
  readonly #schemas: Dict;
  path: Path = [];

  constructor(host: ConverterHost, schemas: object = {}) {
    this.host = host;
    this.release = releaseOf(host.version);
    this.#schemas = schemas as Dict;
  }

  /** The node for a Zod schema or its placeholder. */
  node(value: unknown): Node | undefined {
    if (typeof value !== "object" || isDict(value)) return undefined;
    if (value instanceof Node) return value;
    return isZodSchema(value) ? this.reader.read(value) : undefined;
  }

  /** The same, or for a key of the `schemas` option. */
  nodeOrKey(value: unknown): Node | undefined {
    if (typeof value !== "string") return this.node(value);
    return this.node(own(this.#schemas, value)) ?? this.node(own(this.#schemas, `${value}Schema`));
  }

  /** The same, or for the name of a schema that is registered already. Only for what is an error otherwise. */
  nodeOrName(value: unknown): Node | undefined {
    return (typeof value === "string" ? this.node(this.host.registered(value)) : undefined) ?? this.nodeOrKey(value);
  }

  /** Is there a Zod schema anywhere in this? */
  holdsZod(root: unknown): boolean {
    const values = new Set([root]);
    for (const value of values) {
      if (this.node(value) || (isDict(value) && this.nodeOrKey(value.schema))) return true;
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

  fail(problem: string, Type: typeof APISpecError = APISpecError): never {
    throw new Type(`${describePath(this.path)}: ${problem}`);
  }
}
