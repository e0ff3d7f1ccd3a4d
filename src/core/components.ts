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

type OrReference<T> = Referable<"written", T>;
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
  }

  /**
   * Registers a schema. A Zod schema that is registered becomes a `$ref` wherever it is used.
   *
   * @example
   * spec.components.schema("Pet", Pet);
   * spec.components.schema("Pet", { discriminator: "petType" }, { schema: Pet });
   */
  schema<Q>(this: HasPlugins<Q>, id: string, component?: Schema<Form> | null, options?: OptionsWith<Q, "schema">): this;
  schema(id: string, component?: unknown, options?: object): this {
    return this.#add("schema", id, component, options);
  }

  /** Registers a response. A Zod schema means a JSON response. */
  response<Q>(
    this: HasPlugins<Q>,
    id: string,
    component?: OrReference<ResponseObject<Form>> | ZodSchema | null,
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
    component?: OrReference<HeaderObject<Form>> | ZodSchema | null,
    options?: OptionsWith<Q, "header">,
  ): this;
  header(id: string, component?: unknown, options?: object): this {
    return this.#add("header", id, component, options);
  }

  /** Registers an example. From 3.0. */
  example(id: string, component: OrReference<ExampleObject>, options?: LazyOption): this {
    return this.#add("example", id, component, options);
  }

  /** Registers a security scheme, for `security` lists to name. */
  securityScheme(id: string, component: OrReference<SecuritySchemeObject>): this {
    return this.#add("securityScheme", id, component);
  }

  /** Registers a request body. A Zod schema means a JSON body. From 3.0. */
  requestBody(
    id: string,
    component: OrReference<RequestBodyObject<Form>> | ZodSchema,
    options?: ComponentOptions,
  ): this {
    return this.#add("requestBody", id, component, options);
  }

  /** Registers a link. From 3.0. */
  link(id: string, component: OrReference<LinkObject>, options?: LazyOption): this {
    return this.#add("link", id, component, options);
  }

  /** Registers a callback. From 3.0. */
  callback(id: string, component: OrReference<CallbackObject<Form>>, options?: LazyOption): this {
    return this.#add("callback", id, component, options);
  }

  /** Registers a path item, for `spec.path(path, id)` and `spec.webhook(name, id)` to name. From 3.1. */
  pathItem(id: string, component: PathItemObject<Form>, options?: LazyOption): this {
    return this.#add("pathItem", id, component, options);
  }

  /** Registers a media type. From 3.2. */
  mediaType(id: string, component: OrReference<MediaTypeObject<Form>> | ZodSchema, options?: ComponentOptions): this {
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

  #published<T>(kind: ComponentKind): ByName<T> {
    return Object.freeze(render(this.#store).sections[kind]) as ByName<T>;
  }

  #waiting<T>(kind: ComponentKind): ByName<T> {
    const published = this.#published(kind);
    const all: Dict = render(this.#store, { withLazy: true }).sections[kind];
    const waits = (name: string): boolean =>
      this.#store.registered.components[kind].has(name) && !Object.hasOwn(published, name);
    return Object.freeze(pick(all, waits)) as ByName<T>;
  }

  // What is published, in its final form.
  get schemas(): ByName<SchemaObject<R>> {
    return this.#published("schema");
  }
  get responses(): ByName<ResponseObject<R>> {
    return this.#published("response");
  }
  get parameters(): ByName<ParameterObject<R>> {
    return this.#published("parameter");
  }
  get headers(): ByName<HeaderObject<R>> {
    return this.#published("header");
  }
  get examples(): ByName<ExampleObject> {
    return this.#published("example");
  }
  get securitySchemes(): ByName<SecuritySchemeObject> {
    return this.#published("securityScheme");
  }
  get requestBodies(): ByName<RequestBodyObject<R>> {
    return this.#published("requestBody");
  }
  get links(): ByName<LinkObject> {
    return this.#published("link");
  }
  get callbacks(): ByName<CallbackObject<R>> {
    return this.#published("callback");
  }
  get pathItems(): ByName<PathItemObject<R>> {
    return this.#published("pathItem");
  }
  get mediaTypes(): ByName<MediaTypeObject<R>> {
    return this.#published("mediaType");
  }

  // The lazy components that nothing refers to yet.
  get schemasLazy(): ByName<SchemaObject<R>> {
    return this.#waiting("schema");
  }
  get responsesLazy(): ByName<ResponseObject<R>> {
    return this.#waiting("response");
  }
  get parametersLazy(): ByName<ParameterObject<R>> {
    return this.#waiting("parameter");
  }
  get headersLazy(): ByName<HeaderObject<R>> {
    return this.#waiting("header");
  }
  get examplesLazy(): ByName<ExampleObject> {
    return this.#waiting("example");
  }
  get requestBodiesLazy(): ByName<RequestBodyObject<R>> {
    return this.#waiting("requestBody");
  }
  get linksLazy(): ByName<LinkObject> {
    return this.#waiting("link");
  }
  get callbacksLazy(): ByName<CallbackObject<R>> {
    return this.#waiting("callback");
  }
  get pathItemsLazy(): ByName<PathItemObject<R>> {
    return this.#waiting("pathItem");
  }
  get mediaTypesLazy(): ByName<MediaTypeObject<R>> {
    return this.#waiting("mediaType");
  }
}
