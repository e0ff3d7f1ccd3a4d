// Tracks which schema components extend which, through the `extends` option of `components.schema()`. Nothing here
// converts a schema, so this code is safe to call in the middle of a conversion.

import { BASE, EXTENDS } from "../../core/collect/expander.js";
import type { Component } from "../../core/render/converter.js";
import { append, type Dict, isDict, isObject } from "../../support/dict.js";
import { Node } from "../read/node.js";
import type { NameResolver } from "./resolver.js";

/** A discriminator that the user declared. `owner` is the name of the component that has it. */
export interface GivenDiscriminator {
  readonly owner: string;
  readonly property: string;
  readonly mapping: Dict;
}

export const isSubtype = (value: unknown): value is Dict => isDict(value) && value[EXTENDS] !== undefined;

export class Hierarchy {
  readonly #names: NameResolver;
  readonly #subtypes: readonly Component[];
  #byName: Map<string, Component> | undefined;
  #byParent: Map<string | undefined, Component[]> | undefined;

  constructor(names: NameResolver) {
    this.#names = names;
    this.#subtypes = names.components.filter(({ value }) => isSubtype(value));
  }

  /** Returns the component for a component name or a Zod schema's node. */
  find(target: unknown): Component | undefined {
    if (target instanceof Node) return this.#names.componentOf(target);
    if (typeof target !== "string") return undefined;
    this.#byName ??= new Map(this.#names.components.map((component) => [component.name, component]));
    return this.#byName.get(target) ?? this.find(this.#names.lookup(target));
  }

  /** Returns a component's ancestors, starting with its parent. If they form a cycle, each is listed only once. */
  ancestorsOf(value: unknown): Component[] {
    const ancestors = new Set<Component>();
    let parent = isSubtype(value) ? this.find(value[EXTENDS]) : undefined;
    while (parent && !ancestors.has(parent)) {
      ancestors.add(parent);
      parent = isSubtype(parent.value) ? this.find(parent.value[EXTENDS]) : undefined;
    }
    return [...ancestors];
  }

  /** Returns an error message if a subtype's parent has no name, or if its ancestors form a cycle. */
  whyInvalid(value: Dict): string | undefined {
    const ancestors = this.ancestorsOf(value);
    if (ancestors.length === 0 && typeof value[EXTENDS] !== "string") {
      return "the schema that it extends has no name. Register that schema, or give it .meta({ id }).";
    }
    const last = ancestors.at(-1)?.value;
    const repeated = isSubtype(last) && this.find(last[EXTENDS]);
    if (!repeated) return undefined;
    const circle = [...ancestors.slice(ancestors.indexOf(repeated)), repeated].map(({ name }) => name);
    return `a schema cannot extend itself, but ${circle.join(" extends ")}. Remove one "extends".`;
  }

  /** Returns all direct and indirect subtypes of a component. The children of each parent are in alphabetical order. */
  descendantsOf({ name }: Component): Component[] {
    if (this.#subtypes.length === 0) return [];
    if (!this.#byParent) {
      this.#byParent = new Map();
      for (const subtype of this.#subtypes.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
        append(this.#byParent, this.find((subtype.value as Dict)[EXTENDS])?.name, subtype);
      }
    }
    const descendants = new Set(this.#byParent.get(name));
    for (const each of descendants) for (const child of this.#byParent.get(each.name) ?? []) descendants.add(child);
    return [...descendants];
  }

  /** Returns the discriminator from a component's own fields, or else from the metadata of its Zod schema. */
  discriminatorOf({ name, value }: Component): GivenDiscriminator | undefined {
    if (!isDict(value)) return undefined;
    const base = value[BASE];
    const given = value.discriminator ?? (base instanceof Node && this.#names.metaThrough(base).discriminator);
    const { propertyName, mapping }: Dict = isObject(given) ? given : { propertyName: given };
    if (typeof propertyName !== "string") return undefined;
    return { owner: name, property: propertyName, mapping: isObject(mapping) ? mapping : {} };
  }

  /**
   * Tests whether any of `roots`, or any schema reached from them through `inside`, is a component that extends
   * another. If `tag` is given, such a component counts only if one of its ancestors has a discriminator on the
   * property `tag`.
   */
  hasSubtype(roots: readonly Node[], inside: (node: Node) => readonly Node[], tag?: string): boolean {
    if (this.#subtypes.length === 0) return false;
    const counts = (parent: Component): boolean => tag === undefined || this.discriminatorOf(parent)?.property === tag;
    const nodes = new Set(roots);
    for (const node of nodes) {
      if (this.ancestorsOf(this.find(node)?.value).some(counts)) return true;
      for (const inner of inside(node)) nodes.add(inner);
    }
    return false;
  }
}
