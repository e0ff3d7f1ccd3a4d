// Nest converts each schema by itself, but a schema's name and side depend on the whole document. So Nest is given a
// placeholder for each Zod schema, and the schemas are put back into what it makes of them.
import { NO_PLUGIN } from "../../core/collect/collector.js";
import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, put } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { PARAMETER_GROUP } from "../../zod/findings.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { peek } from "../../zod/read/unwrap.js";
import { startsWithPreprocess } from "./wire.js";

const INDEX = "x-zod-apispec";

/** The one field of a schema that names none, such as a record. It shows where Nest would have made parameters. */
export const NO_FIELDS = "x-zod-apispec-no-fields";

interface Held {
  readonly node: Node;
  /** Is this a field of an object that a `z.preprocess()` gets first? */
  readonly isPreprocessed: boolean;
}

export class Placeholders {
  readonly #reader: Reader | undefined;
  readonly #schemas: Held[] = [];

  constructor(reader: Reader | undefined) {
    this.#reader = reader;
  }

  /** Serves as Nest's `standardSchemaConverter`. It gives nothing for another library's schema. */
  convert(schema: unknown, side: Side): { schema: Dict } | undefined {
    if (!isZodSchema(schema)) return undefined;
    if (!this.#reader) throw new APISpecError(`NestPlugin: a decorator has a schema, but ${NO_PLUGIN}`);
    const node = this.#reader.read(schema);
    return { schema: side === "input" ? this.#withFields(node) : this.#make(node) };
  }

  /** The schema that a placeholder stands for, and the keywords that other decorators have added to it. */
  read(value: unknown): (Held & { added: Dict }) | undefined {
    if (!isDict(value) || value[INDEX] === undefined) return undefined;
    const { [INDEX]: index, type, nullable, properties: _properties, required: _required, ...added } = value;
    const { node, isPreprocessed } = this.#schemas[index as number] as Held;
    const isNullable = nullable === true || Array.isArray(type);
    return { node: isNullable ? node.make({ type: "nullable", innerType: node }) : node, isPreprocessed, added };
  }

  /** Without a `type`, Nest would drop a decorator's `nullable` in 3.1. */
  #make(node: Node, isPreprocessed = false): Dict {
    return { type: "object", [INDEX]: this.#schemas.push({ node, isPreprocessed }) - 1 };
  }

  /** Nest makes a parameter of each field, and does not tell the converter whether a schema is a query or a body. */
  #withFields(node: Node): Dict {
    const { fields = new Map([[NO_FIELDS, node]]), isWhole } = peek(() => fieldsOf(node, "input")) ?? {};
    const properties: Dict = {};
    const isPreprocessed = peek(() => startsWithPreprocess(node));
    let hasLoss = !isWhole;
    for (const [key, field] of fields) {
      if (peek(() => metaThrough(field).readOnly && isOptional(field, "input"))) continue;
      put(properties, key, this.#make(hasLoss ? field.noting(PARAMETER_GROUP) : field, isPreprocessed));
      hasLoss = false;
    }
    return Object.assign(this.#make(node), { properties, required: Object.keys(properties) });
  }
}
