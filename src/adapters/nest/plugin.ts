// @nestjs/swagger finds the routes and reads the decorators. This plugin hands its result to the spec, for one render.
import { createRequire } from "node:module";
import type { OpenAPIObject, SwaggerDocumentOptions, SwaggerModule } from "@nestjs/swagger";
import { FIELDS } from "../../core/collect/fields.js";
import { PLAIN_IN } from "../../core/collect/paths.js";
import { BasePlugin } from "../../core/plugin.js";
import type { APISpec, PathOptions } from "../../core/spec.js";
import type { RoutesPluginOptions } from "../../discovery/plugin.js";
import { operationsOf, putOperation } from "../../openapi/methods.js";
import type { SchemaObject } from "../../openapi/schema-types.js";
import { shapeOf } from "../../openapi/templates.js";
import { releaseOf } from "../../openapi/version.js";
import { type Diagnostic, warning } from "../../support/diagnostics.js";
import { type Dict, isObject, own, pick } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { toPointer } from "../../support/pointer.js";
import { UniqueNames } from "../../support/unique-names.js";
import { sanitize } from "../../zod/convert/resolver.js";
import type { ZodConverter } from "../../zod/converter.js";
import type { Reader } from "../../zod/read/node.js";
import { Placeholders } from "./placeholders.js";
import { Restorer } from "./restorer.js";

type NestApp = Parameters<typeof SwaggerModule.createDocument>[0];

/** What `NestPlugin` takes. */
export interface NestPluginOptions {
  /**
   * Chooses the routes of this document. `method` is in lower case, and `path` is as in `/api/v1/pets/{id}`.
   * `definition` holds the operation's `tags`, `operationId`, `security`, extensions and the like, but no schemas.
   */
  include?: RoutesPluginOptions["include"];
  /** The options of `SwaggerModule.createDocument`. Its `standardSchemaConverter` gets the schemas that are not Zod's. */
  swagger?: SwaggerDocumentOptions | undefined;
}

/**
 * Documents a NestJS app, with its Zod schemas converted by `ZodPlugin`. It needs @nestjs/swagger 12 or later.
 *
 * @example
 * const plugins = [new NestPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 * SwaggerModule.setup("docs", app, () => spec.toDict());
 */
export class NestPlugin extends BasePlugin<Record<never, never>> {
  /** Lets `spec.toDict()` be given to `SwaggerModule.setup`. It has no value. */
  declare readonly "~document"?: OpenAPIObject;
  readonly #swaggerModule = loadSwaggerModule();
  readonly #app: NestApp;
  readonly #options: NestPluginOptions;

  constructor(app: NestApp, options: NestPluginOptions = {}) {
    super();
    if (typeof app?.getHttpAdapter !== "function") {
      throw new APISpecError("NestPlugin: the first argument is the app. Pass `await NestFactory.create(AppModule)`.");
    }
    const { include = () => true, swagger = {}, ...others } = isObject(options) ? options : { include: null };
    if (Object.keys(others).length > 0 || typeof include !== "function" || !isObject(swagger)) {
      throw new APISpecError("NestPlugin takes { include, swagger }: a function, and the options of createDocument.");
    }
    this.#app = app;
    this.#options = { ...options };
  }

  override initSpec(spec: APISpec): void {
    if (spec.openapiVersion.major < 3) {
      throw new APISpecError(
        'NestPlugin: @nestjs/swagger cannot write OpenAPI 2.0. Set openapiVersion to "3.0.3" or later.',
      );
    }
    const reader = readerOf(spec);
    if (reader) reader.encodesResponses = false;
  }

  override routesHelper(report: (diagnostic: Diagnostic) => void, spec: APISpec): [string, PathOptions][] {
    const placeholders = new Placeholders(readerOf(spec));
    const document = this.#createDocument(spec, placeholders);
    const classes = document.components?.schemas ?? {};
    const names = nameClasses(Object.keys(classes), spec, report);
    const context = { app: this.#app, release: releaseOf(spec.openapiVersion), placeholders, names, report };

    const items: [string, PathOptions][] = [];
    const excluded: Dict[] = [];
    // OpenAPI allows one spelling of `/pets/{id}` and `/pets/{key}`, so the first is used for both.
    const spellings = new Map<string, string>();
    for (const section of ["paths", "webhooks"] as const) {
      for (const [path, item] of Object.entries(document[section] ?? {})) {
        const operations: Dict = {};
        for (const [method, operation] of operationsOf(item as Dict)) {
          if (this.#includes(method, path, operation)) putOperation(operations, method, operation);
          else excluded.push(operation);
        }
        if (Object.keys(operations).length === 0) continue;
        // The methods stay in the order of the controller, which a docs page shows.
        const ordered = { ...pick(item as Dict, (key) => key in operations), ...operations };
        const spelling = spellings.get(shapeOf(path)) ?? path;
        spellings.set(shapeOf(path), spelling);
        const restored = new Restorer(context, [section, spelling], path).node("pathItem", ordered);
        items.push([spelling, { operations: restored, [PLAIN_IN]: section } as PathOptions]);
      }
    }

    // A class that an excluded route uses is published only if an included one uses it too.
    const lazy = classesUsedBy(excluded, classes);
    for (const [wanted, name] of names) {
      const schema = new Restorer(context, ["components", "schemas", name]).node("schema", classes[wanted]);
      spec.components.schema(name, schema as SchemaObject, { lazy: lazy.has(wanted) });
    }
    return items;
  }

  #createDocument(spec: APISpec, placeholders: Placeholders): OpenAPIObject {
    const { swagger } = this.#options;
    // Nest spells its classes for the version, and joins the security of handlers that share a path and method.
    // A DocumentBuilder keeps its global parameters and responses under symbols.
    const { symbols, get } = spec[FIELDS];
    const config = { ...symbols, openapi: String(spec.openapiVersion), info: {}, security: get(["security"]) };
    const document = this.#swaggerModule.createDocument(this.#app, config as OpenAPIObject, {
      ...swagger,
      standardSchemaConverter: (schema, options) =>
        placeholders.convert(schema, options.schemaType) ?? swagger?.standardSchemaConverter?.(schema, options),
    });
    // Nest leaves functions and class instances in its document, and relies on JSON to drop or convert them.
    return JSON.parse(JSON.stringify(document));
  }

  #includes(method: string, path: string, operation: Dict): unknown {
    const { include } = this.#options;
    const holdsNoSchema = (key: string): boolean => !/^(?:parameters|requestBody|responses|callbacks)$/.test(key);
    return !include || include({ method, path, definition: pick(operation, holdsNoSchema) });
  }
}

const readerOf = (spec: APISpec): Reader | undefined => (spec[FIELDS].expander as ZodConverter | undefined)?.reader;

/** It is required, not imported, so that a missing or old release gets an error that gives the cure. */
function loadSwaggerModule(): typeof SwaggerModule {
  const load = createRequire(import.meta.url);
  const problem = "NestPlugin needs @nestjs/swagger 12 or later";
  const cure = "Run: npm install @nestjs/swagger@12";
  let version: string;
  try {
    version = load("@nestjs/swagger/package.json").version;
  } catch (cause) {
    throw new APISpecError(`${problem}, which is not installed. ${cure}`, { cause });
  }
  if (Number.parseInt(version, 10) < 12) throw new APISpecError(`${problem}, but ${version} is installed. ${cure}`);
  return load("@nestjs/swagger").SwaggerModule;
}

/** Gives each class the name that it has in the document. A component that the user has registered keeps its own. */
function nameClasses(wanted: string[], spec: APISpec, report: (diagnostic: Diagnostic) => void): Map<string, string> {
  const isRegistered = (name: string): boolean => spec.components.has("schema", name);
  const ofClasses = new Set(wanted);
  const free = new UniqueNames((name) => isRegistered(name) || ofClasses.has(name));
  const names = new Map<string, string>();
  for (const each of wanted) {
    const valid = sanitize(each);
    const name = valid === each && !isRegistered(each) ? each : free.take(valid);
    names.set(each, name);
    if (name === valid) continue;
    const message = `A class and another component are named "${valid}", so the class became "${name}". Rename one.`;
    report({ ...warning("name-collision", message), pointer: toPointer(["components", "schemas", name]) });
  }
  return names;
}

/** The names of the components that these operations refer to, directly or through one another. */
function classesUsedBy(operations: Dict[], classes: Dict): Set<string> {
  const namesIn = (value: unknown): string[] =>
    JSON.stringify(value ?? null).match(/(?<="#\/components\/schemas\/)[^"]+/g) ?? [];
  const used = new Set(namesIn(operations));
  for (const name of used) for (const next of namesIn(own(classes, name))) used.add(next);
  return used;
}
