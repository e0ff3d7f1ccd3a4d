// Rewrites JSON Schema 2020-12 keywords in the syntax of OpenAPI 3.0 and 2.0.

import type { RenderPlace } from "../../core/render/converter.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isObject, own } from "../../support/dict.js";
import { typesIn } from "../convert/declared-types.js";
import {
  anyOf,
  Draft,
  ENUM_DESCRIPTIONS,
  ENUM_NAMES,
  isNull,
  mergeDescribedEnums,
  mergeEnums,
  typesOf,
} from "../convert/draft.js";
import type { PerSpec } from "../expand/context.js";
import { INEXACT_NULL, versionLacks } from "../findings.js";
import type { Metadata } from "../options.js";
import { ANY_BYTES } from "../read/media-types.js";
import type { Node } from "../read/node.js";

/** The document that converted schemas are written into. */
export interface Target {
  readonly place: RenderPlace;
  readonly spec: PerSpec;
  readonly codegen: boolean;
  /** Returns the converted schema of the component that `draft` refers to, or `draft` itself if it is no `$ref`. */
  readonly follow: (draft: Draft) => Draft;
  metaThrough(node: Node): Metadata;
  /**
   * Returns each `examples` that may apply to a schema: the one that its component was registered with, the one in its
   * own metadata, and, if the schema is a copy of a named schema, the one in that schema's metadata.
   */
  examplesOf(node: Node): unknown[];
}

/**
 * Rewrites one keyword by modifying `json`, and calls `lose` for whatever the version cannot express. It does not
 * rewrite subschemas.
 */
type Respelling = (json: Dict, lose: (loss: Finding | string) => void, target: Target) => void;

function take(json: Dict, key: string): unknown {
  const value = json[key];
  delete json[key];
  return value;
}

const DESCRIPTIVE = ["description", "title", ENUM_NAMES, ENUM_DESCRIPTIONS];

/**
 * Returns `properties` and `required` for the fields that are a required `enum` or `const` in every member of a union.
 * A discriminator property is the usual case.
 */
function sharedTags(drafts: Draft[]): Dict {
  const fieldOf = ({ json: { required, properties } }: Draft, key: string): unknown =>
    Array.isArray(required) && required.includes(key) && isObject(properties) && own(properties, key);
  const tags = Object.keys(drafts[0]?.json.properties ?? {}).flatMap((key) => {
    const fields = drafts.map((draft) => fieldOf(draft, key));
    const values = mergeEnums(fields, ...DESCRIPTIVE);
    return values ? [[key, values] as const] : [];
  });
  return tags.length > 0 ? { properties: Object.fromEntries(tags), required: tags.map(([key]) => key) } : {};
}

/**
 * Rewrites `anyOf` or `oneOf` for OpenAPI 2.0, which has neither. A union of enums and literals becomes one `enum`. Any
 * other union is reduced to what its members have in common.
 */
const union =
  (key: string): Respelling =>
  (json, lose, { follow }) => {
    const all = take(json, key) as unknown[];
    const members = all.filter((member) => !isNull(member));
    if (members.length < all.length) json["x-nullable"] = true;
    if (isObject(json.discriminator)) delete json.discriminator;
    if (members.length === 1) {
      json.allOf = [...((json.allOf as unknown[] | undefined) ?? []), ...members];
      return;
    }
    const drafts = members.map((member) => (member instanceof Draft ? follow(member) : new Draft({})));

    const listed = mergeEnums(drafts, ...DESCRIPTIVE);
    if (listed) {
      // A member's description may be next to its `$ref` or in the referenced schema, so the two are merged.
      const described = drafts.map((draft, index) => draft.with((members[index] as Draft).json));
      const kept = mergeDescribedEnums(described.map((draft) => draft.without("title", ENUM_NAMES)));
      Object.assign(json, (kept ?? listed).json);
      if (described.some((draft) => draft.json.title || (draft.json.description && !kept)))
        lose("a title or description for each of these values");
      return;
    }
    const types = new Set(drafts.flatMap((draft) => (draft.json.type === undefined ? [undefined] : typesOf(draft))));
    if (types.delete("null")) json["x-nullable"] = true;
    if (types.has("number")) types.delete("integer");
    if (types.size === 1 && !types.has(undefined)) json.type ??= [...types][0];
    if (!json.properties) Object.assign(json, sharedTags(drafts));
    lose("a choice between schemas");
  };

const drop =
  (key: string, what: string): Respelling =>
  (json, lose) => {
    delete json[key];
    lose(what);
  };

const exclusive =
  (key: string, bound: string, sign: 1 | -1): Respelling =>
  (json) => {
    if (typeof json[key] !== "number") return;
    const value = take(json, key) as number;
    if (typeof json[bound] === "number" && json[bound] * sign > value * sign) return;
    json[bound] = value;
    json[key] = true;
  };

const type: Respelling = (json, lose, { place: { release } }) => {
  const types = [json.type].flat();
  const [first, ...more] = types.filter((each) => each !== "null");
  if (first === "array") json.items ??= new Draft({});
  if (types.length === 1 && first) {
    json.type = first;
    return;
  }
  const nullable = types.includes("null");
  if (more.length > 0) {
    delete json.type;
    if (release < 3) lose("a choice of types");
    else json.anyOf = types.map((each) => new Draft({ type: each }));
    return;
  }
  // In 3.0, `nullable` has no effect without a `type`. A schema that allows only null gets the arbitrary type "object".
  if (first || release >= 3) json.type = first ?? "object";
  else delete json.type;
  if (nullable) json[release < 3 ? "x-nullable" : "nullable"] = true;
  if (!first) json.enum = [null];
};

const tuple: Respelling = (json, lose) => {
  const rest = json.items instanceof Draft ? [json.items] : [];
  const items = [...(take(json, "prefixItems") as Draft[]), ...rest];
  json.items = anyOf(items);
  if (new Set(items.map((item) => item.identity)).size > 1) lose("which item of a tuple has which type");
};

const nullableReference: Respelling = (json, lose, { spec, follow }) => {
  const members = json.anyOf as Draft[];
  const [first] = members;
  const { nullableStyle } = spec.settings.options;
  if (nullableStyle !== "allOf" || members.length !== 2 || !first?.ref || !isNull(members[1])) return;
  // `nullable` needs a `type` next to it. If the referenced schema has no single type, `anyOf` is kept.
  const [type, ...more] = typesIn(first, follow)?.filter((each) => each !== "null") ?? [];
  if (!type || more.length > 0) return;
  delete json.anyOf;
  Object.assign(json, { type, nullable: true, allOf: [first] });
  lose(INEXACT_NULL);
};

const SHARED: Record<string, Respelling> = {
  const: (json) => {
    json.enum = [take(json, "const")];
  },
  prefixItems: tuple,
  type,
  exclusiveMinimum: exclusive("exclusiveMinimum", "minimum", 1),
  exclusiveMaximum: exclusive("exclusiveMaximum", "maximum", -1),
  propertyNames: drop("propertyNames", "the rules for an object's keys"),
  patternProperties: drop("patternProperties", "values that are checked only for some keys"),
  // Dropping `contentEncoding` loses nothing, because the schema also has a `pattern` for the encoding.
  contentEncoding: (json) => {
    if (take(json, "contentEncoding") === "base64") json.format ??= "byte";
  },
  contentSchema: (json, lose) => {
    take(json, "contentSchema");
    take(json, "contentMediaType");
    lose("the schema of the JSON inside a string");
  },
  contentMediaType: (json, lose) => {
    if (take(json, "contentMediaType") !== ANY_BYTES) lose("the media type of a file");
  },
  examples: (json, lose, { place }) => {
    const [example, ...more] = [take(json, "examples")].flat();
    if (more.length > 0 && place.release < 3) lose("several examples, so only the first is shown");
    if (example !== undefined) json.example ??= example;
  },
};

const OPENAPI_30 = Object.entries({ anyOf: nullableReference, ...SHARED });

const SWAGGER = Object.entries<Respelling>({
  anyOf: union("anyOf"),
  oneOf: union("oneOf"),
  not: drop("not", "a value that must be absent"),
  ...SHARED,
  default: (json) => {
    if (json.default === null) delete json.default;
  },
  enum: (json) => {
    if (Array.isArray(json.enum) && json.enum.includes(null)) json["x-nullable"] = true;
  },
});

/** Returns a copy of a converted schema in the syntax of OpenAPI 3.0 or 2.0. Its subschemas are not rewritten. */
export function respell(draft: Draft, target: Target): Draft {
  const { release } = target.place;
  const json = { ...draft.json };
  const losses = [...(draft.losses ?? [])];
  const lose = (loss: Finding | string): void => {
    losses.push(typeof loss === "string" ? versionLacks(release, loss) : loss);
  };
  for (const [key, rule] of release < 3 ? SWAGGER : OPENAPI_30) if (json[key] !== undefined) rule(json, lose, target);
  // OpenAPI 3.0 and 2.0 ignore keywords next to a `$ref`, so a reference with other keywords is wrapped in `allOf`.
  if (!draft.ref || Object.keys({ ...json, ...draft.overrides }).length === 0) {
    return new Draft(json, draft.ref, losses, draft.overrides);
  }
  const { allOf = [], ...rest } = json;
  const overrides = { ...draft.overrides };
  const members = [new Draft({}, draft.ref), allOf, take(overrides, "allOf") ?? []].flat();
  return new Draft({ allOf: members, ...rest }, undefined, losses, overrides);
}
