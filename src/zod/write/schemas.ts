import { BASE } from "../../core/collect/expander.js";
import type { Component, RenderPlace, SchemaWriter } from "../../core/render/converter.js";
import type { Kind } from "../../openapi/structure.js";
import type { Side } from "../../openapi/walker.js";
import type { Dict } from "../../support/dict.js";
import { Draft } from "../convert/draft.js";
import { override } from "../convert/overrides.js";
import { NameResolver, sanitize } from "../convert/resolver.js";
import { Traversal } from "../convert/traversal.js";
import { registeredTwice, UNNAMED_RECURSION } from "../findings.js";
import { FormContext, type PerSpec } from "../forms/context.js";
import { EXPAND, WAITS_FOR_NAME } from "../forms/expand.js";
import { dialectOf } from "../older/dialects.js";
import type { Target } from "../older/rule.js";
import { SWAGGER_AT_RENDER } from "../older/swagger/forms.js";
import { flatParameter } from "../older/swagger/parameters.js";
import { readingAt } from "../read/failures.js";
import type { Node } from "../read/node.js";
import { writeDraft } from "./drafts.js";
import { parameterFields } from "./parameters.js";

/** Writes Zod schemas into one document: converts them, respells them for the version, and hands them to the core. */
export class ZodWriter implements SchemaWriter {
  readonly #place: RenderPlace;
  readonly #spec: PerSpec;
  readonly #forms: FormContext;
  readonly #names: NameResolver;
  readonly #traversal: Traversal;
  readonly #target: Target;

  constructor(place: RenderPlace, spec: PerSpec, registered: Iterable<Component>) {
    const { reader, settings, store } = spec;
    this.#place = place;
    this.#spec = spec;
    this.#forms = new FormContext(spec, place, "render");
    this.#names = new NameResolver(reader, settings.options, registered);
    this.#traversal = new Traversal(place, store.version, dialectOf(store.release), settings, this.#names);
    this.#target = {
      release: store.release,
      nullableStyle: settings.options.nullableStyle ?? "anyOf",
      follow: (draft) => (draft.ref ? this.#componentDraft(draft.ref.value as Dict) : draft),
    };
  }

  finish(kind: Kind, value: Dict): Dict {
    if (this.#place.release < 3) return (SWAGGER_AT_RENDER[kind]?.(value, this.#forms) ?? value) as Dict;
    return ((WAITS_FOR_NAME[kind]?.(value) && EXPAND[kind]?.(value, this.#forms)) || value) as Dict;
  }

  schema(value: object): unknown {
    return writeDraft(value instanceof Draft ? value : this.#use(value), this.#place, this.#target);
  }

  component(value: Dict): unknown {
    const draft = this.#componentDraft(value);
    const { origin, name = "" } = this.#names.about(this.#spec.reader.read(value[BASE])).reference?.ref ?? {};
    if (origin === "placed") this.#place.report(UNNAMED_RECURSION);
    if (origin === "registered" && name !== this.#place.path.at(-1)) this.#place.report(registeredTwice(name));
    return this.schema(draft);
  }

  parameter(kind: "parameter" | "header", source: Dict): Dict {
    const place = this.#place;
    const fields = parameterFields(source, this.#use(source.schema as object), place, this.#spec);
    return place.fields(kind, place.release < 3 ? flatParameter(fields, this.#target, place) : fields);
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
    return sanitize(this.#spec.settings.options.inputName?.(name) || `${name}Input`);
  }

  #use(schema: object): Draft {
    return readingAt(this.#place.path, () => this.#traversal.use(this.#spec.reader.read(schema)));
  }

  #componentDraft({ [BASE]: base, ...fields }: Dict): Draft {
    return readingAt(this.#place.path, () => {
      const draft = this.#traversal.body(this.#spec.reader.read(base));
      return Object.keys(fields).length > 0 ? override(draft, fields, this.#traversal.dialect) : draft;
    });
  }
}
