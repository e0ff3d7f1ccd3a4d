import { BASE } from "../../core/collect/expander.js";
import type { Component, RenderPlace, SchemaWriter } from "../../core/render/converter.js";
import { COMPONENT_KINDS } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { Side } from "../../openapi/walker.js";
import type { Finding } from "../../support/diagnostics.js";
import { type Dict, isDict, merge, pick } from "../../support/dict.js";
import { Draft } from "../convert/draft.js";
import { withoutNull } from "../convert/nulls.js";
import { override } from "../convert/overrides.js";
import { NameResolver, sanitize } from "../convert/resolver.js";
import { Traversal } from "../convert/traversal.js";
import { registeredTwice, UNNAMED_RECURSION, unreadMeta } from "../findings.js";
import { FormContext, type PerSpec } from "../forms/context.js";
import { EXPAND, WAITS_FOR_NAME } from "../forms/expand.js";
import { dialectOf } from "../older/dialects.js";
import type { Target } from "../older/rule.js";
import { SWAGGER_AT_RENDER } from "../older/swagger/forms.js";
import { flatParameter } from "../older/swagger/parameters.js";
import type { Metadata } from "../options.js";
import { readingAt } from "../read/failures.js";
import { isForm, JSON_TYPE } from "../read/media-types.js";
import { Node } from "../read/node.js";
import { registryOf } from "../read/registry.js";
import { writeDraft } from "./drafts.js";
import { addExamples, encodingOf } from "./media-types.js";
import { parameterFields } from "./parameters.js";
import { ReadOnlyCheck } from "./read-only.js";

/** zod-openapi makes a component of an object that has an `id`. */
const MAY_HAVE_ID = new Set<Kind>(
  COMPONENT_KINDS.filter((kind) => !/^(?:schema|securityScheme|mediaType)$/.test(kind)),
);

function hiddenMetadata({ source, internals, reader }: Node): Finding | undefined {
  if (!source || !internals || reader.metadata) return undefined;
  if ("openapi" in source) {
    const cure = 'Pass new ZodPlugin({ metadata: zodToOpenAPIRegistry }), from "@asteasolutions/zod-to-openapi"';
    return unreadMeta("What .openapi() adds to a schema", cure);
  }
  if ("meta" in source || registryOf(internals)) return undefined;
  return unreadMeta(
    "The metadata of this copy of Zod Mini",
    "Pass new ZodPlugin({ metadata: z.globalRegistry }), or update Zod",
  );
}

/** Writes Zod schemas into one document: converts them, respells them for the version, and hands them to the core. */
export class ZodWriter implements SchemaWriter, Target {
  readonly place: RenderPlace;
  readonly spec: PerSpec;
  readonly forms: FormContext;
  readonly readOnly: ReadOnlyCheck = new ReadOnlyCheck(this);
  readonly #names: NameResolver;
  readonly #traversal: Traversal;
  #hasWarned = false;
  #checkedCopy: object | undefined;

  constructor(place: RenderPlace, spec: PerSpec, registered: Iterable<Component>) {
    const { reader, settings, store } = spec;
    this.place = place;
    this.spec = spec;
    this.forms = new FormContext(spec, place, "render");
    this.#names = new NameResolver(reader, settings.options, registered);
    this.#traversal = new Traversal(place, store, dialectOf(store.release), settings, this.#names);
  }

  readonly follow = (draft: Draft): Draft => (draft.ref ? this.#componentDraft(draft.ref.value as Dict) : draft);

  metaThrough(node: Node): Metadata {
    return this.#names.metaThrough(node);
  }

  finish(kind: Kind, given: Dict): Dict {
    const value = typeof given.id === "string" && MAY_HAVE_ID.has(kind) ? { ...given, id: undefined } : given;
    if (this.place.release < 3) return (SWAGGER_AT_RENDER[kind]?.(value, this.forms) ?? value) as Dict;
    if (kind === "mediaType") return this.#mediaType(value);
    return ((WAITS_FOR_NAME[kind]?.(value) && EXPAND[kind]?.(value, this.forms)) || value) as Dict;
  }

  #mediaType(media: Dict): Dict {
    const { place } = this;
    const type = String(place.path.at(-1));
    const node = (type !== JSON_TYPE || place.release < 3.1) && this.forms.node(media.schema);
    if (!node) return media;
    const written = isDict(media.encoding) ? media.encoding : {};
    const { typedFiles } = this.#traversal;
    const made = type !== JSON_TYPE && readingAt(place.path, () => encodingOf(type, node, written, typedFiles, this));
    const encoding = made && Object.keys(made).length > 0 ? merge(made, written) : media.encoding;
    const draft = this.#use(node);
    // A form's own fields are text.
    const schema = isForm(type) && !draft.ref ? withoutNull(draft, 2) : media.schema;
    return addExamples({ ...media, schema, encoding }, draft, node, this);
  }

  sharedAs(kind: Kind, value: Dict): string | undefined {
    const node = (kind === "parameter" || kind === "header") && this.forms.node(value.schema);
    const meta =
      node && readingAt(this.place.path, () => this.metaThrough(node))[kind === "header" ? "header" : "param"];
    const id = (meta as Dict | undefined)?.id ?? (MAY_HAVE_ID.has(kind) && value.id);
    return typeof id === "string" ? sanitize(id) : undefined;
  }

  schema(value: object): unknown {
    return writeDraft(value instanceof Draft ? value : this.#use(value), this);
  }

  component(value: Dict): unknown {
    const draft = this.#componentDraft(value);
    const { origin, name = "" } = this.#names.about(this.spec.reader.read(value[BASE])).reference?.ref ?? {};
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

  sideName(name: string, side: Side): string {
    if (side === "output") return `${name}Output`;
    return sanitize(this.spec.settings.options.inputName?.(name) || `${name}Input`);
  }

  #use(schema: object): Draft {
    const known = schema instanceof Node ? this.#names.referenceTo(schema) : undefined;
    return known ?? readingAt(this.place.path, () => this.#traversal.use(this.#read(schema)));
  }

  /** Says once if metadata may be out of sight. That depends on the copy of Zod, so inner schemas need no look. */
  #read(schema: unknown): Node {
    const node = this.spec.reader.read(schema);
    if (this.#hasWarned || node.internals?.version === this.#checkedCopy) return node;
    this.#checkedCopy = node.internals?.version;
    const finding = hiddenMetadata(node);
    if (finding) this.place.report(finding);
    this.#hasWarned = Boolean(finding);
    return node;
  }

  #componentDraft(value: Dict): Draft {
    return readingAt(this.place.path, () => {
      const draft = this.#traversal.body(this.#read(value[BASE]));
      if (Object.keys(value).length === 1) return draft;
      return override(
        draft,
        pick(value, (key) => key !== BASE),
        this.#traversal.dialect,
      );
    });
  }
}
