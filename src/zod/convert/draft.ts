import type { Component } from "../../core/render/converter.js";
import { ANNOTATIONS } from "../../openapi/keywords.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, extend, isDict, isExtension, mapValues, pick } from "../../support/dict.js";
import { NO_DISCRIMINATOR, UNKNOWN_TYPE } from "../findings.js";

/** The keywords with which a user says what a value of unknown type is. */
const DECLARATIONS = ["type", "enum", "const", "$ref", "allOf", "anyOf", "oneOf"];

/** Where code generators look for the names of an enum's values. */
export const ENUM_NAMES = "x-enum-varnames";

/** Where code generators look for the descriptions of an enum's values. */
export const ENUM_DESCRIPTIONS = "x-enum-descriptions";

const SCALARS = new Set<unknown>(["string", "number", "integer", "boolean"]);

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

  /** Drops the findings of an unknown type and of a missing discriminator, if these fields of the user's give one. */
  declaredBy(fields: Dict): Draft {
    if (!this.losses) return this;
    const draft = fields.discriminator === undefined ? this : this.withoutLoss(NO_DISCRIMINATOR);
    return DECLARATIONS.some((key) => fields[key] !== undefined) ? draft.withoutLoss(UNKNOWN_TYPE) : draft;
  }

  /** This draft without the findings that have this code, or a copy if others hold it. */
  withoutLoss(code: string): Draft {
    const kept = this.losses?.filter((loss) => loss.code !== code);
    if (kept?.length === this.losses?.length) return this;
    const draft = this.owned();
    draft.losses = kept?.length ? kept : undefined;
    return draft;
  }

  /** Does it hold no keywords but these, and nothing else to keep? */
  isOnly(...keys: string[]): boolean {
    return !this.ref && !this.losses && Object.keys(this.json).every((key) => keys.includes(key));
  }

  /** The members of a draft that is nothing but this combination, or else the draft itself. */
  membersOf(key: "anyOf" | "allOf"): Draft[] {
    const members = this.json[key];
    if (!Array.isArray(members) || !members.every((member) => member instanceof Draft)) return [this];
    // A union that becomes part of a larger one has no discriminator to miss.
    return this.with().withoutLoss(NO_DISCRIMINATOR).isOnly(key) ? members : [this];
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

/** Accepts null as well. */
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
  // What describes the value belongs outside the branches.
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
 * The draft of a value that travels as text, which is never null. A schema of null alone has to stay.
 * It looks three levels deep, less `depth`.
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

/** Accepts what any member accepts, in the shortest spelling. */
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
  const union = members.size === 1 ? first : (allValues(all) ?? new Draft({ anyOf: all }));
  return nullable ? orNull(union) : union;
}

/** One list of values, if each draft is that and holds no other keywords than `ignored`. */
export function allValues(drafts: unknown[], ...ignored: string[]): Draft | undefined {
  const values = new Map<string, unknown>();
  for (const draft of drafts) {
    if (!(draft instanceof Draft) || !draft.isOnly("type", "const", "enum", ...ignored)) return undefined;
    const listed = "const" in draft.json ? [draft.json.const] : draft.json.enum;
    if (!Array.isArray(listed)) return undefined;
    for (const value of listed) values.set(JSON.stringify(value), value);
  }
  return valuesDraft([...values.values()]);
}

/** One list of values and one of their descriptions, if each draft is a literal, or a list that was made so. */
export function describedValues(drafts: readonly Draft[]): Draft | undefined {
  const members = drafts.filter((draft) => !isNull(draft));
  const list = allValues(members, "description", ENUM_DESCRIPTIONS);
  if (!Array.isArray(list?.json.enum)) return undefined;
  const describe = (value: unknown): unknown => {
    for (const { json } of members) {
      const index = ("const" in json ? [json.const] : (json.enum as unknown[])).indexOf(value);
      const text = index >= 0 && ((json[ENUM_DESCRIPTIONS] as unknown[] | undefined)?.[index] || json.description);
      if (text) return text;
    }
    return "";
  };
  // Null goes last, so that the two lists stay in step where it is taken out.
  const values = withoutNulls(list.json.enum);
  const descriptions = values.map(describe);
  if (!descriptions.some(Boolean)) return undefined;
  const draft = valuesDraft(values)
    .without("const")
    .with({ enum: values, [ENUM_DESCRIPTIONS]: descriptions });
  return members.length < drafts.length || values.length < list.json.enum.length ? orNull(draft) : draft;
}
