import { METHODS } from "./methods.js";
import { COMPONENT_KINDS, type ComponentKind, SECTIONS } from "./sections.js";
import type { Release } from "./version.js";

/** The kinds of OpenAPI object that can be, or contain, a schema or a reference. Everything else is plain data. */
export type Kind =
  | ComponentKind
  | "document"
  | "components"
  | "paths"
  | "operation"
  | "responses"
  | "encoding"
  | "discriminator"
  | "mappingTarget";

/** Describes a field of an OpenAPI object: the kind of object that it contains, and whether as one, a list or a map. */
export interface Slot {
  kind: Kind;
  shape: "one" | "list" | "map";
  /** Whether data in this field flows in the opposite direction to its parent, as in an operation's `responses`. */
  reverses: boolean;
}

/** Lists the fields of each kind of object. The field `*` stands for every key that does not start with `x-`. */
export type Structure = Readonly<Record<Kind, ReadonlyMap<string, Slot>>>;

const one = (kind: Kind): Slot => ({ kind, shape: "one", reverses: false });
const list = (kind: Kind): Slot => ({ kind, shape: "list", reverses: false });
const map = (kind: Kind): Slot => ({ kind, shape: "map", reverses: false });
const reversed = (slot: Slot): Slot => ({ ...slot, reverses: true });
const each = (keys: string[], slot: Slot): Record<string, Slot> => Object.fromEntries(keys.map((key) => [key, slot]));

function sections(key: "name" | "swagger"): Record<string, Slot> {
  const present = COMPONENT_KINDS.filter((kind) => SECTIONS[kind][key]);
  return Object.fromEntries(present.map((kind) => [SECTIONS[kind][key], map(kind)]));
}

const parameter = { schema: one("schema"), content: map("mediaType"), examples: map("example") };
const encodings = { encoding: map("encoding"), prefixEncoding: list("encoding"), itemEncoding: one("encoding") };

const OPENAPI: Record<Kind, Record<string, Slot>> = {
  document: { paths: one("paths"), webhooks: reversed(map("pathItem")), components: one("components") },
  components: sections("name"),
  paths: { "*": one("pathItem") },
  pathItem: {
    ...each(METHODS, one("operation")),
    additionalOperations: map("operation"),
    parameters: list("parameter"),
  },
  operation: {
    parameters: list("parameter"),
    requestBody: one("requestBody"),
    responses: reversed(one("responses")),
    callbacks: reversed(map("callback")),
  },
  callback: { "*": one("pathItem") },
  parameter,
  header: parameter,
  requestBody: { content: map("mediaType") },
  responses: { "*": one("response") },
  response: { headers: map("header"), content: map("mediaType"), links: map("link") },
  mediaType: { schema: one("schema"), itemSchema: one("schema"), examples: map("example"), ...encodings },
  encoding: { headers: map("header"), ...encodings },
  schema: {
    ...each(["items", "additionalItems", "unevaluatedItems", "contains", "contentSchema"], one("schema")),
    ...each(["additionalProperties", "unevaluatedProperties", "propertyNames"], one("schema")),
    ...each(["not", "if", "then", "else"], one("schema")),
    ...each(["allOf", "anyOf", "oneOf", "prefixItems"], list("schema")),
    ...each(["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"], map("schema")),
    discriminator: one("discriminator"),
  },
  discriminator: { mapping: map("mappingTarget"), defaultMapping: one("mappingTarget") },
  mappingTarget: {},
  example: {},
  link: {},
  securityScheme: {},
};

const SWAGGER: typeof OPENAPI = {
  ...OPENAPI,
  document: { paths: one("paths"), ...sections("swagger") },
  // OpenAPI 2.0 has no `content`. It is listed here because a plugin may convert it to `schema`.
  response: { schema: one("schema"), headers: map("header"), content: map("mediaType") },
};

function index(table: typeof OPENAPI): Structure {
  const kinds = Object.entries(table).map(([kind, slots]) => [kind, new Map(Object.entries(slots))]);
  return Object.fromEntries(kinds) as Structure;
}

const STRUCTURES = { swagger: index(SWAGGER), openapi: index(OPENAPI) };

export function structureOf(release: Release): Structure {
  return release < 3 ? STRUCTURES.swagger : STRUCTURES.openapi;
}
