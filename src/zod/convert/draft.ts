import type { Component } from "../../core/render/converter.js";
import { ANNOTATIONS } from "../../openapi/keywords.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, extend, isExtension, pick } from "../../support/dict.js";
import { UNKNOWN_TYPE } from "../findings.js";

/** The keywords with which a user says what a value of unknown type is. */
const DECLARATIONS = ["type", "enum", "const", "$ref", "allOf", "anyOf", "oneOf"];

/** Where code generators look for the names of a numeric enum. */
export const ENUM_NAMES = "x-enum-varnames";

export const SCALARS = new Set<unknown>(["string", "number", "integer", "boolean"]);

export function isAnnotation(key: string): boolean {
  return ANNOTATIONS.has(key) || isExtension(key);
}

/**
 * A converted schema, in JSON Schema 2020-12, with drafts as its subschemas. Every use of a schema shares one draft,
 * so only the code that made a draft may change it. The others call `with`.
 */
export class Draft {
  readonly json: Dict;
  /** The component that it refers to. `json` then holds what stands beside the `$ref`. */
  readonly ref: Component | undefined;
  losses: readonly Finding[] | undefined;
  /** The user's own fields, which are written as they are, in any version. */
  overrides: Dict | undefined;
  /** Whether null was added to it. The keywords cannot tell while the type is unknown. */
  isNullable = false;
  /** Whether others hold this draft. */
  shared = false;

  constructor(json: Dict, ref?: Component, losses?: readonly Finding[], overrides?: Dict) {
    this.json = json;
    this.ref = ref;
    this.losses = losses;
    this.overrides = overrides;
  }

  /** A copy with more keywords. */
  with(keywords?: Dict): Draft {
    return this.replace(extend(this.json, keywords));
  }

  /** A copy with other keywords. */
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

  /** A copy whose `anyOf` has only these members. A single one takes the place of the choice. */
  narrowedTo([first, ...more]: readonly unknown[]): Draft {
    if (more.length > 0 || !(first instanceof Draft)) return this.with({ anyOf: [first, ...more] });
    return first.with(this.without("anyOf").json).lose(...(this.losses ?? []));
  }

  /** This draft, or a copy if others hold it. */
  owned(): Draft {
    return this.shared ? this.with() : this;
  }

  lose(...findings: readonly Finding[]): Draft {
    if (findings.length === 0) return this;
    const draft = this.owned();
    draft.losses = this.losses ? this.losses.concat(findings) : findings;
    return draft;
  }

  /** Drops the warning of an unknown type if these fields of the user's declare one. */
  declaredBy(fields: Dict): Draft {
    if (!this.losses || !DECLARATIONS.some((key) => fields[key] !== undefined)) return this;
    const draft = this.owned();
    draft.losses = this.losses.filter(({ code }) => code !== UNKNOWN_TYPE);
    return draft;
  }

  /** Does it hold no keywords but these, and nothing else to keep? */
  isOnly(...keys: string[]): boolean {
    return !this.ref && !this.losses && Object.keys(this.json).every((key) => keys.includes(key));
  }

  /** The members of a draft that is nothing but this combination, or else the draft itself. */
  membersOf(key: "anyOf" | "allOf"): Draft[] {
    const members = this.json[key];
    const isBare = Array.isArray(members) && this.isOnly(key) && members.every((member) => member instanceof Draft);
    return isBare ? members : [this];
  }

  /** Equal for drafts that surely say the same: one draft, or two without subschemas that have the same keywords. */
  get identity(): unknown {
    const isLeaf = !this.ref && !this.losses && SCALARS.has(this.json.type) && !this.json.allOf && !this.json.not;
    return isLeaf && !this.json.anyOf && !this.json.oneOf ? JSON.stringify(this.json) : this;
  }
}

export const nullDraft = (): Draft => new Draft({ type: "null" });

export const neverDraft = (): Draft => new Draft({ not: new Draft({}) });

/** Accepts exactly these JSON values. */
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

/** The types that a draft names. */
export function typesOf({ json }: Draft): string[] {
  const { type = [] } = json;
  return Array.isArray(type) ? type : [type as string];
}

export function isNever(draft: Draft): boolean {
  return draft.isOnly("not") && draft.json.not instanceof Draft && draft.json.not.isOnly();
}

/** Adds a keyword. A second, different value for it goes into `allOf`, since both must hold. */
export function constrain({ json }: Draft, key: string, value: unknown): void {
  if (json[key] === undefined) json[key] = value;
  else if (json[key] !== value) json.allOf = [...((json.allOf as unknown[]) ?? []), new Draft({ [key]: value })];
}
