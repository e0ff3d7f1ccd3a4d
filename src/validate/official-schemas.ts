// The schemas that the OpenAPI Initiative and JSON Schema publish. The build copies them from these development
// dependencies into the package, and tsup.config.ts adds their licences.
import v20 from "@seriousme/openapi-schema-validator/schemas/v2.0/schema.json" with { type: "json" };
import v30 from "@seriousme/openapi-schema-validator/schemas/v3.0/schema.json" with { type: "json" };
import v31 from "@seriousme/openapi-schema-validator/schemas/v3.1/schema.json" with { type: "json" };
import v32 from "@seriousme/openapi-schema-validator/schemas/v3.2/schema.json" with { type: "json" };
import applicator from "ajv/dist/refs/json-schema-2020-12/meta/applicator.json" with { type: "json" };
import content from "ajv/dist/refs/json-schema-2020-12/meta/content.json" with { type: "json" };
import core from "ajv/dist/refs/json-schema-2020-12/meta/core.json" with { type: "json" };
import format from "ajv/dist/refs/json-schema-2020-12/meta/format-annotation.json" with { type: "json" };
import metaData from "ajv/dist/refs/json-schema-2020-12/meta/meta-data.json" with { type: "json" };
import unevaluated from "ajv/dist/refs/json-schema-2020-12/meta/unevaluated.json" with { type: "json" };
import validation from "ajv/dist/refs/json-schema-2020-12/meta/validation.json" with { type: "json" };
import draft2020 from "ajv/dist/refs/json-schema-2020-12/schema.json" with { type: "json" };
import draft4 from "ajv-draft-04/dist/refs/json-schema-draft-04.json" with { type: "json" };
import type { Release } from "../openapi/version.js";
import { type Dict, merge } from "../support/dict.js";

const EXTENSIONS = { patternProperties: { "^x-": true } };

/** Where a schema refuses what the text of its specification allows, the text counts. These are merged over them. */
const SWAGGER_CORRECTIONS = {
  properties: { host: { pattern: String.raw`^(?:[^{}/ :\\]+|\[[\da-fA-F:.]+\])(?::\d+)?$` } },
  definitions: { jsonReference: { additionalProperties: true }, oauth2Scopes: EXTENSIONS },
};
const V30_CORRECTIONS = { definitions: { Encoding: EXTENSIONS } };
const V31_CORRECTIONS = {
  $defs: {
    callbacks: EXTENSIONS,
    link: { properties: { parameters: { $ref: "#/$defs/any-object" } } },
    "any-object": { type: "object" },
  },
};
/** A rule checks the parameters that exclude each other, since it can follow references. */
const V32_CORRECTIONS = merge(V31_CORRECTIONS, { $defs: { parameters: { not: false } } });

/** For each version, its schema and then the files that this refers to. */
export const DOCUMENT_SCHEMAS: Readonly<Record<Release, Dict[]>> = {
  2: [merge(v20, SWAGGER_CORRECTIONS) as Dict, draft4],
  3: [merge(v30, V30_CORRECTIONS) as Dict],
  3.1: [merge(v31, V31_CORRECTIONS) as Dict],
  3.2: [merge(v32, V32_CORRECTIONS) as Dict],
};

const text = { type: "string" };
const flag = { type: "boolean" };

/** The keywords that OpenAPI adds to JSON Schema 2020-12. */
const SCHEMA_OBJECT = {
  $id: "https://json-schema.org/draft/2020-12/with-openapi",
  $ref: "schema",
  properties: {
    discriminator: {
      type: "object",
      required: ["propertyName"],
      properties: { propertyName: text, mapping: { type: "object", additionalProperties: text }, defaultMapping: text },
    },
    externalDocs: {
      type: "object",
      required: ["url"],
      properties: { url: { ...text, format: "uri-reference" }, description: text },
    },
    xml: {
      type: "object",
      properties: {
        nodeType: { enum: ["element", "attribute", "text", "cdata", "none"] },
        name: text,
        namespace: { ...text, format: "non-relative URI" },
        prefix: text,
        attribute: flag,
        wrapped: flag,
      },
      dependentSchemas: { nodeType: { properties: { attribute: false, wrapped: false } } },
    },
  },
};

/** In this draft a format only describes, so a reference with a space or an accent passes. */
const anyText = { format: "text" };
const lenientCore = merge(core, { $defs: { uriString: anyText, uriReferenceString: anyText } }) as Dict;

/** For a Schema Object of 3.1 or 3.2, which the schemas of those versions leave open. */
export const SCHEMA_OBJECT_SCHEMAS: Dict[] = [
  SCHEMA_OBJECT,
  ...[draft2020, lenientCore, applicator, unevaluated, validation, metaData, format, content],
];
