import type { Component } from "../../core/render/converter.js";
import { ANNOTATIONS } from "../../openapi/keywords.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues, pick } from "../../support/dict.js";
import { NO_DISCRIMINATOR, UNKNOWN_TYPE } from "../findings.js";

/** The keywords that a user can set to declare the type of a schema whose type is unknown. */
const DECLARATIONS = ["type", "enum", "const", "$ref", "allOf", "anyOf", "oneOf"];

/** The extension from which code generators read the names of an enum's values. */
export const ENUM_NAMES = "x-enum-varnames";

/** The extension from which code generators read the descriptions of an enum's values. */
export const ENUM_DESCRIPTIONS = "x-enum-descriptions";

const SCALARS = new Set<unknown>(["string", "number", "integer", "boolean"]);

export function isAnnotation(key: string): boolean {
  return ANNOTATIONS.has(key) || isExtension(key);
}

/**
 * A Zod schema that has been converted to JSON Schema 2020-12, but not yet rewritten for the document's OpenAPI
 * version. Its subschemas are `Draft` objects too.
 *
 * All uses of a Zod schema share one `Draft`, so only the code that created that object may modify it. Other code must
 * make a copy, for example with `with()`.
 */
export class Draft {
  readonly json: Dict;
  /** The component that this draft refers to, if any. `json` then holds the keywords next to the `$ref`. */
  readonly ref: Component | undefined;
  /**
   * The diagnostics about Zod rules that this JSON Schema does not express. They are reported at each place in the
   * document where this schema appears.
   */
  losses: readonly Finding[] | undefined;
  /**
   * The keywords that the user passed to `components.schema()` along with the Zod schema. They take precedence over
   * `json`, and are not rewritten for the OpenAPI version.
   */
  overrides: Dict | undefined;
  /** True if `orNull` has made this schema accept null. If the schema has no `type`, its keywords do not show that. */
  isNullable = false;
  /** True if this object is cached or used in several places, so that it must not be modified. */
  shared = false;

  constructor(json: Dict, ref?: Component, losses?: readonly Finding[], overrides?: Dict) {
    this.json = json;
    this.ref = ref;
    this.losses = losses;
    this.overrides = overrides;
  }

  /** Returns a copy with `keywords` added. */
  with(keywords?: Dict): Draft {
    return this.replace(extend(this.json, keywords));
  }

  /** Returns a copy whose keywords are replaced by `json`. */
  replace(json: Dict): Draft {
    const copy = new Draft(json, this.ref, this.losses, this.overrides);
    copy.isNullable = this.isNullable;
    return copy;
  }

  without(...keys: string[]): Draft {
    return keys.some((key) => this.json[key] !== undefined)
      ? this.replace(pick(this.json, (key) => !keys.includes(key)))
      : this;
  }

  /** Returns a copy whose `anyOf` has only the given members. A single member is returned without the `anyOf`. */
  narrowedTo([first, ...more]: readonly unknown[]): Draft {
    if (more.length > 0 || !(first instanceof Draft)) return this.with({ anyOf: [first, ...more] });
    return first.with(this.without("anyOf").json).lose(...(this.losses ?? []));
  }

  /** Returns a `Draft` that is safe to modify: this object, or a copy if this object is cached or used elsewhere. */
  owned(): Draft {
    return this.shared ? this.with() : this;
  }

  /**
   * Adds diagnostics about Zod rules that this JSON Schema does not express. If this object is cached or used
   * elsewhere, they are added to a copy, which is returned.
   */
  lose(...findings: readonly Finding[]): Draft {
    if (findings.length === 0) return this;
    const draft = this.owned();
    draft.losses = this.losses ? this.losses.concat(findings) : findings;
    return draft;
  }

  /**
   * Removes the diagnostics that the user's `fields` make obsolete: `unknown-type` if the fields declare a type, and
   * `no-discriminator` if they declare a discriminator.
   */
  declaredBy(fields: Dict): Draft {
    if (!this.losses) return this;
    const draft = fields.discriminator === undefined ? this : this.withoutLoss(NO_DISCRIMINATOR);
    return DECLARATIONS.some((key) => fields[key] !== undefined) ? draft.withoutLoss(UNKNOWN_TYPE) : draft;
  }

  /**
   * Removes the diagnostics that have this code. If this object is cached or used elsewhere, they are removed from a
   * copy, which is returned.
   */
  withoutLoss(code: string): Draft {
    const kept = this.losses?.filter((loss) => loss.code !== code);
    if (kept?.length === this.losses?.length) return this;
    const draft = this.owned();
    draft.losses = kept?.length ? kept : undefined;
    return draft;
  }

  /** Tests whether this schema is no `$ref`, and has no diagnostics and no keywords other than `keys`. */
  isOnly(...keys: string[]): boolean {
    return !this.ref && !this.losses && Object.keys(this.json).every((key) => keys.includes(key));
  }

  /** Returns the members of `anyOf` or `allOf` if that is this schema's only keyword. Otherwise returns `[this]`. */
  membersOf(key: "anyOf" | "allOf"): Draft[] {
    const members = this.json[key];
    if (!Array.isArray(members) || !members.every((member) => member instanceof Draft)) return [this];
    // Ignore the `no-discriminator` diagnostic, which no longer applies once a union is merged into a larger union.
    return this.with().withoutLoss(NO_DISCRIMINATOR).isOnly(key) ? members : [this];
  }

  /**
   * A key for removing duplicate schemas. Two schemas have the same key if they are the same object, or if they are
   * scalar schemas with the same keywords.
   */
  get identity(): unknown {
    const isLeaf = !this.ref && !this.losses && SCALARS.has(this.json.type) && !this.json.allOf && !this.json.not;
    return isLeaf && !this.json.anyOf && !this.json.oneOf ? JSON.stringify(this.json) : this;
  }
}

export const nullDraft = (): Draft => new Draft({ type: "null" });

export const neverDraft = (): Draft => new Draft({ not: new Draft({}) });

/** Returns a JSON Schema that accepts exactly the given JSON values. */
export function valuesDraft(values: readonly unknown[]): Draft {
  if (values.length === 0) return neverDraft();
  if (values.every(isString)) {
    return new Draft(values.length > 1 ? { type: "string", enum: values } : { type: "string", const: values[0] });
  }
  const types = new Set<string>();
  for (const value of values) types.add(typeOfValue(value));
  if (types.has("number")) types.delete("integer");
  const nullable = types.delete("null");
  const [type] = types;
  if (!type) return nullDraft();
  if (types.size > 1) return new Draft({ enum: values });
  if (values.length === 1) return new Draft({ type, const: values[0] });
  return new Draft({ type: nullable ? [type, "null"] : type, enum: values });
}

export const isString = (value: unknown): boolean => typeof value === "string";

export function typeOfValue(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  return Number.isInteger(value) ? "integer" : typeof value;
}

/** Returns the schema's `type` keyword as an array. */
export function typesOf({ json }: Draft): string[] {
  const { type = [] } = json;
  return Array.isArray(type) ? type : [type as string];
}

export function isNever(draft: Draft): boolean {
  return draft.isOnly("not") && draft.json.not instanceof Draft && draft.json.not.isOnly();
}

/**
 * Adds a keyword to a schema. If the keyword already has a different value, the new value is added in `allOf`, because
 * both must apply.
 */
export function constrain({ json }: Draft, key: string, value: unknown): void {
  if (json[key] === undefined) json[key] = value;
  else if (json[key] !== value) json.allOf = [...((json.allOf as unknown[]) ?? []), new Draft({ [key]: value })];
}

/** Returns a schema that accepts null as well as the values of `draft`. */
export function orNull(draft: Draft): Draft {
  const { json } = draft;
  const isCombined = draft.ref || json.allOf || json.anyOf || json.oneOf || json.not || json.$ref;
  if (!isCombined) {
    const listed = "const" in json ? [json.const] : (json.enum as unknown[] | undefined);
    const result = "const" in json ? draft.without("const") : draft.with();
    if (json.type !== undefined && !typesOf(draft).includes("null")) result.json.type = [...typesOf(draft), "null"];
    if (listed) result.json.enum = listed.includes(null) ? listed : [...listed, null];
    result.isNullable = true;
    return result;
  }
  // Annotations such as `description` apply to the whole value, so they stay outside the `anyOf`.
  const outer = pick(json, isAnnotation);
  const inner = draft.replace(pick(json, (key) => !isAnnotation(key)));
  const keys = Object.keys(inner.json).join();
  if (keys !== "anyOf" || draft.ref) return new Draft({ anyOf: [inner, nullDraft()], ...outer });
  const members = json.anyOf as unknown[];
  return members.some(isNull) ? draft : draft.with({ anyOf: [...members, nullDraft()] });
}

export function isNull(member: unknown): boolean {
  return member instanceof Draft && member.json.type === "null" && member.isOnly("type");
}

const withoutNulls = (values: unknown[]): unknown[] => values.filter((value) => value !== null);

/**
 * Removes null from the schema of a value that is sent as text, since text cannot represent null. A schema that allows
 * only null is not changed. Subschemas are handled to a depth of three levels, counted from `depth`.
 */
export function withoutNull(draft: unknown, depth = 0): Draft {
  if (!(draft instanceof Draft) || depth > 3) return draft as Draft;
  if (SCALARS.has(draft.json.type) && !Array.isArray(draft.json.examples)) return draft;
  const inner = (each: unknown): Draft => withoutNull(each, depth + 1);
  const result = draft.with();
  const { json } = result;
  const types = typesOf(draft).filter((type) => type !== "null");
  if (types.length > 0) json.type = types.length > 1 ? types : types[0];
  for (const key of ["enum", "examples"]) {
    if (Array.isArray(json[key]) && json[key].some((value) => value !== null)) json[key] = withoutNulls(json[key]);
  }
  for (const key of ["default", "example"]) if (json[key] === null) delete json[key];
  for (const key of ["items", "additionalProperties"]) if (json[key]) json[key] = inner(json[key]);
  if (isDict(json.properties)) json.properties = mapValues(json.properties, inner);
  if (!Array.isArray(json.anyOf)) return result;
  return result.narrowedTo(json.anyOf.filter((member) => !isNull(member)).map(inner));
}

/** Returns the simplest schema that accepts a value if any of the schemas in `drafts` accepts it. */
export function anyOf(drafts: readonly Draft[]): Draft {
  const members = new Map<unknown, Draft>();
  let nullable = false;
  for (const draft of drafts.flatMap((each) => each.membersOf("anyOf"))) {
    if (isNull(draft)) nullable = true;
    else if (!isNever(draft)) members.set(draft.identity, draft);
  }
  const [first] = members.values();
  if (!first) return nullable ? nullDraft() : neverDraft();
  const all = [...members.values()];
  const union = members.size === 1 ? first : (mergeEnums(all) ?? new Draft({ anyOf: all }));
  return nullable ? orNull(union) : union;
}

/**
 * Merges schemas that are all an `enum` or a `const` into one schema. Returns undefined if any schema is something
 * else, or has an additional keyword that is not in `ignored`.
 */
export function mergeEnums(drafts: unknown[], ...ignored: string[]): Draft | undefined {
  const values = new Map<string, unknown>();
  for (const draft of drafts) {
    if (!(draft instanceof Draft) || !draft.isOnly("type", "const", "enum", ...ignored)) return undefined;
    const listed = "const" in draft.json ? [draft.json.const] : draft.json.enum;
    if (!Array.isArray(listed)) return undefined;
    for (const value of listed) values.set(JSON.stringify(value), value);
  }
  return valuesDraft([...values.values()]);
}

/**
 * Merges literals and enums into one `enum`, and lists their descriptions in `x-enum-descriptions`. Returns undefined
 * if the schemas cannot be merged, or if none has a description.
 */
export function mergeDescribedEnums(drafts: readonly Draft[]): Draft | undefined {
  const members = drafts.filter((draft) => !isNull(draft));
  const list = mergeEnums(members, "description", ENUM_DESCRIPTIONS);
  if (!Array.isArray(list?.json.enum)) return undefined;
  const describe = (value: unknown): unknown => {
    for (const { json } of members) {
      const index = ("const" in json ? [json.const] : (json.enum as unknown[])).indexOf(value);
      const text = index >= 0 && ((json[ENUM_DESCRIPTIONS] as unknown[] | undefined)?.[index] || json.description);
      if (text) return text;
    }
    return "";
  };
  // Null is added last, so that removing it later leaves each value at the same index as its description.
  const values = withoutNulls(list.json.enum);
  const descriptions = values.map(describe);
  if (!descriptions.some(Boolean)) return undefined;
  const draft = valuesDraft(values)
    .without("const")
    .with({ enum: values, [ENUM_DESCRIPTIONS]: descriptions });
  return members.length < drafts.length || values.length < list.json.enum.length ? orNull(draft) : draft;
}
