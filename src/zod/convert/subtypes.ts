// Writes a component that has the `extends` option as an `allOf`. The first member is a reference to the parent, and
// the others hold the fields that the subtype adds or narrows.
//
// In this file, a tag is a value of a discriminator property, such as "cat" for `petType`.

import { BASE, EXTENDS } from "../../core/collect/expander.js";
import type { Component, Tags } from "../../core/render/converter.js";
import { parseRef } from "../../openapi/sections.js";
import type { Release } from "../../openapi/version.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, fill, isDict, pick } from "../../support/dict.js";
import { flatSubtype, inexpressible, uncheckedTag, unknownParent, untaggedSubtype, versionLacks } from "../findings.js";
import { isZodSchema, Node } from "../read/node.js";
import { Conjunction, containsSchema, isSame, keywordsOf } from "./containment.js";
import { Draft } from "./draft.js";
import { type GivenDiscriminator, type Hierarchy, isSubtype } from "./hierarchy.js";

/**
 * The functions and settings that are needed to write a subtype, which is a component that extends another. The
 * functions convert either the input or the output of a schema, whichever is currently being written.
 */
export interface SubtypeContext {
  readonly release: Release;
  readonly hierarchy: Hierarchy;
  read(schema: unknown): Node;
  use(node: Node): Draft;
  /** Converts a component as if it had no parent: its Zod schema, merged with the fields that the user wrote. */
  flatDraft(value: Dict): Draft;
}

export interface Subtype {
  readonly draft: Draft;
  /** The discriminator values that select this subtype, keyed by the name of each ancestor with a discriminator. */
  readonly tags: Map<string, Tags>;
  /** The inherited discriminators, nearest ancestor first. The list is empty if the subtype cannot use `allOf`. */
  readonly discriminators: readonly GivenDiscriminator[];
  /**
   * The discriminator properties that are left out of the subtype's own `properties`, because client generators fail on
   * a repeated discriminator property. Each maps to the inherited schemas that validate it.
   */
  readonly omittedTags: ReadonlyMap<string, unknown[]>;
}

/**
 * Tests for a keyword that describes an object's fields. When a schema extends a parent through `allOf`, these keywords
 * go inside the `allOf`, and other keywords, such as `description`, go next to it.
 */
const isStructural = (key: string): boolean => /^(?:type|properties|required|additionalProperties|allOf)$/.test(key);

const PROSE = new Set(["title", "description", "example", "examples"]);

const isZodOrNode = (schema: unknown): boolean => schema instanceof Node || isZodSchema(schema);

const NO_INHERITANCE = { discriminators: [], omittedTags: new Map<string, unknown[]>() };

export function writeSubtype(value: Dict, name: string, context: SubtypeContext): Subtype {
  const parent = context.hierarchy.find(value[EXTENDS]);
  if (parent) return new Extension(value, name, parent, context).write();
  const draft = (definitionOf(value, context) as Draft).with().lose(unknownParent(String(value[EXTENDS])));
  return { draft, tags: new Map(), ...NO_INHERITANCE };
}

/**
 * Returns the complete schema of a component. A hand-written subtype lists only the fields that it adds, so it is
 * combined with its parent.
 */
function definitionOf(value: unknown, context: SubtypeContext): unknown {
  if (isDict(value) && value[BASE] !== undefined) return context.flatDraft(value);
  if (!isSubtype(value)) return value;
  const parent = context.hierarchy.find(value[EXTENDS]);
  const outer = pick(value, (key) => key !== EXTENDS && !isStructural(key));
  const allOf = [...(parent ? [new Draft({}, parent)] : []), pick(value, isStructural)];
  return new Draft({ allOf }, undefined, undefined, outer);
}

/** Compares one subtype with its parent, and writes the subtype. */
class Extension {
  readonly #name: string;
  readonly #parent: Component;
  readonly #ancestors: Component[];
  readonly #context: SubtypeContext;
  readonly #definitions = new Map<Component, unknown>();
  readonly #flat: Draft;
  readonly #own: Conjunction;
  /** The parent as it appears in the document. `#generated` is the same parent without the user's overriding fields. */
  readonly #documented: Conjunction;
  readonly #generated: Conjunction;
  readonly #inherited: Pick<Subtype, "discriminators" | "omittedTags">;

  constructor(value: Dict, name: string, parent: Component, context: SubtypeContext) {
    this.#name = name;
    this.#parent = parent;
    this.#ancestors = context.hierarchy.ancestorsOf(value);
    this.#context = context;
    this.#flat = definitionOf(value, context) as Draft;
    this.#own = this.#open(this.#flat);
    this.#documented = this.#open(new Draft({}, parent));
    const base = isDict(parent.value) ? parent.value[BASE] : undefined;
    this.#generated = base ? this.#open(context.flatDraft({ [BASE]: base })) : this.#documented;
    this.#inherited = isSubtype(parent.value) ? writeSubtype(parent.value, parent.name, context) : NO_INHERITANCE;
  }

  write(): Subtype {
    const { hierarchy } = this.#context;
    const tags = new Map<string, Tags>();
    for (const { owner, property } of this.#ancestors.flatMap((each) => hierarchy.discriminatorOf(each) ?? [])) {
      tags.set(owner, { property, values: [], isOptional: false });
    }
    const conflict = this.#conflict();
    if (conflict) {
      return { draft: this.#flat.with().lose(flatSubtype(this.#parent.name, conflict)), tags, ...NO_INHERITANCE };
    }

    const discriminators = [hierarchy.discriminatorOf(this.#parent) ?? [], this.#inherited.discriminators].flat();
    const omittedTags = new Map(this.#inherited.omittedTags);
    const losses: Finding[] = [];
    for (const discriminator of discriminators) {
      const { owner, property } = discriminator;
      if (discriminators.find((each) => each.property === property) !== discriminator) continue;
      const isChanged = !this.#isUnchanged(property);
      const literals = isChanged ? this.#listedTags(property) : undefined;
      if (literals) {
        omittedTags.set(property, this.#inheritedField(property));
        losses.push(uncheckedTag(this.#name, property, literals, owner));
      } else if (isChanged) omittedTags.delete(property);
      if (!literals && discriminator !== discriminators[0]) continue;
      const values = this.#withGivenTags(literals, discriminator);
      if (values.length === 0 && !literals) losses.push(untaggedSubtype(this.#name, property, owner));
      tags.set(owner, { property, values, isOptional: literals !== undefined && !this.#own.requires(property) });
    }
    return { draft: this.#allOf(omittedTags).lose(...losses), tags, discriminators, omittedTags };
  }

  readonly #resolve = (schema: unknown): unknown => {
    const context = this.#context;
    if (isZodOrNode(schema)) return context.use(context.read(schema));
    const component = this.#componentOf(schema);
    if (!component) return undefined;
    if (!this.#definitions.has(component)) this.#definitions.set(component, definitionOf(component.value, context));
    return this.#definitions.get(component);
  };

  /** Returns the component for a reference, a component name or a Zod schema. */
  #componentOf(schema: unknown): Component | undefined {
    const { hierarchy, release } = this.#context;
    if (schema instanceof Draft && schema.ref) return schema.ref;
    if (isZodOrNode(schema)) return hierarchy.find(this.#context.read(schema));
    const text = typeof schema === "string" ? schema : keywordsOf(schema).$ref;
    if (typeof text !== "string") return undefined;
    // Also accept a 3.x reference in a 2.0 document, because a discriminator's `mapping` may be written for 3.x.
    return hierarchy.find((parseRef(text, release) ?? parseRef(text, 3))?.name ?? text);
  }

  #open(...schemas: unknown[]): Conjunction {
    return new Conjunction(schemas, this.#resolve);
  }

  #contains(wide: unknown, narrow: unknown): boolean {
    return containsSchema(wide, narrow, this.#resolve);
  }

  /** Returns the schemas that validate the property `key` in the parent's component. */
  #inheritedField(key: string): unknown[] {
    return this.#inherited.omittedTags.get(key) ?? this.#documented.field(key);
  }

  /**
   * Tests whether a property has the same schema in the subtype as in the parent. The subtype may omit the parent's
   * title, description and examples.
   */
  #isUnchanged(key: string): boolean {
    const own = this.#own.field(key);
    const documented = this.#documented.field(key);
    if (isSame(own, this.#generated.field(key)) || isSame(own, documented)) return true;
    const [field, inherited] = [own[0], documented[0]];
    if (own.length !== 1 || documented.length !== 1 || (field instanceof Draft && field.losses)) return false;
    const keywords = keywordsOf(field);
    const isCompared = (keyword: string): boolean => keyword in keywords || !PROSE.has(keyword);
    const component = this.#componentOf(field);
    if (component !== this.#componentOf(inherited) || (!component && [field, inherited].some(isZodOrNode)))
      return false;
    const withoutRef = (all: Dict): Dict => pick(all, (each) => isCompared(each) && !(component && each === "$ref"));
    return isSame(withoutRef(keywords), withoutRef(keywordsOf(inherited)));
  }

  /**
   * Returns the reason why an `allOf` with the parent might reject a value that the subtype accepts. Returns undefined
   * if `allOf` is safe to use.
   */
  #conflict(): string | undefined {
    const [own, documented] = [this.#own, this.#documented];
    const isObject = ({ choices, types = ["object"] }: Conjunction): boolean =>
      choices.length === 0 && types.includes("object");
    if (!isObject(documented)) return "the parent is not a plain object";
    if (!isObject(own) || !isSame(own.types ?? [], ["object"])) {
      // A hand-written schema often omits `type`, so it counts as an object if it has properties.
      if (own.types || own.keys.length === 0) return "this schema is not a plain object";
    }

    for (const key of this.#generated.keys) {
      if (own.field(key).length === 0) return `it omits the field "${key}"`;
      if (this.#generated.requires(key) && !own.requires(key)) return `the field "${key}" is optional here`;
    }
    for (const key of own.keys.filter((each) => !this.#isUnchanged(each))) {
      const isWithin = this.#contains({ allOf: this.#inheritedField(key) }, { allOf: own.field(key) });
      if (!isWithin) return `the field "${key}" accepts values that the parent's may not`;
    }
    for (const { properties = {}, additionalProperties: others = true, ...keywords } of documented.parts) {
      const isAllowed = (key: string): boolean =>
        Object.hasOwn(properties as Dict, key) || this.#contains(others, { allOf: own.field(key) });
      const refused = own.keys.find((key) => !isAllowed(key));
      if (refused) return `the parent is strict, and does not allow the field "${refused}"`;
      if (!this.#contains(others, { allOf: own.all("additionalProperties") })) {
        return "the parent is strict, and this schema allows other keys";
      }
      const unmet = Object.entries(keywords).find(
        ([key, wanted]) => !isStructural(key) && !this.#contains({ [key]: wanted }, this.#flat),
      );
      if (unmet) return `it does not have the parent's "${unmet[0]}"`;
    }
    return undefined;
  }

  /**
   * Returns the values of the subtype's discriminator property as strings, if that property is a literal or an enum.
   */
  #listedTags(property: string): string[] | undefined {
    const valuesOf = (field: Conjunction): unknown[] | undefined => {
      const members = field.choices[0]?.map((member) => this.#open(member));
      const lists = members?.map(({ values, types }) => (isSame(types, ["null"]) ? [] : values));
      return field.values ?? (lists?.every(Boolean) ? lists.flat() : undefined);
    };
    const values = valuesOf(this.#open(...this.#own.field(property)))?.filter((value) => value !== null);
    return values?.length ? values.map(String) : undefined;
  }

  /**
   * Returns the discriminator values that select this subtype: those that the user's `mapping` assigns to it, and its
   * `literals` that the mapping does not mention. If it has no mapping entry and no literal, the value is its component
   * name, provided that the discriminator property allows that name.
   */
  #withGivenTags(literals: string[] | undefined, { property, mapping }: GivenDiscriminator): string[] {
    const given = Object.keys(mapping).filter((tag) => this.#componentOf(mapping[tag])?.name === this.#name);
    const allowsName = this.#listedTags(property)?.includes(this.#name) ?? true;
    const own = literals ?? (given.length === 0 && allowsName ? [this.#name] : []);
    return [...given, ...own.filter((tag) => !Object.hasOwn(mapping, tag))];
  }

  #allOf(omittedTags: ReadonlyMap<string, unknown>): Draft {
    const flat = this.#flat;
    const members: unknown[] = [new Draft({}, this.#parent)];
    const outer = pick(flat.json, (key) => !isStructural(key));
    const losses: Finding[] = [];
    // The subtype may be an `allOf` itself, if its Zod schema is an intersection. The members of that `allOf` are
    // handled one by one. A member that refers to a component other than an ancestor stays a reference.
    const parts = new Set<unknown>([flat]);
    for (const part of parts) {
      const component = this.#componentOf(part);
      if (component && !this.#ancestors.includes(component)) members.push(new Draft({}, component));
      if (part instanceof Draft) losses.push(...(part.losses ?? []));
      if (!component && isZodOrNode(part)) parts.add(this.#resolve(part));
      else if (!component && typeof part === "string") members.push(part);
      const { allOf = [], ...keywords } = keywordsOf(part);
      for (const member of allOf as unknown[]) parts.add(member);
      const added = this.#addedBy(keywords, omittedTags, outer, losses);
      const extras = (fields: Dict = {}): Dict =>
        part === flat ? {} : pick(fields, (key) => !isStructural(key) && !(component && key === "$ref"));
      const [json, written] = part instanceof Draft ? [part.json, part.overrides] : [{}, keywords];
      const member = new Draft({ ...added, ...extras(json) }, undefined, undefined, extras(written));
      if (Object.keys(keywordsOf(member)).length > 0) members.push(member);
    }
    const overrides = flat.overrides && pick(flat.overrides, (key) => !isStructural(key));
    return new Draft({ allOf: members, ...outer }, undefined, losses, overrides);
  }

  /**
   * Returns an object schema with the fields that `part`, one of the object schemas that make up the subtype, adds to
   * the parent or narrows. If `part` restricts unknown keys, this method may also set `unevaluatedProperties` on
   * `outer` (the keywords next to the `allOf`), or add a diagnostic to `losses`.
   */
  #addedBy(part: Dict, omittedTags: ReadonlyMap<string, unknown>, outer: Dict, losses: Finding[]): Dict {
    const documented = this.#documented;
    const { properties: all = {}, required: needed = [], additionalProperties: others } = part;
    const isNewlyRequired = (key: string): boolean => (needed as string[]).includes(key) && !documented.requires(key);
    const properties = pick(
      all as Dict,
      (key) => !omittedTags.has(key) && (!this.#isUnchanged(key) || isNewlyRequired(key)),
    );
    const required = (needed as string[]).filter((key) => Object.hasOwn(properties, key) || isNewlyRequired(key));
    const added = fill(
      {},
      {
        properties: Object.keys(properties).length > 0 ? properties : undefined,
        required: required.length > 0 ? required : undefined,
      },
    );

    // Inside `allOf`, `additionalProperties` would treat the parent's fields as unknown keys, so it cannot be copied.
    const inherited = documented.all("additionalProperties");
    if (others !== undefined && !inherited.some((each) => isSame(each, others))) {
      const what = "which other keys a subtype allows";
      if (others === true) added.additionalProperties = true;
      else if (inherited.length > 0) losses.push(inexpressible(`${what}, where its parent has a rule of its own`));
      else if (this.#context.release < 3.1) losses.push(versionLacks(this.#context.release, what));
      else outer.unevaluatedProperties = others;
    }
    return Object.keys(added).length > 0 ? { type: "object", ...added } : added;
  }
}
