import type { ComponentsObject, DocumentFields, SecuritySchemeObject } from "../openapi/document-types.js";
import type {
  CallbackObject,
  ExampleObject,
  HeaderObject,
  LinkObject,
  MediaTypeObject,
  ParameterIn,
  ParameterObject,
  PathItemObject,
  Referable,
  RequestBodyObject,
  ResponseObject,
} from "../openapi/path-types.js";
import type { Form, ReferenceObject, Schema, SchemaObject, ZodSchema } from "../openapi/schema-types.js";
import {
  COMPONENT_KINDS,
  type ComponentKind,
  hasSection,
  refTo,
  SECTIONS,
  sectionPath,
  whyNoSection,
} from "../openapi/sections.js";
import type { OpenAPIVersion } from "../openapi/version.js";
import { type Dict, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import type { AddedOptions, HasPlugins } from "./collect/hooks.js";
import { register } from "./collect/register.js";
import type { Store } from "./collect/store.js";
import type { Converter } from "./render/converter.js";
import { render } from "./render/document.js";

/** The option that every kind of component accepts, except a security scheme. */
export interface LazyOption {
  /** If true, the component is omitted from the document unless something refers to it. The default is false. */
  lazy?: boolean;
}

/** The options of the components that can be made from a Zod schema. */
export interface ComponentOptions extends LazyOption {
  /** The Zod schema that the component is made from, or that schema's key in the `schemas` option of `ZodPlugin`. */
  schema?: ZodSchema | string;
}

type OrRef<T> = Referable<"written", T>;
type OptionsWith<P, C extends "schema" | "response" | "parameter" | "header"> = ComponentOptions & AddedOptions<P, C>;
type ByName<T> = Readonly<Record<string, T>>;
type R = "rendered";

/**
 * Registers and reads the reusable objects of a spec. It is available as `spec.components`.
 *
 * Each registering method takes the component's name first, and returns `this` so that calls can be chained. A name may
 * contain letters, digits, ".", "_" and "-". Registering the same name twice for one kind of component throws a
 * `DuplicateComponentNameError`.
 *
 * Reading a property such as `schemas` builds the whole document, so keep the result instead of reading it in a loop.
 */
export class Components<P = unknown> {
  /** Only TypeScript uses this property, to track the options that the plugins add. It does not exist at runtime. */
  declare readonly "~plugins"?: P;
  /** The OpenAPI version of the document. It is the same as `spec.openapiVersion`. */
  readonly openapiVersion: OpenAPIVersion;
  readonly #store: Store<Converter>;

  /** @internal */
  constructor(store: Store<Converter>) {
    this.#store = store;
    this.openapiVersion = store.version;
    for (const kind of COMPONENT_KINDS) {
      const { name } = SECTIONS[kind];
      Object.defineProperty(this, name, { get: () => this.#published(kind), configurable: true });
      if (kind === "securityScheme") continue;
      Object.defineProperty(this, `${name}Lazy`, { get: () => this.#unusedLazy(kind), configurable: true });
    }
  }

  /**
   * Registers a Zod schema or a Schema Object under the name `id`. Every use of a registered Zod schema becomes a
   * `$ref`. To add OpenAPI fields to a Zod schema, pass the fields as `component` and the schema as `options.schema`.
   *
   * @example
   * spec.components.schema("Pet", Pet);
   * spec.components.schema("Pet", { discriminator: "petType" }, { schema: Pet });
   * spec.components.schema("Dog", {}, { schema: Dog, extends: "Pet" });
   */
  schema<Q>(this: HasPlugins<Q>, id: string, component?: Schema<Form> | null, options?: OptionsWith<Q, "schema">): this;
  schema(id: string, component?: unknown, options?: object): this {
    return this.#add("schema", id, component, options);
  }

  /**
   * Registers a reusable response. A Zod schema is short for a JSON response with that body. To use the response, write
   * its name in an operation, as in `responses: { 404: "NotFound" }`.
   *
   * @example
   * spec.components.response("NotFound", { description: "There is no such pet.", schema: Problem });
   */
  response<Q>(
    this: HasPlugins<Q>,
    id: string,
    component?: OrRef<ResponseObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "response">,
  ): this;
  response(id: string, component?: unknown, options?: object): this {
    return this.#add("response", id, component, options);
  }

  /**
   * Registers a reusable parameter. Its `name` defaults to `id`. To use the parameter, write its id in a list, as in
   * `parameters: ["limit"]`.
   *
   * @example
   * spec.components.parameter("limit", "query", z.int().max(100).optional());
   */
  parameter<Q>(
    this: HasPlugins<Q>,
    id: string,
    location: ParameterIn,
    component?: Partial<ParameterObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "parameter">,
  ): this;
  parameter(id: string, location: ParameterIn, component?: unknown, options?: object): this {
    register(this.#store, "parameter", id, component, options, location);
    return this;
  }

  /**
   * Registers a reusable response header. It needs OpenAPI 3.0 or later.
   *
   * @example
   * spec.components.header("RateLimit", z.int());
   */
  header<Q>(
    this: HasPlugins<Q>,
    id: string,
    component?: OrRef<HeaderObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "header">,
  ): this;
  header(id: string, component?: unknown, options?: object): this {
    return this.#add("header", id, component, options);
  }

  /**
   * Registers a reusable example. It needs OpenAPI 3.0 or later.
   *
   * @example
   * spec.components.example("Rex", { summary: "A dog", value: { name: "Rex" } });
   */
  example(id: string, component: OrRef<ExampleObject>, options?: LazyOption): this {
    return this.#add("example", id, component, options);
  }

  /**
   * Registers a security scheme. A `security` list refers to the scheme by its id, as in `[{ bearer: [] }]`.
   *
   * @example
   * spec.components.securityScheme("bearer", { type: "http", scheme: "bearer" });
   */
  securityScheme(id: string, component: OrRef<SecuritySchemeObject>): this {
    return this.#add("securityScheme", id, component);
  }

  /**
   * Registers a reusable request body. A Zod schema is short for a body with that schema, which is JSON unless the
   * schema contains a file. It needs OpenAPI 3.0 or later.
   *
   * @example
   * spec.components.requestBody("NewPet", Pet);
   */
  requestBody(id: string, component: OrRef<RequestBodyObject<Form>> | ZodSchema, options?: ComponentOptions): this {
    return this.#add("requestBody", id, component, options);
  }

  /** Registers a link, which says how values of a response feed another operation. It needs OpenAPI 3.0 or later. */
  link(id: string, component: OrRef<LinkObject>, options?: LazyOption): this {
    return this.#add("link", id, component, options);
  }

  /**
   * Registers a callback: the requests that your API sends as a result of an operation. It needs OpenAPI 3.0 or later.
   */
  callback(id: string, component: OrRef<CallbackObject<Form>>, options?: LazyOption): this {
    return this.#add("callback", id, component, options);
  }

  /**
   * Registers a reusable path item. Use it with `spec.path(path, id)` or `spec.webhook(name, id)`. It needs OpenAPI 3.1
   * or later.
   */
  pathItem(id: string, component: PathItemObject<Form>, options?: LazyOption): this {
    return this.#add("pathItem", id, component, options);
  }

  /** Registers a reusable Media Type Object, for use in `content`. It needs OpenAPI 3.2. */
  mediaType(id: string, component: OrRef<MediaTypeObject<Form>> | ZodSchema, options?: ComponentOptions): this {
    return this.#add("mediaType", id, component, options);
  }

  #add(kind: ComponentKind, id: string, component: unknown, options?: object): this {
    register(this.#store, kind, id, component, options);
    return this;
  }

  /**
   * Tests whether a component is registered, even as a lazy one. `kind` is the name of the registering method, such as
   * `"schema"`. Unlike reading `schemas`, this call does not build the document.
   *
   * @example
   * if (!spec.components.has("schema", "Pet")) spec.components.schema("Pet", Pet);
   */
  has(kind: ComponentKind, id: string): boolean {
    if (!hasSection(kind, 3.2)) throw new APISpecError(`components.has: ${whyNoSection(kind)}`);
    return this.#store.component(kind, id) !== undefined;
  }

  /** @internal Resolves a name or a `$ref` to its component, so that a route's operation can build on it. */
  follow(kind: ComponentKind, value: unknown): unknown {
    return this.#store.follow(kind, value);
  }

  /**
   * Returns the Reference Object for a component. If the component is lazy, this call adds it to the document.
   *
   * @example
   * spec.components.getRef("schema", "Pet"); // { $ref: "#/components/schemas/Pet" }
   */
  getRef(kind: ComponentKind, id: string): ReferenceObject;
  /** Returns `object` unchanged, because only a name needs a reference. */
  getRef<T extends object>(kind: ComponentKind, object: T): T;
  /** Returns the Reference Object for a name, or returns an object unchanged. */
  getRef<T extends object>(kind: ComponentKind, idOrObject: string | T): ReferenceObject | T;
  getRef(kind: ComponentKind, idOrObject: string | object): object {
    if (typeof idOrObject !== "string") return idOrObject;
    const { release, registered } = this.#store;
    if (!hasSection(kind, release)) throw new APISpecError(`components.getRef: ${whyNoSection(kind)}`);
    if (idOrObject.startsWith("#/")) return { $ref: idOrObject };
    registered.wanted[kind].add(idOrObject);
    return { $ref: refTo(kind, release, idOrObject) };
  }

  /** Builds the document and returns its components by section, such as `schemas` (`definitions` in OpenAPI 2.0). */
  toDict(): ComponentsObject<R> & Pick<DocumentFields<R>, "definitions" | "securityDefinitions"> {
    const { sections } = render(this.#store);
    const filled = COMPONENT_KINDS.filter((kind) => Object.keys(sections[kind]).length > 0);
    return Object.fromEntries(filled.map((kind) => [sectionPath(kind, this.#store.release).at(-1), sections[kind]]));
  }

  #published(kind: ComponentKind): Dict {
    return Object.freeze(render(this.#store).sections[kind]);
  }

  #unusedLazy(kind: ComponentKind): Dict {
    const published = this.#published(kind);
    const all: Dict = render(this.#store, { withLazy: true }).sections[kind];
    const isUnused = (name: string): boolean =>
      this.#store.registered.components[kind].has(name) && !Object.hasOwn(published, name);
    return Object.freeze(pick(all, isUnused));
  }

  /** The schemas in the document, by name. Each read builds the document. */
  declare readonly schemas: ByName<SchemaObject<R>>;
  /** The response components in the document, by name. Each read builds the document. */
  declare readonly responses: ByName<ResponseObject<R>>;
  /** The parameter components in the document, by name. Each read builds the document. */
  declare readonly parameters: ByName<ParameterObject<R>>;
  /** The header components in the document, by name. Each read builds the document. */
  declare readonly headers: ByName<HeaderObject<R>>;
  /** The example components in the document, by name. Each read builds the document. */
  declare readonly examples: ByName<ExampleObject>;
  /** The security schemes in the document, by name. Each read builds the document. */
  declare readonly securitySchemes: ByName<SecuritySchemeObject>;
  /** The request body components in the document, by name. Each read builds the document. */
  declare readonly requestBodies: ByName<RequestBodyObject<R>>;
  /** The link components in the document, by name. Each read builds the document. */
  declare readonly links: ByName<LinkObject>;
  /** The callback components in the document, by name. Each read builds the document. */
  declare readonly callbacks: ByName<CallbackObject<R>>;
  /** The path item components in the document, by name. Each read builds the document. */
  declare readonly pathItems: ByName<PathItemObject<R>>;
  /** The media type components in the document, by name. Each read builds the document. */
  declare readonly mediaTypes: ByName<MediaTypeObject<R>>;

  /** The lazy schemas that are not in the document, because nothing refers to them yet. */
  declare readonly schemasLazy: ByName<SchemaObject<R>>;
  /** The lazy responses that are not in the document, because nothing refers to them yet. */
  declare readonly responsesLazy: ByName<ResponseObject<R>>;
  /** The lazy parameters that are not in the document, because nothing refers to them yet. */
  declare readonly parametersLazy: ByName<ParameterObject<R>>;
  /** The lazy headers that are not in the document, because nothing refers to them yet. */
  declare readonly headersLazy: ByName<HeaderObject<R>>;
  /** The lazy examples that are not in the document, because nothing refers to them yet. */
  declare readonly examplesLazy: ByName<ExampleObject>;
  /** The lazy request bodies that are not in the document, because nothing refers to them yet. */
  declare readonly requestBodiesLazy: ByName<RequestBodyObject<R>>;
  /** The lazy links that are not in the document, because nothing refers to them yet. */
  declare readonly linksLazy: ByName<LinkObject>;
  /** The lazy callbacks that are not in the document, because nothing refers to them yet. */
  declare readonly callbacksLazy: ByName<CallbackObject<R>>;
  /** The lazy path items that are not in the document, because nothing refers to them yet. */
  declare readonly pathItemsLazy: ByName<PathItemObject<R>>;
  /** The lazy media types that are not in the document, because nothing refers to them yet. */
  declare readonly mediaTypesLazy: ByName<MediaTypeObject<R>>;
}
