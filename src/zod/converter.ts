// Implements for Zod the `Converter` interface of src/core. Whenever a method such as `spec.path()` is called, the
// converter expands shorthand such as `200: Pet` into standard OpenAPI objects. Each time the document is rendered, the
// converter creates a `ZodWriter`.

import { BASE, type Collected, EXTENDS } from "../core/collect/expander.js";
import type { Component, Converter, RenderPlace, SchemaWriter } from "../core/render/converter.js";
import { COMPONENT_KINDS } from "../openapi/sections.js";
import type { Kind } from "../openapi/structure.js";
import type { Side } from "../openapi/walker.js";
import type { Finding } from "../support/diagnostics.js";
import { type Dict, isDict, merge, pick } from "../support/dict.js";
import { dialectOf } from "./convert/context.js";
import { findMapping, unusedMappings } from "./convert/declared-types.js";
import { Draft, withoutNull } from "./convert/draft.js";
import { isSubtype } from "./convert/hierarchy.js";
import { override } from "./convert/overrides.js";
import { NameResolver, sanitize } from "./convert/resolver.js";
import { type SubtypeContext, writeSubtype } from "./convert/subtypes.js";
import { Traversal } from "./convert/traversal.js";
import { addExamples, mayHaveExamples, withComponentExamples } from "./examples/place.js";
import { ExpandContext, type PerSpec } from "./expand/context.js";
import { EXPAND, NEEDS_LATE_EXPANSION, withStreams } from "./expand/operations.js";
import { registeredTwice, UNNAMED_RECURSION, unreadMeta } from "./findings.js";
import type { Target } from "./older/respell.js";
import { SWAGGER_AT_CALL, SWAGGER_AT_RENDER } from "./older/swagger-operations.js";
import { flatParameter } from "./older/swagger-parameters.js";
import type { Metadata, Settings } from "./options.js";
import { isBytes, isFile, isForm, JSON_TYPE } from "./read/media-types.js";
import { registryOf } from "./read/meta.js";
import { isZodSchema, Node, Reader } from "./read/node.js";
import { readingAt } from "./read/unwrap.js";
import { ReadOnlyCheck, writeDraft } from "./write/drafts.js";
import { encodingOf } from "./write/media-types.js";
import { parameterFields } from "./write/parameters.js";

export type ZodConverter = Converter & PerSpec;

export function converterFor(store: Collected, settings: Settings, ownHooks: readonly unknown[]): ZodConverter {
  const expansions = store.release < 3 ? SWAGGER_AT_CALL : EXPAND;
  const mappingOf = (node: Node): ReturnType<typeof findMapping> => findMapping(node, settings.mappings);
  /**
   * One context is reused for a whole call such as `spec.path()`. The caller passes the same `place` object (the
   * current position in the document) for every value, and updates that object as it moves on.
   */
  let context: ExpandContext | undefined;
  const converter: ZodConverter = {
    store,
    settings,
    ownHooks,
    reader: new Reader(settings.options.metadata),
    documentedAs: (node) => converter.reader.read(mappingOf(node)?.schema ?? node),
    isFile(node) {
      const mapping = mappingOf(node);
      return mapping?.type ? mapping.format === "binary" || isFile(node) : isBytes(converter.documentedAs(node));
    },
    reads: (value): value is object => value instanceof Draft || value instanceof Node || isZodSchema(value),
    expand(kind, value, place) {
      if (context?.place !== place) context = new ExpandContext(converter, place, "call");
      return expansions[kind] ? expansions[kind](value, context) : value;
    },
    startRender: (place, registered) => new ZodWriter(place, converter, registered),
  };
  return converter;
}

/** The kinds of object that become a component when they have an `id` field, as they do in zod-openapi. */
const MAY_HAVE_ID = new Set<Kind>(
  COMPONENT_KINDS.filter((kind) => !/^(?:schema|securityScheme|mediaType)$/.test(kind)),
);

function checkMetadataIsReadable({ source, internals, reader }: Node): Finding | undefined {
  if (!source || !internals || reader.metadata) return undefined;
  if ("openapi" in source) {
    const advice = 'Pass new ZodPlugin({ metadata: zodToOpenAPIRegistry }), from "@asteasolutions/zod-to-openapi"';
    return unreadMeta("The metadata from .openapi()", advice);
  }
  if ("meta" in source || registryOf(internals)) return undefined;
  return unreadMeta(
    "The metadata of this copy of Zod Mini",
    "Pass new ZodPlugin({ metadata: z.globalRegistry }), or update Zod",
  );
}

/**
 * Writes Zod schemas into one document. The writer converts each schema to JSON Schema, rewrites the result for the
 * OpenAPI version, and returns it to the renderer of src/core, which assembles the document.
 */
export class ZodWriter implements SchemaWriter, Target {
  readonly place: RenderPlace;
  readonly spec: PerSpec;
  readonly codegen: boolean;
  readonly expanding: ExpandContext;
  readonly readOnly: ReadOnlyCheck = new ReadOnlyCheck(this);
  readonly #names: NameResolver;
  readonly #traversal: Traversal;
  #hasWarned = false;
  #checkedCopy: object | undefined;

  constructor(place: RenderPlace, spec: PerSpec, registered: Iterable<Component>) {
    const { reader, settings, store } = spec;
    this.place = place;
    this.spec = spec;
    this.codegen = settings.options.codegen === true;
    this.expanding = new ExpandContext(spec, place, "render");
    this.#names = new NameResolver(reader, settings.options, registered);
    this.#traversal = new Traversal(place, store, dialectOf(store.release), settings, this.#names);
  }

  readonly follow = (draft: Draft): Draft => (draft.ref ? this.#componentDraft(draft.ref.value as Dict) : draft);

  metaThrough(node: Node): Metadata {
    return this.#names.metaThrough(node);
  }

  examplesOf(node: Node): unknown[] {
    const names = this.#names;
    const component = names.componentOf(node)?.value as Dict | undefined;
    const original = component && this.spec.reader.read(component[BASE]);
    return [component?.examples, names.about(node).meta?.examples, original && names.about(original).meta?.examples];
  }

  finish(kind: Kind, given: Dict): Dict {
    const own = typeof given.id === "string" && MAY_HAVE_ID.has(kind) ? { ...given, id: undefined } : given;
    const value =
      kind === "response" || kind === "requestBody" ? withStreams(own, this.place.release, this.expanding) : own;
    if (this.place.release < 3) return (SWAGGER_AT_RENDER[kind]?.(value, this.expanding) ?? value) as Dict;
    if (kind === "mediaType") return this.#mediaType(value);
    return ((NEEDS_LATE_EXPANSION[kind]?.(value) && EXPAND[kind]?.(value, this.expanding)) || value) as Dict;
  }

  #mediaType(media: Dict): Dict {
    const { place } = this;
    const type = String(place.path.at(-1));
    const node = this.expanding.node(media.schema);
    if (!node) return media;
    if (type === JSON_TYPE) {
      if (!mayHaveExamples(media, node, this)) return media;
      // Add "schema" to the current document path, so that a conversion error points at the schema and not at the Media
      // Type Object around it.
      place.enter("schema", media);
      const draft = this.#use(node);
      place.leave();
      return addExamples(media, draft, node, this, type);
    }
    const written = isDict(media.encoding) ? media.encoding : {};
    const { typedFiles } = this.#traversal;
    const made = readingAt(place.path, () => encodingOf(type, node, written, typedFiles, this));
    const encoding = made && Object.keys(made).length > 0 ? merge(made, written) : media.encoding;
    const draft = this.#use(node);
    // The top-level fields of a form are sent as text and cannot be null, so null is removed from their schemas.
    const schema = isForm(type) && !draft.ref ? withoutNull(draft, 2) : media.schema;
    return addExamples({ ...media, schema, encoding }, draft, node, this, type);
  }

  sharedAs(kind: Kind, value: Dict): string | undefined {
    const node = (kind === "parameter" || kind === "header") && this.expanding.node(value.schema);
    const meta =
      node && readingAt(this.place.path, () => this.metaThrough(node))[kind === "header" ? "header" : "param"];
    const id = (meta as Dict | undefined)?.id ?? (MAY_HAVE_ID.has(kind) && value.id);
    return typeof id === "string" ? sanitize(id) : undefined;
  }

  schema(value: object): unknown {
    return writeDraft(value instanceof Draft ? value : this.#use(value), this);
  }

  component(value: Dict): unknown {
    const draft = isSubtype(value) ? this.#subtypeDraft(value) : this.#componentDraft(value);
    const known = value[BASE] === undefined ? undefined : this.#names.about(this.spec.reader.read(value[BASE]));
    const { origin, name = "" } = known?.reference?.ref ?? {};
    if (origin === "placed") this.place.report(UNNAMED_RECURSION);
    if (origin === "registered" && name !== this.place.path.at(-1)) this.place.report(registeredTwice(name));
    this.readOnly.startComponent(value);
    return this.schema(draft);
  }

  parameter(kind: "parameter" | "header", source: Dict): Dict {
    const fields = parameterFields(source, this.#use(source.schema as object), this);
    return this.place.fields(kind, this.place.release < 3 ? flatParameter(fields, this) : fields);
  }

  componentOf(value: object | string): Component | undefined {
    if (value instanceof Draft) return value.ref;
    const schema = typeof value === "string" ? this.lookup(value) : value;
    return schema && this.#use(schema).ref;
  }

  lookup(name: string): Node | undefined {
    return this.#names.lookup(name);
  }

  subtypesOf(component: Component): readonly Component[] {
    return this.#traversal.hierarchy.descendantsOf(component);
  }

  reviewSettings(): Finding[] {
    return unusedMappings(this.spec.settings.mappings, this.#traversal.matchedKeys);
  }

  sideName(name: string, side: Side): string {
    if (side === "output") return `${name}Output`;
    return sanitize(this.spec.settings.options.inputName?.(name) || `${name}Input`);
  }

  #use(schema: object): Draft {
    const known = schema instanceof Node ? this.#names.referenceTo(schema) : undefined;
    return known ?? readingAt(this.place.path, () => this.#traversal.use(this.#read(schema)));
  }

  /**
   * Returns the `Node` for a Zod schema, and warns at most once per document if the schema's metadata may be
   * unreadable. Nested schemas are not checked, because the problem depends only on which installation of Zod made the
   * schema.
   */
  #read(schema: unknown): Node {
    const node = this.spec.reader.read(schema);
    if (this.#hasWarned || node.internals?.version === this.#checkedCopy) return node;
    this.#checkedCopy = node.internals?.version;
    const finding = checkMetadataIsReadable(node);
    if (finding) this.place.report(finding);
    this.#hasWarned = Boolean(finding);
    return node;
  }

  #subtypeDraft(value: Dict): Draft {
    const { place } = this;
    const context: SubtypeContext = {
      release: place.release,
      hierarchy: this.#traversal.hierarchy,
      read: (schema) => this.spec.reader.read(schema),
      use: (node) => this.#use(node),
      flatDraft: (component) => this.#componentDraft(component),
    };
    const problem = this.#traversal.hierarchy.whyInvalid(value);
    if (problem) place.fail(problem);
    const { draft, tags } = writeSubtype(value, String(place.path.at(-1)), context);
    place.declareTags(tags);
    return draft;
  }

  #componentDraft(value: Dict): Draft {
    return readingAt(this.place.path, () => {
      const draft = this.#traversal.body(this.#read(value[BASE]));
      if (Object.keys(value).length === 1) return draft;
      const fields = pick(value, (key) => key !== BASE && key !== EXTENDS);
      return override(
        withComponentExamples(draft, fields, this.#read(value[BASE]), this),
        fields,
        this.#traversal.dialect,
      );
    });
  }
}
