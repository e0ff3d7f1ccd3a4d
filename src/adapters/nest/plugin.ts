// @nestjs/swagger finds an app's routes and reads their decorators. This plugin runs it each time the document is
// rendered, and passes the resulting paths and schemas to the spec.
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

/** The options of `new NestPlugin()`. */
export interface NestPluginOptions {
  /**
   * Selects the routes to document. Return true to include a route. By default, all routes are included.
   *
   * In the argument, `method` is lowercase and `path` has the form `/api/v1/pets/{id}`. `definition` has the
   * operation's fields, such as `tags`, `operationId` and `security`, but not its parameters, request body, responses
   * or callbacks.
   */
  include?: RoutesPluginOptions["include"];
  /**
   * Options to pass to `SwaggerModule.createDocument`. If you set `standardSchemaConverter`, it is called only for
   * schemas that are not Zod schemas.
   */
  swagger?: SwaggerDocumentOptions | undefined;
}

/**
 * Documents the routes of a NestJS app. Add `ZodPlugin` too, to convert the app's Zod schemas. Requires @nestjs/swagger
 * 12 or later, and OpenAPI 3.0 or later.
 *
 * @example
 * const plugins = [new NestPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 * SwaggerModule.setup("docs", app, () => spec.toDict());
 */
export class NestPlugin extends BasePlugin<Record<never, never>> {
  /**
   * Exists only as a type. It makes the result of `spec.toDict()` assignable to the parameter of `SwaggerModule.setup`.
   */
  declare readonly "~document"?: OpenAPIObject;
  readonly #swaggerModule = loadSwaggerModule();
  readonly #app: NestApp;
  readonly #options: NestPluginOptions;

  /** Creates the plugin for `app`, which is the result of `await NestFactory.create(AppModule)`. */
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

  /** The hook that checks the OpenAPI version and sets up ZodPlugin for Nest. The spec calls it. */
  override initSpec(spec: APISpec): void {
    if (spec.openapiVersion.major < 3) {
      throw new APISpecError(
        'NestPlugin: @nestjs/swagger cannot write OpenAPI 2.0. Set openapiVersion to "3.0.3" or later.',
      );
    }
    const reader = readerOf(spec);
    if (reader) reader.encodesResponses = false;
  }

  /** The hook that returns the app's paths and registers its classes. The spec calls it for each render. */
  override routesHelper(report: (diagnostic: Diagnostic) => void, spec: APISpec): [string, PathOptions][] {
    const placeholders = new Placeholders(readerOf(spec));
    const document = this.#createDocument(spec, placeholders);
    const classes = document.components?.schemas ?? {};
    const names = nameClasses(Object.keys(classes), spec, report);
    const context = { app: this.#app, release: releaseOf(spec.openapiVersion), placeholders, names, report };

    const items: [string, PathOptions][] = [];
    const excluded: Dict[] = [];
    // OpenAPI forbids two paths that differ only in parameter names, such as `/pets/{id}` and `/pets/{key}`. The first
    // such path is used for both.
    const firstPaths = new Map<string, string>();
    for (const section of ["paths", "webhooks"] as const) {
      for (const [path, item] of Object.entries(document[section] ?? {})) {
        const operations: Dict = {};
        for (const [method, operation] of operationsOf(item as Dict)) {
          if (this.#includes(method, path, operation)) putOperation(operations, method, operation);
          else excluded.push(operation);
        }
        if (Object.keys(operations).length === 0) continue;
        // Keep the methods in the controller's order, because a documentation page lists them in the document's order.
        const ordered = { ...pick(item as Dict, (key) => key in operations), ...operations };
        const documentedPath = firstPaths.get(shapeOf(path)) ?? path;
        firstPaths.set(shapeOf(path), documentedPath);
        const restored = new Restorer(context, [section, documentedPath], path).node("pathItem", ordered);
        items.push([documentedPath, { operations: restored, [PLAIN_IN]: section } as PathOptions]);
      }
    }

    // A class that an excluded route uses is registered with `lazy: true`. It then appears in the document only if
    // something else there refers to it.
    const lazy = classesUsedBy(excluded, classes);
    for (const [wanted, name] of names) {
      const schema = new Restorer(context, ["components", "schemas", name]).node("schema", classes[wanted]);
      spec.components.schema(name, schema as SchemaObject, { lazy: lazy.has(wanted) });
    }
    return items;
  }

  #createDocument(spec: APISpec, placeholders: Placeholders): OpenAPIObject {
    const { swagger } = this.#options;
    // Nest needs `openapi` to write its classes for the right version, and `security` to merge the security of handlers
    // that share a path and a method. `symbols` holds the global parameters and responses of a `DocumentBuilder`.
    const { symbols, get } = spec[FIELDS];
    const config = { ...symbols, openapi: String(spec.openapiVersion), info: {}, security: get(["security"]) };
    const document = this.#swaggerModule.createDocument(this.#app, config as OpenAPIObject, {
      ...swagger,
      standardSchemaConverter: (schema, options) =>
        placeholders.convert(schema, options.schemaType) ?? swagger?.standardSchemaConverter?.(schema, options),
    });
    // Nest leaves functions and class instances in its document. A round trip through JSON removes or converts them.
    return JSON.parse(JSON.stringify(document));
  }

  #includes(method: string, path: string, operation: Dict): unknown {
    const { include } = this.#options;
    const holdsNoSchema = (key: string): boolean => !/^(?:parameters|requestBody|responses|callbacks)$/.test(key);
    return !include || include({ method, path, definition: pick(operation, holdsNoSchema) });
  }
}

const readerOf = (spec: APISpec): Reader | undefined => (spec[FIELDS].expander as ZodConverter | undefined)?.reader;

/**
 * Loads @nestjs/swagger with `require` and not `import`, so that the error for a missing or outdated package can say
 * how to fix it.
 */
function loadSwaggerModule(): typeof SwaggerModule {
  const load = createRequire(import.meta.url);
  const problem = "NestPlugin needs @nestjs/swagger 12 or later";
  const advice = "Run: npm install @nestjs/swagger@12";
  let version: string;
  try {
    version = load("@nestjs/swagger/package.json").version;
  } catch (cause) {
    throw new APISpecError(`${problem}, which is not installed. ${advice}`, { cause });
  }
  if (Number.parseInt(version, 10) < 12) throw new APISpecError(`${problem}, but ${version} is installed. ${advice}`);
  return load("@nestjs/swagger").SwaggerModule;
}

/**
 * Maps each class name to its component name. A class is renamed if its name has invalid characters, or if the user has
 * registered a component with that name.
 */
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

/** Returns the names of the schema components that the operations refer to, directly or indirectly. */
function classesUsedBy(operations: Dict[], classes: Dict): Set<string> {
  const namesIn = (value: unknown): string[] =>
    JSON.stringify(value ?? null).match(/(?<="#\/components\/schemas\/)[^"]+/g) ?? [];
  const used = new Set(namesIn(operations));
  for (const name of used) for (const next of namesIn(own(classes, name))) used.add(next);
  return used;
}
