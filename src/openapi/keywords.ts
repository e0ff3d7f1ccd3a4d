import type { Release } from "./version.js";

export const words = (text: string): string[] => text.trim().split(/\s+/);

/** The schema keywords that OpenAPI 2.0 allows directly on a parameter, a header or an Items Object. */
export const FLAT_KEYWORDS: ReadonlySet<string> = new Set(
  words(`type format items default enum multipleOf maximum exclusiveMaximum minimum exclusiveMinimum
    maxLength minLength pattern maxItems minItems uniqueItems`),
);

const SWAGGER = [
  ...FLAT_KEYWORDS,
  ...words(`$ref title description maxProperties minProperties required allOf properties additionalProperties
    discriminator readOnly xml externalDocs example`),
];
const SHARED = [...SWAGGER, ...words("oneOf anyOf not writeOnly deprecated")];
const JSON_SCHEMA = new Set([
  ...SHARED,
  ...words(`$id $schema $anchor $dynamicAnchor $dynamicRef $defs $comment const examples prefixItems contains
    minContains maxContains unevaluatedItems unevaluatedProperties patternProperties propertyNames dependentRequired
    dependentSchemas if then else contentEncoding contentMediaType contentSchema`),
]);

/** The keywords that a Schema Object may have, for each OpenAPI version. */
export const SCHEMA_KEYWORDS: Readonly<Record<Release, ReadonlySet<string>>> = {
  2: new Set(SWAGGER),
  3: new Set([...SHARED, "nullable"]),
  3.1: JSON_SCHEMA,
  3.2: JSON_SCHEMA,
};

/** The keywords that only document a value and have no effect on validation. */
export const ANNOTATIONS: ReadonlySet<string> = new Set(
  words("title description default deprecated example examples readOnly writeOnly externalDocs xml $comment"),
);

const LOCATIONS = ["query", "header", "path"];

/** The valid values of a parameter's `in`, for each OpenAPI version. */
export const PARAMETER_LOCATIONS: Readonly<Record<Release, readonly string[]>> = {
  2: [...LOCATIONS, "body", "formData"],
  3: [...LOCATIONS, "cookie"],
  3.1: [...LOCATIONS, "cookie"],
  3.2: [...LOCATIONS, "cookie", "querystring"],
};

export const ANY_LOCATION: ReadonlySet<unknown> = new Set(Object.values(PARAMETER_LOCATIONS).flat());
