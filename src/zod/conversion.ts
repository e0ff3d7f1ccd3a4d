import { BASE, type Conversion, type Definition, type Site } from "../core/converter.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import { type Dict, isDict, isObject, pick } from "../support/dict.js";
import type { Dialect } from "./convert/dialect.js";
import { Draft } from "./convert/draft.js";
import { Drafter, type Settings } from "./convert/drafter.js";
import { flatParameter, flatten } from "./convert/flat.js";
import { Naming, sanitize } from "./convert/naming.js";
import { override } from "./convert/overrides.js";
import { registeredTwice, UNNAMED_RECURSION, versionLacks } from "./losses.js";
import { isOptional } from "./read/absence.js";
import { metaThrough } from "./read/meta.js";
import { type Node, type Reader, WRAPPERS } from "./read/node.js";
import { atPlace } from "./unreadable.js";
import { Writer } from "./writer.js";

/** Renders Zod schemas into one document: drafts them, respells them for the version, and hands them to the core. */
export class ZodConversion implements Conversion {
  readonly #site: Site;
  readonly #reader: Reader;
  readonly #version: OpenAPIVersion;
  readonly #settings: Settings;
  readonly #naming: Naming;
  readonly #drafter: Drafter;
  readonly #dialect: Dialect;
  readonly #writer: Writer;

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
    this.#writer = new Writer(site, this.#dialect);
  }

  schema(value: object): unknown {
    return this.#writer.write(value instanceof Draft ? value : this.#use(this.#reader.read(value)));
  }

  component(value: Dict): unknown {
    const draft = this.#componentDraft(value);
    const { origin, name = "" } = this.#reader.read(value[BASE]).reference?.ref ?? {};
    if (origin === "placed") this.#site.report(UNNAMED_RECURSION);
    if (origin === "registered" && name !== this.#site.path.at(-1)) this.#site.report(registeredTwice(name));
    return this.#writer.write(draft);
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
    if (location === "path") fields.required = true;
    const schema =
      description === undefined && deprecated === undefined ? draft : draft.without("description", "deprecated");
    fields.schema = fields.content ? undefined : schema;
    if (site.release >= 3) return site.fields(kind, fields);
    const flat = flatten(schema, this.#dialect, (loss) => site.report(loss));
    if (flat.format === "binary" && (flat.minLength ?? flat.maxLength))
      site.report(versionLacks(2, "the size of a file"));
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
