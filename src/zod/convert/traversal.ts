import type { Collected, Place } from "../../core/collect/expander.js";
import type { OpenAPIVersion } from "../../openapi/version.js";
import type { Side } from "../../openapi/walker.js";
import { isObject } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { formatCount, MAKE_IT_ONCE, MAX_DEPTH, MAX_LAZY } from "../../support/limits.js";
import type { AttributeContext, Metadata, Settings } from "../options.js";
import { isOptional, isPlainlyOptional } from "../read/absence.js";
import type { Node } from "../read/node.js";
import { mayBeWriteOnly } from "../read/write-only.js";
import { applyChecks } from "./checks.js";
import type { Context, Dialect, KindConverter } from "./context.js";
import { applyMapping } from "./declared-types.js";
import type { Draft } from "./draft.js";
import { Hierarchy } from "./hierarchy.js";
import { KINDS, unknownKind } from "./kinds.js";
import { applyFields, applyMeta, plainKeywords } from "./metadata.js";
import { type Known, metaSourceOf, type NameResolver } from "./resolver.js";
import { withNamedMembers } from "./unions.js";

/**
 * Converts Zod schemas to JSON Schema, and caches the results while one document is generated. If the conversion of a
 * schema reads `side`, the schema is converted twice: once for its input and once for its output. Otherwise input and
 * output share one result.
 */
export class Traversal implements Context {
  readonly dialect: Dialect;
  readonly formatPatterns: boolean;
  readonly codegen: boolean;
  readonly matchedKeys = new Set<unknown>();
  readonly hierarchy: Hierarchy;
  /** The file schemas whose media types are already documented by a body's `content` or `encoding`. */
  readonly typedFiles = new Set<Node>();
  readonly #version: OpenAPIVersion;
  readonly #settings: Settings;
  readonly #names: NameResolver;
  readonly #place: Place;
  #askedSide = false;
  #depth = 0;
  #lazies = 0;

  /**
   * The caller updates `place` as it moves through the document, so `place.side` always says whether an input or an
   * output is being written.
   */
  constructor(place: Place, store: Collected, dialect: Dialect, settings: Settings, names: NameResolver) {
    this.dialect = dialect;
    this.formatPatterns = settings.options.formatPatterns === true;
    this.codegen = settings.options.codegen === true;
    this.hierarchy = new Hierarchy(names);
    this.#place = place;
    this.#version = store.version;
    this.#settings = settings;
    this.#names = names;
  }

  get mappings(): Settings["mappings"] {
    return this.#settings.mappings;
  }

  nameOf(node: Node): string | undefined {
    return this.#names.about(node).name;
  }

  hasDocumentedMediaType(file: Node): boolean {
    return this.typedFiles.has(file);
  }

  isConverting(node: Node): boolean {
    return this.#names.about(node).convertingAs !== undefined;
  }

  isStripped(field: Node): boolean {
    return this.#place.inRoute && mayBeWriteOnly(field) && this.side === "output";
  }

  get side(): Side {
    this.#askedSide = true;
    return this.#place.side;
  }

  isOptional(node: Node, ifUndefinedParses = false): boolean {
    const plain = ifUndefinedParses ? undefined : isPlainlyOptional(node);
    if (plain !== undefined) return plain;
    const input = isOptional(node, "input", ifUndefinedParses);
    const output = isOptional(node, "output", ifUndefinedParses);
    return input === output || this.side === "input" ? input : output;
  }

  use(node: Node): Draft {
    const known = this.#names.about(node);
    if (known.reference) return known.reference;
    if (known.convertingAs) return this.#names.place(known.convertingAs);
    const draft = this.body(node, known);
    return known.reference ?? draft;
  }

  /** Converts a schema's definition. Unlike `use()`, it does not replace a named schema with a reference. */
  body(node: Node, known: Known = this.#names.about(node)): Draft {
    const { side, inRoute } = this.#place;
    // `route()` omits `writeOnly` fields from responses, so a schema may convert differently there. The results for
    // `route()` are therefore cached apart from those for other operations.
    if (inRoute) known.inRoute ??= { input: undefined, output: undefined };
    const drafts = (inRoute && known.inRoute) || known;
    const ready = side === "input" ? drafts.input : drafts.output;
    if (ready) {
      this.#askedSide ||= drafts.input !== drafts.output;
      return ready;
    }
    if (this.#depth >= MAX_DEPTH) {
      throw new APISpecError(`it is nested more than ${MAX_DEPTH} levels deep. Name an inner schema. ${MAKE_IT_ONCE}`);
    }
    if (node.kind === "lazy" && !drafts.input && !drafts.output && ++this.#lazies > MAX_LAZY) {
      throw new APISpecError(`the document holds more than ${formatCount(MAX_LAZY)} z.lazy schemas. ${MAKE_IT_ONCE}`);
    }
    const askedBefore = this.#askedSide;
    this.#askedSide = false;
    this.#depth++;
    known.convertingAs = node;
    const draft = this.#convert(node, known);
    known.convertingAs = undefined;
    this.#depth--;
    draft.shared = true;
    if (side === "input" || !this.#askedSide) drafts.input = draft;
    if (side === "output" || !this.#askedSide) drafts.output = draft;
    this.#askedSide ||= askedBefore;
    return draft;
  }

  #convert(node: Node, known: Known): Draft {
    const { meta, reference } = known;
    const original = meta ? this.#names.baseOf(node, known) : node.base;
    // Methods such as `.describe()` and `.refine()` return a copy of `original`. A copy that has its own component name
    // is converted in full. Any other copy starts from the converted original, and adds its own checks and metadata.
    const base = reference && reference.ref?.origin !== "placed" ? undefined : original;
    const convert = KINDS.get(node.kind) ?? unknownKind;
    let draft = base ? this.use(base) : original ? this.#inPlaceOf(original, node, convert) : convert(node, this);
    if (this.codegen && reference?.ref && reference.ref.origin !== "placed") {
      draft = withNamedMembers(draft, node, reference.ref.name, this.#names, this);
    }
    const checks = base ? node.checks.slice(base.checks.length) : node.checks;
    if (checks.length > 0) draft = applyChecks(draft, checks, node, this);

    const { mappings, attributeFunctions } = this.#settings;
    if (mappings.size > 0 && node.source && (!base || mappings.has(node.source))) {
      draft = applyMapping(draft, node, mappings, this);
    }
    if (meta) {
      const inherits = base ?? metaSourceOf(node, meta);
      draft = applyMeta(draft, node, meta, inherits && this.#names.about(inherits).meta, this);
    }
    for (const read of attributeFunctions) {
      const fields = node.source && read(node.source, this.#attributeContext(draft, meta ?? {}));
      if (isObject(fields)) draft = applyFields(draft, fields, this.dialect);
    }
    return draft;
  }

  /**
   * Converts a named copy of a schema, such as `Tree.meta({ id })`. If the unnamed original `Tree` is recursive, its
   * references to itself become references to the named copy.
   */
  #inPlaceOf(original: Node, node: Node, convert: KindConverter): Draft {
    const originals: Known[] = [];
    for (let each: Node | undefined = original; each; each = each.base) {
      const known = this.#names.about(each);
      if (known.convertingAs) continue;
      known.convertingAs = node;
      originals.push(known);
    }
    const draft = convert(node, this);
    for (const each of originals) each.convertingAs = undefined;
    return draft;
  }

  #attributeContext(draft: Draft, meta: Metadata): AttributeContext {
    const side = (): Side => this.side;
    return {
      get side() {
        return side();
      },
      get generated() {
        return plainKeywords(draft);
      },
      openapiVersion: this.#version,
      meta,
    };
  }
}
