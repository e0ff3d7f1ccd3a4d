// Nest converts each schema separately. But a schema's component name, and whether it describes Zod's input or output,
// depend on the whole document. So Nest receives a placeholder for each Zod schema, and `Restorer` later replaces the
// placeholders in Nest's document.
import { NO_PLUGIN } from "../../core/collect/collector.js";
import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, put } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { examplesByField } from "../../zod/examples/place.js";
import { PARAMETER_GROUP } from "../../zod/findings.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { peek } from "../../zod/read/unwrap.js";
import { startsWithPreprocess } from "./wire.js";

const INDEX = "x-zod-apispec";

/**
 * A dummy field name for a schema that has no named fields, such as a record. If Nest turns the schema into parameters,
 * a parameter with this name appears, and `Restorer` removes it and reports a diagnostic.
 */
export const NO_FIELDS = "x-zod-apispec-no-fields";

interface StoredSchema {
  readonly node: Node;
  /** True if the schema is a field of an object that is wrapped in `z.preprocess()`. */
  readonly isPreprocessed?: boolean | undefined;
  /** If the schema is a field of an object, this is the field's part of that object's `example` or `examples`. */
  readonly examples?: Dict | undefined;
}

export class Placeholders {
  readonly #reader: Reader | undefined;
  readonly #schemas: StoredSchema[] = [];

  constructor(reader: Reader | undefined) {
    this.#reader = reader;
  }

  /** Implements Nest's `standardSchemaConverter`. Returns undefined for a schema from a library other than Zod. */
  convert(schema: unknown, side: Side): { schema: Dict } | undefined {
    if (!isZodSchema(schema)) return undefined;
    if (!this.#reader) throw new APISpecError(`NestPlugin: a decorator has a schema, but ${NO_PLUGIN}`);
    const node = this.#reader.read(schema);
    return { schema: side === "input" ? this.#withFields(node) : this.#make({ node }) };
  }

  /**
   * Returns the schema that a placeholder represents, and the keywords that other decorators added to the placeholder.
   */
  read(value: unknown): (StoredSchema & { added: Dict }) | undefined {
    if (!isDict(value) || value[INDEX] === undefined) return undefined;
    const { [INDEX]: index, type, nullable, properties: _properties, required: _required, ...added } = value;
    const { node, ...stored } = this.#schemas[index as number] as StoredSchema;
    const isNullable = nullable === true || Array.isArray(type);
    return { ...stored, node: isNullable ? node.make({ type: "nullable", innerType: node }) : node, added };
  }

  /** Creates a placeholder. It has a `type` because otherwise Nest drops a decorator's `nullable` in OpenAPI 3.1. */
  #make(stored: StoredSchema): Dict {
    return { type: "object", [INDEX]: this.#schemas.push(stored) - 1 };
  }

  /**
   * Creates a placeholder that also has a placeholder for each field. Nest needs the fields to make query parameters,
   * and it does not tell the converter whether a schema is for a query or for a body.
   */
  #withFields(node: Node): Dict {
    const { fields = new Map([[NO_FIELDS, node]]), isWhole } = peek(() => fieldsOf(node, "input")) ?? {};
    const properties: Dict = {};
    const isPreprocessed = peek(() => startsWithPreprocess(node));
    const examplesOf = peek(() => examplesByField(node));
    let hasLoss = !isWhole;
    for (const [key, field] of fields) {
      if (peek(() => metaThrough(field).readOnly && isOptional(field, "input"))) continue;
      const examples = peek(() => examplesOf?.(key, field));
      const noted = hasLoss ? field.noting(PARAMETER_GROUP) : field;
      put(properties, key, this.#make({ node: noted, isPreprocessed, examples }));
      hasLoss = false;
    }
    return Object.assign(this.#make({ node }), { properties, required: Object.keys(properties) });
  }
}
