import { type ComponentKind, isMappedName, parseRef, refTo, sectionPath } from "../openapi/sections.js";
import type { Kind } from "../openapi/structure.js";
import { type Side, Walker } from "../openapi/walker.js";
import type { Finding } from "../support/diagnostics.js";
import { type Dict, isDict, put } from "../support/dict.js";
import { formatCount, MAKE_IT_ONCE, MAX_CHAIN, MAX_NAMED } from "../support/limits.js";
import { append } from "../support/lists.js";
import type { Path } from "../support/pointer.js";
import { BASE, type Conversion, type Definition, type Site } from "./converter.js";
import { nameFromPlace } from "./names.js";
import { warnOfOperation } from "./operation-warnings.js";
import type { Store } from "./store.js";
import type { Group, Part, Sides, Unit } from "./units.js";

/** A place where the user's own text names a component. */
interface Mention {
  part: Part;
  path: Path;
  side: Side;
  holder: Dict;
  key: string;
  kind: ComponentKind;
  name: string;
  /** A `$ref` that was written out is kept, whatever its target ends up being called. */
  kept: boolean;
  target?: Unit;
}

export type Registry = Record<ComponentKind, Map<string, Definition>>;

const NO_GROUP: Group = { id: -1, name: "", ref: "" };

/** Renders the document and each component that it reaches, from a work list, and leaves references blank. */
export class Renderer extends Walker implements Site {
  readonly conversion: Conversion | undefined;
  readonly root: Part = { body: undefined, links: [], notes: [] };
  readonly units: Unit[] = [];
  readonly sides = new Map<Definition, Sides>();
  /** The mentions that need a look once names are settled: the kept ones, and those with no target. */
  readonly mentions: Mention[] = [];
  /** Turned off when the remaining units are rendered only to be compared. */
  inUse = true;
  readonly #store: Store;
  readonly #registry: Registry;
  readonly #withInfo: boolean;
  readonly #resolved = new Map<string, Definition>();
  readonly #waiting = new Map<string, Mention[]>();
  #part: Part | Unit = this.root;
  #rendered = 0;
  #named = 0;

  constructor(store: Store, registry: Registry, withInfo: boolean) {
    super(store.release);
    this.#store = store;
    this.#registry = registry;
    this.#withInfo = withInfo;
    this.conversion = store.converter?.begin(this, registry.schema.values());
  }

  /** The unit for one side of a component. A new one joins the work list. */
  request(definition: Definition, side: Side): Unit {
    const sides = this.sides.get(definition) ?? this.#meet(definition);
    const known = sides[side];
    if (known) return known;
    const unit: Unit = { body: undefined, links: [], notes: [], definition, side, used: this.inUse, group: NO_GROUP };
    sides[side] = unit;
    this.units.push(unit);
    return unit;
  }

  #meet(definition: Definition): Sides {
    const sides: Sides = { input: undefined, output: undefined };
    this.sides.set(definition, sides);
    if (definition.origin !== "registered" && ++this.#named > MAX_NAMED) {
      this.fail(`more than ${formatCount(MAX_NAMED)} schemas have names. ${MAKE_IT_ONCE}.`);
    }
    if (definition.origin === "resolved" && this.inUse && !this.#resolved.has(definition.name)) {
      this.#resolved.set(definition.name, definition);
      for (const mention of this.#waiting.get(definition.name) ?? []) this.#bind(mention, definition);
    }
    return sides;
  }

  drain(): void {
    for (let chain = 0; this.#rendered < this.units.length; chain++) {
      if (chain > MAX_CHAIN) {
        this.fail(`it ends a chain of more than ${formatCount(MAX_CHAIN)} components. ${MAKE_IT_ONCE}.`);
      }
      for (const end = this.units.length; this.#rendered < end; ) this.#render(this.units[this.#rendered++] as Unit);
    }
  }

  #render(unit: Unit): void {
    const { kind, name, value } = unit.definition;
    this.#part = unit;
    this.side = unit.side;
    this.path = [...sectionPath(kind, this.release), name];
    if (kind === "schema" && isDict(value) && value[BASE] !== undefined && this.conversion) {
      unit.body = this.conversion.component(value);
    } else unit.body = this.node(kind, value);
  }

  report(finding: Finding): void {
    if (this.#withInfo || finding.severity === "warning") this.#part.notes.push({ finding, path: [...this.path] });
  }

  reference(definition: Definition): Dict {
    const holder = { $ref: "" };
    this.#link(holder, "$ref", definition);
    return holder;
  }

  #link(holder: Dict, key: string, definition: Definition): void {
    if (definition.origin === "placed") this.#offerName(definition);
    this.#part.links.push({ holder, key, target: this.request(definition, this.side), written: undefined });
  }

  /** The first name in the alphabet wins, so that the order of calls does not matter. */
  #offerName(definition: Definition): void {
    const withinUnnamed = "definition" in this.#part && this.#part.definition.origin === "placed";
    if (definition.name && (withinUnnamed || !this.inUse)) return;
    const name = nameFromPlace(this.path);
    if (!definition.name || name < definition.name) definition.name = name;
  }

  override node(kind: Kind, given: unknown): unknown {
    const { converter } = this.#store;
    if (typeof given === "string") return kind === "discriminator" ? given : this.#byName(kind as ComponentKind, given);
    if (!isDict(given)) return converter?.reads(given) ? this.conversion?.schema(given) : this.data(given);
    if (kind === "discriminator") return this.#discriminator(given);
    const value = (converter?.finish(kind, given, this.path) ?? given) as Dict;
    if (kind === "operation" || kind === "pathItem") warnOfOperation(value, this.#store, this);
    const result =
      (kind === "parameter" || kind === "header") && converter?.reads(value.schema)
        ? (this.conversion as Conversion).parameter(kind, value)
        : this.fields(kind, value);
    if (typeof result.$ref === "string" && result.$ref) this.#writtenRef(result, "$ref", true);
    return result;
  }

  #byName(kind: ComponentKind, name: string): unknown {
    if (name.startsWith("#/")) return this.node(kind, { $ref: name });
    const known = kind === "schema" && !this.#registry.schema.has(name) && this.conversion?.lookup(name);
    if (known) return this.conversion?.schema(known);
    const holder = { $ref: refTo(kind, this.release, name) };
    this.#mention(holder, "$ref", kind, name, false);
    return holder;
  }

  #writtenRef(holder: Dict, key: string, kept: boolean): void {
    const target = parseRef(holder[key] as string, this.release);
    if (target) this.#mention(holder, key, target.kind, target.name, kept);
  }

  #mention(holder: Dict, key: string, kind: ComponentKind, name: string, kept: boolean): void {
    const mention: Mention = { part: this.#part, path: [...this.path], side: this.side, holder, key, kind, name, kept };
    const definition =
      this.#registry[kind].get(name) ??
      (kind === "schema" ? (this.conversion?.definitionOf(name) ?? this.#resolved.get(name)) : undefined);
    if (kept || !definition) this.mentions.push(mention);
    if (definition) this.#bind(mention, definition);
    // A resolver may yet give this name to a schema that the render has not reached.
    else if (kind === "schema") append(this.#waiting, name, mention);
  }

  #bind(mention: Mention, definition: Definition): void {
    const { part, holder, key, name } = mention;
    mention.target = this.request(definition, mention.side);
    mention.kept &&= definition.name === name;
    if (!mention.kept) part.links.push({ holder, key, target: mention.target, written: name });
  }

  /** A mapping holds references as bare strings, where a plain name is valid OpenAPI too. */
  #discriminator(source: Dict): Dict {
    const { mapping, defaultMapping, ...rest } = source;
    const result = this.data(rest) as Dict;
    if (isDict(mapping)) {
      const targets: Dict = {};
      result.mapping = targets;
      for (const [tag, target] of Object.entries(mapping)) this.#mappingTarget(targets, tag, target);
    }
    if (defaultMapping !== undefined) this.#mappingTarget(result, "defaultMapping", defaultMapping);
    return result;
  }

  #mappingTarget(holder: Dict, key: string, target: unknown): void {
    const text = isDict(target) ? target.$ref : target;
    put(holder, key, typeof text === "string" ? text : "");
    if (typeof text !== "string") {
      const definition = this.conversion?.definitionOf(target as object);
      if (!definition) this.fail(`the schema for "${key}" has no name. Register it, or give it .meta({ id }).`);
      this.#link(holder, key, definition);
    } else if (isMappedName(text)) {
      this.#mention(holder, key, "schema", text, false);
    } else this.#writtenRef(holder, key, false);
  }
}
