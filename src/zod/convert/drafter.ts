import type { OpenAPIVersion } from "../../openapi/version.js";
import { releaseOf } from "../../openapi/version.js";
import type { Side } from "../../openapi/walker.js";
import { type Dict, isObject } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { formatCount, MAKE_IT_ONCE, MAX_DEPTH, MAX_LAZY } from "../../support/limits.js";
import { isOptional } from "../read/absence.js";
import { type Node, WRAPPERS } from "../read/node.js";
import type { AttributeFunction, ZodPluginOptions } from "../types.js";
import { applyChecks } from "./checks.js";
import type { Context } from "./context.js";
import type { Draft } from "./draft.js";
import { applyFields, applyMeta, plainKeywords } from "./keywords.js";
import { KINDS, unknownKind } from "./kinds.js";
import { applyMapping, type TypeMappings } from "./mappings.js";
import type { Naming } from "./naming.js";

/** All that a plugin instance was told. */
export interface Settings {
  readonly options: ZodPluginOptions;
  readonly mappings: TypeMappings;
  readonly attributeFunctions: AttributeFunction[];
  readonly parameterFunctions: AttributeFunction[];
}

/** A shortcut for most fields. */
const ALWAYS_PRESENT = new Set(["string", "number", "boolean", "enum", "array", "object", "record"]);

/** Converts each schema once per render: once per side if its conversion asks for the side, else once for both. */
export class Drafter implements Context {
  readonly release: number;
  readonly formatPatterns: boolean;
  readonly #version: OpenAPIVersion;
  readonly #settings: Settings;
  readonly #naming: Naming;
  #side: Side = "output";
  #askedSide = false;
  #depth = 0;
  #lazies = 0;

  constructor(version: OpenAPIVersion, settings: Settings, naming: Naming) {
    this.release = releaseOf(version);
    this.formatPatterns = settings.options.formatPatterns === true;
    this.#version = version;
    this.#settings = settings;
    this.#naming = naming;
  }

  get side(): Side {
    this.#askedSide = true;
    return this.#side;
  }

  /** Sets the side that the next conversions are for. */
  on(side: Side): this {
    this.#side = side;
    return this;
  }

  isOptional(node: Node, ifUndefinedParses = false): boolean {
    if (node.kind === "optional" && !ifUndefinedParses && !WRAPPERS.has(node.inner.kind)) return true;
    if (ALWAYS_PRESENT.has(node.kind)) return false;
    const input = isOptional(node, "input", ifUndefinedParses);
    const output = isOptional(node, "output", ifUndefinedParses);
    return input === output || this.side === "input" ? input : output;
  }

  use(node: Node): Draft {
    this.#naming.prepare(node);
    if (node.reference) return node.reference;
    if (node.convertingAs) return this.#naming.place(node.convertingAs);
    const draft = this.body(node);
    return node.reference ?? draft;
  }

  /** The schema itself, even if it has a name. */
  body(node: Node): Draft {
    this.#naming.prepare(node);
    const known = this.#side === "input" ? node.input : node.output;
    if (known) {
      if (node.input !== node.output) this.#askedSide = true;
      return known;
    }
    this.#checkLimits(node);
    const askedBefore = this.#askedSide;
    this.#askedSide = false;
    this.#depth++;
    node.convertingAs = node;
    const draft = this.#convert(node);
    node.convertingAs = undefined;
    this.#depth--;
    draft.shared = true;
    if (this.#side === "input" || !this.#askedSide) node.input = draft;
    if (this.#side === "output" || !this.#askedSide) node.output = draft;
    this.#askedSide ||= askedBefore;
    return draft;
  }

  #checkLimits(node: Node): void {
    if (this.#depth >= MAX_DEPTH) {
      throw new APISpecError(`it is nested more than ${MAX_DEPTH} levels deep. Name an inner schema. ${MAKE_IT_ONCE}`);
    }
    if (node.kind === "lazy" && !node.input && !node.output && ++this.#lazies > MAX_LAZY) {
      throw new APISpecError(`the document holds more than ${formatCount(MAX_LAZY)} z.lazy schemas. ${MAKE_IT_ONCE}`);
    }
  }

  #convert(node: Node): Draft {
    const original = this.#naming.baseOf(node);
    // A copy with a name of its own is written out in full. Any other is its original, and what it adds.
    const base = node.reference && node.reference.ref.origin !== "placed" ? undefined : original;
    let draft = base ? this.use(base) : this.#byKind(node, original);
    const checks = base ? node.checks.slice(base.checks.length) : node.checks;
    if (checks.length > 0) draft = applyChecks(draft, checks, node, this);

    const { mappings, attributeFunctions } = this.#settings;
    if (mappings.size > 0 && node.source && (!base || mappings.has(node.source))) {
      draft = applyMapping(draft, node, mappings, this);
    }
    if (node.meta) {
      // Zod 3 copies a description onto each wrapper.
      const inherits = base ?? (!node.internals && WRAPPERS.has(node.kind) ? node.inner : undefined);
      draft = applyMeta(draft, node, inherits?.meta, this);
    }
    return attributeFunctions.length > 0 ? this.#addAttributes(draft, node) : draft;
  }

  /** A cycle through the unnamed original of a named copy, as in `z.json().meta({ id })`, refers to the copy. */
  #byKind(node: Node, original: Node | undefined): Draft {
    const convert = KINDS.get(node.kind) ?? unknownKind;
    if (!original) return convert(node, this);
    const originals: Node[] = [];
    for (let each: Node | undefined = original; each; each = each.base) {
      this.#naming.prepare(each);
      if (each.convertingAs) continue;
      each.convertingAs = node;
      originals.push(each);
    }
    const draft = convert(node, this);
    for (const each of originals) each.convertingAs = undefined;
    return draft;
  }

  #addAttributes(given: Draft, node: Node): Draft {
    return this.#settings.attributeFunctions.reduce((draft, read) => {
      const fields = node.source && read(node.source, this.#attributeContext(node, draft));
      return isObject(fields) ? applyFields(draft, fields as Dict, this.release) : draft;
    }, given);
  }

  #attributeContext(node: Node, draft: Draft): Parameters<AttributeFunction>[1] {
    const side = (): Side => this.side;
    return {
      get side() {
        return side();
      },
      get generated() {
        return plainKeywords(draft);
      },
      openapiVersion: this.#version,
      meta: node.meta ?? {},
    };
  }
}
