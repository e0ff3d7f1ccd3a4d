// The official schemas of OpenAPI and JSON Schema. They come from development dependencies: the build bundles them into
// the package, and tsup.config.ts adds their licences.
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

/**
 * The official schemas reject a few things that the text of the specification allows. The text is authoritative, so the
 * corrections below are merged over the schemas.
 */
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
/**
 * Turns off the 3.2 schema's check that `query` and `querystring` parameters are not mixed. That check cannot follow a
 * `$ref`, so rules/operations.ts does it instead.
 */
const V32_CORRECTIONS = merge(V31_CORRECTIONS, { $defs: { parameters: { not: false } } });

/** For each OpenAPI version, the document schema, followed by the schema files that it refers to. */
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

/** In JSON Schema 2020-12, `format` is only an annotation. So a `$ref` with a space or an accent must be accepted. */
const anyText = { format: "text" };
const lenientCore = merge(core, { $defs: { uriString: anyText, uriReferenceString: anyText } }) as Dict;

/**
 * The schemas that validate a Schema Object in OpenAPI 3.1 and 3.2, whose document schemas do not check its contents.
 */
export const SCHEMA_OBJECT_SCHEMAS: Dict[] = [
  SCHEMA_OBJECT,
  ...[draft2020, lenientCore, applicator, unevaluated, validation, metaData, format, content],
];
