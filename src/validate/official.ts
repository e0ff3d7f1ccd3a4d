import { createRequire } from "node:module";
import { Ajv2020 } from "ajv/dist/2020.js";
import type { Release } from "../openapi/version.js";
import type { Dict } from "../support/dict.js";
import type { ValidationIssue } from "../support/errors.js";
import { compiles } from "../support/regex.js";
import { Judge } from "./judge.js";

// Loaded as CommonJS, where these packages look the same to both of our builds.
const load = createRequire(import.meta.url);

function makeJudge(schema: Dict): Judge {
  const Ajv: typeof Ajv2020 = String(schema.$schema).includes("draft-04") ? load("ajv-draft-04") : Ajv2020;
  // Optimizing the generated code takes longer than one validation does.
  const ajv = new Ajv({ allErrors: true, verbose: true, strict: false, logger: false, code: { optimize: false } });
  load("ajv-formats")(ajv);
  ajv.addFormat("regex", (source: string) => compiles(source, "u") || compiles(source, ""));
  // Ajv's own compares every pair, which takes seconds for a long enum.
  ajv.removeKeyword("uniqueItems").addKeyword({
    keyword: "uniqueItems",
    type: "array",
    errors: false,
    validate: (wanted: boolean, items: unknown[]) =>
      !wanted || new Set(items.map((item) => JSON.stringify(item))).size === items.length,
  });
  return new Judge(ajv, schema);
}

/** Compiled schemas hold nothing of a document, and take a good part of a second to make. */
const judges = new Map<Release | "schema", Judge>();

function judgeFor(key: Release | "schema", schema: () => Dict): Judge {
  const judge = judges.get(key) ?? makeJudge(schema());
  judges.set(key, judge);
  return judge;
}

/** The specification allows any value as a link's parameter or a callback's extension. The 3.1 and 3.2 schemas do not. */
const WRONGLY_REFUSED = /\/links\/[^/]+\/parameters\/[^/]+$|\/callbacks\/[^/]+\/x-/;

/** By the OpenAPI Initiative's schema for the version. */
export function checkDocument(document: Dict, release: Release): ValidationIssue[] {
  const path = `@seriousme/openapi-schema-validator/schemas/v${release.toFixed(1)}/schema.json`;
  const issues = judgeFor(release, () => load(path)).check(document);
  return issues.filter(({ pointer }) => !WRONGLY_REFUSED.test(pointer));
}

const text = { type: "string" };
const flag = { type: "boolean" };

/** JSON Schema 2020-12, and the keywords that OpenAPI adds to it. */
const SCHEMA_OBJECT = {
  $id: "urn:zod-apispec:schema-object",
  allOf: [{ $ref: "https://json-schema.org/draft/2020-12/schema" }],
  properties: {
    pattern: { format: "regex" },
    patternProperties: { propertyNames: { format: "regex" } },
    discriminator: {
      type: "object",
      required: ["propertyName"],
      properties: { propertyName: text, mapping: { type: "object", additionalProperties: text }, defaultMapping: text },
    },
    externalDocs: { type: "object", required: ["url"], properties: { url: text } },
    xml: {
      type: "object",
      properties: { name: text, namespace: text, prefix: text, attribute: flag, wrapped: flag },
      dependentSchemas: { nodeType: { properties: { attribute: false, wrapped: false } } },
    },
  },
};

/** The official schemas of 3.1 and 3.2 take any object for a Schema Object. */
export function checkSchemaObject(schema: unknown): ValidationIssue[] {
  return judgeFor("schema", () => SCHEMA_OBJECT).check(schema);
}
