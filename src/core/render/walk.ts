import { IGNORED_CONTENT_TYPE } from "../../openapi/review/rules.js";
import { type ComponentKind, hasSection, isMappedName, parseRef, refTo, sectionPath } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import { type Side, Walker } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import { append, type Dict, isDict, put } from "../../support/dict.js";
import { formatCount, MAKE_IT_ONCE, MAX_CHAIN, MAX_NAMED } from "../../support/limits.js";
import { withinDocument } from "../../support/pointer.js";
import { isForWriter, type Place, ROUTE } from "../collect/expander.js";
import type { Store } from "../collect/store.js";
import type { Component, Converter, RenderPlace, SchemaWriter, Tags } from "./converter.js";
import type {
  ComponentPiece,
  ComponentsByName,
  Discriminator,
  Piece,
  Reference,
  Sides,
  WrittenReference,
} from "./pieces.js";
import { nameKey } from "./pieces.js";
import { nameFromPlace } from "./settle-names.js";

/**
 * Returns the key for recording that a `route()` uses a rendered component. The key is made of the direction (input or
 * output) and the name, because components with the same name may be merged later. An unnamed recursive schema (origin
 * `placed`) has no final name yet, so the `piece` object itself is its key.
 */
function routeKey(piece: ComponentPiece): unknown {
  return piece.component.origin === "placed" ? piece : `${piece.side} ${nameKey(piece.component)}`;
}

/**
 * Renders the document and every component that it refers to. Components wait in a work list, which avoids deep
 * recursion. References are left blank until `publish` has chosen the names.
 */
export class Renderer extends Walker implements RenderPlace {
  readonly writer: SchemaWriter | undefined;
  readonly root: Piece = { body: undefined, references: [], findings: [], discriminators: [] };
  readonly pieces: ComponentPiece[] = [];
  readonly sides = new Map<Component, Sides>();
  inRoute = false;
  readonly #store: Store<Converter>;
  readonly registry: ComponentsByName;
  readonly withInfo: boolean;
  /** The document's own URI, from its `$self` field. */
  readonly #self: unknown;
  readonly #resolved = new Map<string, Component>();
  /**
   * The references to each schema name that is still unknown. A schema that is rendered later may turn out to have that
   * name, for example through `.meta({ id })`.
   */
  readonly #waiting = new Map<string, Reference[]>();
  /** The `routeKey` of each component version that a `route()` uses. */
  readonly #routed = new Set<unknown>();
  /**
   * The components that were rendered before any `route()` used them, by `routeKey`. If a route uses one later,
   * `#markUsedByRoute` queues it to be rendered again.
   */
  readonly #unrouted = new Map<unknown, ComponentPiece[]>();
  #workList: ComponentPiece[] = [];
  #piece = this.root;
  #inUse = true;
  #hasRoutes = false;
  #named = 0;

  constructor(
    store: Store<Converter>,
    registry: ComponentsByName,
    withInfo: boolean,
    start?: Pick<Place, "path" | "side">,
  ) {
    super(store.release, start?.path, start?.side);
    this.#store = store;
    this.registry = registry;
    this.withInfo = withInfo;
    this.#self = store.options.$self ?? store.head.$self;
    this.writer = store.expander?.startRender(this, registry.schema.values());
  }

  get discriminators(): Discriminator[] {
    return [this.root, ...this.pieces].flatMap((piece) => piece.discriminators);
  }

  /**
   * Returns the object that holds a component's rendered input or output version. On the first request, the object is
   * created with no `body`, and is queued for `drain` to render.
   */
  request(component: Component, side: Side, inRoute = false): ComponentPiece {
    const { kind, name, origin } = component;
    let sides = this.sides.get(component);
    if (!sides) {
      sides = { input: undefined, output: undefined };
      this.sides.set(component, sides);
      if (origin !== "registered" && ++this.#named > MAX_NAMED) {
        this.fail(`more than ${formatCount(MAX_NAMED)} schemas have names. ${MAKE_IT_ONCE}.`);
      }
      if (origin === "resolved" && kind === "schema" && this.#inUse && !this.#resolved.has(name)) {
        this.#resolved.set(name, component);
        for (const reference of this.#waiting.get(name) ?? []) this.#bind(reference, component);
      }
    }
    let piece = sides[side];
    if (!piece) {
      const group = { id: this.pieces.length, name: "", ref: "" };
      piece = {
        body: undefined,
        references: [],
        findings: [],
        discriminators: [],
        component,
        side,
        used: this.#inUse,
        group,
      };
      sides[side] = piece;
      this.pieces.push(piece);
      this.#workList.push(piece);
    }
    if (inRoute) this.#markUsedByRoute(routeKey(piece));
    return piece;
  }

  /**
   * Records that a `route()` uses a component, and queues the component again if it was already rendered. A schema can
   * be written differently for a route, for example because `route()` removes `writeOnly` fields from responses. A
   * component appears only once in the document, so the result must not depend on which use comes first.
   */
  #markUsedByRoute(key: unknown): void {
    if (this.#routed.has(key)) return;
    this.#routed.add(key);
    for (const stale of this.#unrouted.get(key) ?? []) this.#workList.push(stale);
  }

  /** Renders each component in the work list, including those that are added along the way. */
  drain(): void {
    for (let chain = 0; this.#workList.length > 0; chain++) {
      if (chain > MAX_CHAIN) {
        this.fail(`it ends a chain of more than ${formatCount(MAX_CHAIN)} components. ${MAKE_IT_ONCE}.`);
      }
      const round = this.#workList;
      this.#workList = [];
      for (const piece of round) this.#render(piece);
    }
  }

  /**
   * Renders both the input and the output version of all components that share a name. If one is used only in requests
   * and the other only in responses, they can be compared only once both are rendered for the same direction.
   */
  renderSameNamed(): void {
    this.#inUse = false;
    const namesakes = new Map<string, Component[]>();
    for (const component of this.sides.keys()) append(namesakes, nameKey(component), component);
    for (const component of [...namesakes.values()].filter((all) => all.length > 1).flat()) {
      this.request(component, "input");
      this.request(component, "output");
    }
    this.drain();
  }

  #render(piece: ComponentPiece): void {
    const { kind, name, value } = piece.component;
    this.#piece = piece;
    piece.references.length = 0;
    piece.discriminators.length = 0;
    if (this.#hasRoutes) {
      this.inRoute = this.#routed.has(routeKey(piece));
      if (!this.inRoute) append(this.#unrouted, routeKey(piece), piece);
    }
    this.side = piece.side;
    this.path.splice(0, this.path.length, ...sectionPath(kind, this.release), name);
    const writer = kind === "schema" ? this.writer : undefined;
    piece.body = writer && isForWriter(value) ? writer.component(value) : this.node(kind, value);
    if (!writer || piece.discriminators.length === 0 || !(piece.body as Dict).discriminator) return;
    // Record a reference from the schema with the discriminator to each of its subtypes. The subtypes then appear in
    // the document too, and if `Dog` needs a separate `DogInput`, its parent `Pet` also gets a `PetInput`.
    for (const subtype of writer.subtypesOf(piece.component)) this.#refer({}, "", subtype);
  }

  declareTags(tags: ReadonlyMap<string, Tags>): void {
    this.#piece.tags = tags;
  }

  report(finding: Finding): void {
    if (this.withInfo || finding.severity === "warning") this.#piece.findings.push({ finding, path: [...this.path] });
  }

  reference(component: Component): Dict {
    return this.#refer({ $ref: "" }, "$ref", component);
  }

  #refer(holder: Dict, key: string, component: Component): Dict {
    if (component.origin === "placed") this.#offerName(component);
    this.#piece.references.push({
      holder,
      key,
      target: this.request(component, this.side, this.inRoute),
      written: undefined,
    });
    return holder;
  }

  /**
   * Names an unnamed recursive schema after the place where it is used, such as `PostCommentsBody`. If it is used in
   * several places, the alphabetically first name wins, so that the order of the user's calls does not matter.
   */
  #offerName(component: Component): void {
    if (component.name && (this.#piece.component?.origin === "placed" || !this.#inUse)) return;
    const name = nameFromPlace(this.path);
    if (!component.name || name < component.name) component.name = name;
  }

  override node(kind: Kind, given: unknown): unknown {
    const { expander } = this.#store;
    if (kind === "discriminator") return this.#discriminator(given);
    const isHeaderInUse = kind === "header" && this.release >= 3 && this.path.length > 3;
    if (isHeaderInUse && /^content-type$/i.test(String(this.path.at(-1)))) this.report(IGNORED_CONTENT_TYPE);
    if (typeof given === "string") return this.#byName(kind as ComponentKind, given);
    if (!isDict(given)) return expander?.reads(given) ? this.writer?.schema(given) : this.data(given);
    if (kind === "operation" && ROUTE in given && !this.inRoute) return this.#route(given);
    const name = this.writer?.sharedAs(kind, given);
    if (name && hasSection(kind, this.release) && this.#piece.component?.value !== given) {
      return this.reference({ kind, name, origin: "resolved", value: given });
    }
    const value = this.writer?.finish(kind, given) ?? given;
    const isMade = (kind === "parameter" || kind === "header") && expander?.reads(value.schema);
    const result = isMade && this.writer ? this.writer.parameter(kind, value) : this.fields(kind, value);
    if (typeof result.$ref === "string" && result.$ref) this.#referByText(result, "$ref", true);
    return result;
  }

  #route(operation: Dict): unknown {
    this.#hasRoutes = true;
    this.inRoute = true;
    const result = this.node("operation", operation);
    this.inRoute = false;
    return result;
  }

  #byName(kind: ComponentKind, name: string): unknown {
    if (name.startsWith("#/")) return this.node(kind, { $ref: name });
    const known = kind === "schema" && !this.registry.schema.has(name) && this.writer?.lookup(name);
    if (known) return this.writer?.schema(known);
    const holder = { $ref: refTo(kind, this.release, name) };
    this.#referByName(holder, "$ref", kind, name, false);
    return holder;
  }

  #referByText(holder: Dict, key: string, isKept: boolean): void {
    const target = parseRef(withinDocument(holder[key] as string, this.#self), this.release);
    if (target) this.#referByName(holder, key, target.kind, target.name, isKept);
  }

  #referByName(holder: Dict, key: string, kind: ComponentKind, name: string, isKept: boolean): void {
    const written = { kind, name, path: [...this.path], side: this.side, inRoute: this.inRoute, isKept };
    const reference: Reference = { holder, key, target: undefined, written };
    this.#piece.references.push(reference);
    const component = this.find(kind, name) ?? (kind === "schema" ? this.#resolved.get(name) : undefined);
    if (component) this.#bind(reference, component);
    else if (kind === "schema") append(this.#waiting, name, reference);
  }

  /** Returns the component with this name, from the registry or else from the schema plugin. */
  find(kind: ComponentKind, name: string): Component | undefined {
    return this.registry[kind].get(name) ?? (kind === "schema" ? this.writer?.componentOf(name) : undefined);
  }

  #bind(reference: Reference, component: Component): void {
    const written = reference.written as WrittenReference;
    reference.target = this.request(component, written.side, written.inRoute);
    written.isKept &&= component.name === written.name;
  }

  /**
   * Renders a discriminator. Its `mapping` values are strings, which OpenAPI allows to be references or plain names.
   */
  #discriminator(source: unknown): unknown {
    this.#piece.discriminators.push({
      piece: this.#piece,
      path: this.path.slice(0, -1),
      side: this.side,
      inRoute: this.inRoute,
    });
    if (!isDict(source)) return this.data(source);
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
      const component = this.writer?.componentOf(target as object);
      if (!component) this.fail(`the schema for "${key}" has no name. Register it, or give it .meta({ id }).`);
      this.#refer(holder, key, component);
    } else if (isMappedName(text)) {
      this.#referByName(holder, key, "schema", text, false);
    } else this.#referByText(holder, key, false);
  }
}
