import type { Release } from "./version.js";

export const words = (text: string): string[] => text.trim().split(/\s+/);

/** What a 2.0 parameter, header or Items Object may say of its value. */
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

/** The keys of each version's Schema Object. */
export const SCHEMA_KEYWORDS: Readonly<Record<Release, ReadonlySet<string>>> = {
  2: new Set(SWAGGER),
  3: new Set([...SHARED, "nullable"]),
  3.1: JSON_SCHEMA,
  3.2: JSON_SCHEMA,
};

/** The keys that describe a value and accept or reject none. */
export const ANNOTATIONS: ReadonlySet<string> = new Set(
  words("title description default deprecated example examples readOnly writeOnly externalDocs xml $comment"),
);

const LOCATIONS = ["query", "header", "path"];

/** Where each version's parameters may be. */
export const PARAMETER_LOCATIONS: Readonly<Record<Release, readonly string[]>> = {
  2: [...LOCATIONS, "body", "formData"],
  3: [...LOCATIONS, "cookie"],
  3.1: [...LOCATIONS, "cookie"],
  3.2: [...LOCATIONS, "cookie", "querystring"],
};

export const ANY_LOCATION: ReadonlySet<unknown> = new Set(Object.values(PARAMETER_LOCATIONS).flat());
