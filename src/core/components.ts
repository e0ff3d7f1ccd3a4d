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

/** The options of every component but a security scheme. */
export interface LazyOption {
  /** Publish the component only if the document refers to it. */
  lazy?: boolean;
}

/** The options of the components that can be made from a Zod schema. */
export interface ComponentOptions extends LazyOption {
  /** The Zod schema to describe, or its key in the `schemas` option of `ZodPlugin`. */
  schema?: ZodSchema | string;
}

type OrRef<T> = Referable<"written", T>;
type OptionsWith<P, C extends "schema" | "response" | "parameter" | "header"> = ComponentOptions & AddedOptions<P, C>;
type ByName<T> = Readonly<Record<string, T>>;
type R = "rendered";

/** A spec's reusable objects. Each record is read from a fresh render, so keep it rather than read it in a loop. */
export class Components<P = unknown> {
  /** Carries the type of the plugins. It has no value. */
  declare readonly "~plugins"?: P;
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
      Object.defineProperty(this, `${name}Lazy`, { get: () => this.#waiting(kind), configurable: true });
    }
  }

  /**
   * Registers a schema. A Zod schema that is registered becomes a `$ref` wherever it is used.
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

  /** Registers a response. A Zod schema means a JSON response. */
  response<Q>(
    this: HasPlugins<Q>,
    id: string,
    component?: OrRef<ResponseObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "response">,
  ): this;
  response(id: string, component?: unknown, options?: object): this {
    return this.#add("response", id, component, options);
  }

  /** Registers a parameter. Its `name` defaults to `id`. */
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

  /** Registers a response header. From 3.0. */
  header<Q>(
    this: HasPlugins<Q>,
    id: string,
    component?: OrRef<HeaderObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "header">,
  ): this;
  header(id: string, component?: unknown, options?: object): this {
    return this.#add("header", id, component, options);
  }

  /** Registers an example. From 3.0. */
  example(id: string, component: OrRef<ExampleObject>, options?: LazyOption): this {
    return this.#add("example", id, component, options);
  }

  /** Registers a security scheme, for `security` lists to name. */
  securityScheme(id: string, component: OrRef<SecuritySchemeObject>): this {
    return this.#add("securityScheme", id, component);
  }

  /** Registers a request body. A Zod schema means a JSON body. From 3.0. */
  requestBody(id: string, component: OrRef<RequestBodyObject<Form>> | ZodSchema, options?: ComponentOptions): this {
    return this.#add("requestBody", id, component, options);
  }

  /** Registers a link. From 3.0. */
  link(id: string, component: OrRef<LinkObject>, options?: LazyOption): this {
    return this.#add("link", id, component, options);
  }

  /** Registers a callback. From 3.0. */
  callback(id: string, component: OrRef<CallbackObject<Form>>, options?: LazyOption): this {
    return this.#add("callback", id, component, options);
  }

  /** Registers a path item, for `spec.path(path, id)` and `spec.webhook(name, id)` to name. From 3.1. */
  pathItem(id: string, component: PathItemObject<Form>, options?: LazyOption): this {
    return this.#add("pathItem", id, component, options);
  }

  /** Registers a media type. From 3.2. */
  mediaType(id: string, component: OrRef<MediaTypeObject<Form>> | ZodSchema, options?: ComponentOptions): this {
    return this.#add("mediaType", id, component, options);
  }

  #add(kind: ComponentKind, id: string, component: unknown, options?: object): this {
    register(this.#store, kind, id, component, options);
    return this;
  }

  /**
   * Is a component of this kind and id registered, lazy or not? Unlike the records below, this does not render.
   *
   * @example
   * if (!spec.components.has("schema", "Pet")) spec.components.schema("Pet", Pet);
   */
  has(kind: ComponentKind, id: string): boolean {
    if (!hasSection(kind, 3.2)) throw new APISpecError(`components.has: ${whyNoSection(kind)}`);
    return this.#store.component(kind, id) !== undefined;
  }

  /** @internal What a name or `$ref` leads to, for a route that must add to it during a render. */
  follow(kind: ComponentKind, value: unknown): unknown {
    return this.#store.follow(kind, value);
  }

  /** Gives the `$ref` for an id, and publishes that component if it is lazy. An object comes back as it is. */
  getRef(kind: ComponentKind, id: string): ReferenceObject;
  getRef<T extends object>(kind: ComponentKind, object: T): T;
  getRef<T extends object>(kind: ComponentKind, idOrObject: string | T): ReferenceObject | T;
  getRef(kind: ComponentKind, idOrObject: string | object): object {
    if (typeof idOrObject !== "string") return idOrObject;
    const { release, registered } = this.#store;
    if (!hasSection(kind, release)) throw new APISpecError(`components.getRef: ${whyNoSection(kind)}`);
    if (idOrObject.startsWith("#/")) return { $ref: idOrObject };
    registered.wanted[kind].add(idOrObject);
    return { $ref: refTo(kind, release, idOrObject) };
  }

  /** The published components, under the keys that the version gives their sections. */
  toDict(): ComponentsObject<R> & Pick<DocumentFields<R>, "definitions" | "securityDefinitions"> {
    const { sections } = render(this.#store);
    const filled = COMPONENT_KINDS.filter((kind) => Object.keys(sections[kind]).length > 0);
    return Object.fromEntries(filled.map((kind) => [sectionPath(kind, this.#store.release).at(-1), sections[kind]]));
  }

  #published(kind: ComponentKind): Dict {
    return Object.freeze(render(this.#store).sections[kind]);
  }

  #waiting(kind: ComponentKind): Dict {
    const published = this.#published(kind);
    const all: Dict = render(this.#store, { withLazy: true }).sections[kind];
    const waits = (name: string): boolean =>
      this.#store.registered.components[kind].has(name) && !Object.hasOwn(published, name);
    return Object.freeze(pick(all, waits));
  }

  // What is published, in its final form.
  declare readonly schemas: ByName<SchemaObject<R>>;
  declare readonly responses: ByName<ResponseObject<R>>;
  declare readonly parameters: ByName<ParameterObject<R>>;
  declare readonly headers: ByName<HeaderObject<R>>;
  declare readonly examples: ByName<ExampleObject>;
  declare readonly securitySchemes: ByName<SecuritySchemeObject>;
  declare readonly requestBodies: ByName<RequestBodyObject<R>>;
  declare readonly links: ByName<LinkObject>;
  declare readonly callbacks: ByName<CallbackObject<R>>;
  declare readonly pathItems: ByName<PathItemObject<R>>;
  declare readonly mediaTypes: ByName<MediaTypeObject<R>>;

  // The lazy components that nothing refers to yet.
  declare readonly schemasLazy: ByName<SchemaObject<R>>;
  declare readonly responsesLazy: ByName<ResponseObject<R>>;
  declare readonly parametersLazy: ByName<ParameterObject<R>>;
  declare readonly headersLazy: ByName<HeaderObject<R>>;
  declare readonly examplesLazy: ByName<ExampleObject>;
  declare readonly requestBodiesLazy: ByName<RequestBodyObject<R>>;
  declare readonly linksLazy: ByName<LinkObject>;
  declare readonly callbacksLazy: ByName<CallbackObject<R>>;
  declare readonly pathItemsLazy: ByName<PathItemObject<R>>;
  declare readonly mediaTypesLazy: ByName<MediaTypeObject<R>>;
}
