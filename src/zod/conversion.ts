import { BASE, type Conversion, type Definition, type Site } from "../core/converter.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import { assign, type Dict, isDict, isObject, pick } from "../support/dict.js";
import { override, SUBSCHEMAS } from "./convert/customize.js";
import { type Dialect, lower } from "./convert/dialect.js";
import { Draft } from "./convert/draft.js";
import { Drafter, type Settings } from "./convert/drafter.js";
import { flatParameter, flatten } from "./convert/flat.js";
import { Naming, sanitize } from "./convert/naming.js";
import { registeredTwice, UNNAMED_RECURSION } from "./losses.js";
import { metaThrough } from "./read/meta.js";
import { type Node, type Reader, WRAPPERS } from "./read/node.js";
import { isOptional } from "./read/questions.js";
import { atPlace } from "./unreadable.js";

/** Renders Zod schemas into one document: drafts them, respells them for the version, and hands them to the core. */
export class ZodConversion implements Conversion {
  readonly #site: Site;
  readonly #reader: Reader;
  readonly #version: OpenAPIVersion;
  readonly #settings: Settings;
  readonly #naming: Naming;
  readonly #drafter: Drafter;
  readonly #dialect: Dialect;

  constructor(
    site: Site,
    reader: Reader,
    version: OpenAPIVersion,
    settings: Settings,
    registered: Iterable<Definition>,
  ) {
    this.#site = site;
    this.#reader = reader;
    this.#version = version;
    this.#settings = settings;
    this.#naming = new Naming(reader, settings.options, registered);
    this.#drafter = new Drafter(version, settings, this.#naming);
    this.#dialect = {
      release: site.release,
      nullableStyle: settings.options.nullableStyle ?? "anyOf",
      follow: (draft) => (draft.ref ? this.#componentDraft(draft.ref.value as Dict) : draft),
    };
  }

  schema(value: object): unknown {
    return this.#write(value instanceof Draft ? value : this.#use(this.#reader.read(value)));
  }

  component(value: Dict): unknown {
    const draft = this.#componentDraft(value);
    const { origin, name = "" } = this.#reader.read(value[BASE]).reference?.ref ?? {};
    if (origin === "placed") this.#site.report(UNNAMED_RECURSION);
    if (origin === "registered" && name !== this.#site.path.at(-1)) this.#site.report(registeredTwice(name));
    return this.#write(draft);
  }

  parameter(kind: "parameter" | "header", source: Dict): Dict {
    const site = this.#site;
    const node = this.#reader.read(source.schema);
    const draft = this.#use(node);
    const { name, in: location } = source;
    const required = !isOptional(node, site.side) || undefined;
    if (location === "body") return site.fields(kind, fill({ name, in: location, required }, source));

    const meta = metaThrough(node);
    const description = draft.json.description ?? meta.description;
    const deprecated = draft.json.deprecated ?? meta.deprecated;
    const fields: Dict = { name, in: location, description, required, deprecated };
    if (isDict(meta.param)) fill(fields, { ...meta.param, name, in: location });
    this.#addAttributes(fields, node);
    fill(fields, source);
    const schema = draft.without("description", "deprecated");
    if (site.release >= 3) return site.fields(kind, { ...fields, schema: fields.content ? undefined : schema });
    const flat = flatten(schema, this.#dialect, (loss) => site.report(loss));
    return site.fields(kind, flatParameter(fields, flat, kind === "header"));
  }

  definitionOf(value: object | string): Definition | undefined {
    if (value instanceof Draft) return value.ref;
    const node = typeof value === "string" ? this.lookup(value) : this.#reader.read(value);
    return node && this.#use(node).ref;
  }

  lookup(name: string): Node | undefined {
    return this.#naming.lookup(name);
  }

  sideName(name: string, side: Side): string {
    if (side === "output") return `${name}Output`;
    return sanitize(this.#settings.options.inputName?.(name) || `${name}Input`);
  }

  #use(node: Node): Draft {
    try {
      return this.#drafter.on(this.#site.side).use(node);
    } catch (error) {
      throw atPlace(this.#site.path, error);
    }
  }

  #componentDraft(value: Dict): Draft {
    try {
      const draft = this.#drafter.on(this.#site.side).body(this.#reader.read(value[BASE]));
      if (Object.keys(value).length === 1) return draft;
      return override(
        draft,
        pick(value, (key) => key !== BASE),
        this.#site.release,
      );
    } catch (error) {
      throw atPlace(this.#site.path, error);
    }
  }

  #write(given: Draft): unknown {
    const site = this.#site;
    const { json, ref, losses, overrides } = site.release < 3.1 ? lower(given, this.#dialect) : given;
    if (losses) for (const loss of losses) site.report(loss);
    if (overrides || typeof json.$ref === "string") {
      const keywords = { ...json, ...overrides };
      return ref ? assign(site.reference(ref), site.fields("schema", keywords)) : site.node("schema", keywords);
    }
    // What the core's walker would do, less its search for names and data: most of a document is made here.
    site.grow(1);
    const result = ref ? site.reference(ref) : {};
    for (const key in json) {
      const value = json[key];
      if (typeof value === "string" ? key === "type" || !SUBSCHEMAS.has(key) : typeof value !== "object" || !value) {
        result[key] = value;
        continue;
      }
      site.enter(key, undefined);
      result[key] = this.#writeValue(key, value);
      site.leave();
    }
    return result;
  }

  #writeValue(key: string, value: unknown): unknown {
    if (value instanceof Draft) return this.#write(value);
    const site = this.#site;
    const slot = SUBSCHEMAS.get(key);
    return slot ? site.slot(slot, value) : site.data(value);
  }

  #addAttributes(fields: Dict, node: Node): void {
    if (this.#settings.parameterFunctions.length === 0) return;
    let field = node;
    while (!field.source && (WRAPPERS.has(field.kind) || field.children.length > 0)) field = field.inner;
    for (const read of this.#settings.parameterFunctions) {
      const generated = fill({}, fields);
      const context = { side: this.#site.side, openapiVersion: this.#version, meta: metaThrough(node), generated };
      const added = field.source && read(field.source, context);
      if (isObject(added)) fill(fields, added);
    }
  }
}

/** Copies the fields that have a value. */
function fill(target: Dict, source: Dict): Dict {
  for (const key of Object.keys(source))
    if (source[key] !== undefined && key !== "__proto__") target[key] = source[key];
  return target;
}
