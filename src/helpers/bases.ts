import type { PathOptions } from "../core/spec.js";
import type { Operations, PathItemObject } from "../openapi/path-types.js";
import type { Form, SchemaObject, ZodSchema } from "../openapi/schema-types.js";
import { METHODS } from "../openapi/structure.js";
import { type Dict, pick } from "../support/dict.js";

// Declared in an interface, since only then may a subclass override these with either a field or a getter.
export interface ComponentBase<Definition> {
  /** What was passed to `super`. */
  componentDefinition: Definition;
  /** The class's name. Override it if a minifier renames your classes. */
  componentName: string;
}

/**
 * A component as a class, so that others can extend or wrap it. It is a schema unless you give another `Definition`.
 *
 * @example
 * class Pet extends ComponentBase {
 *   constructor() {
 *     super(z.object({ name: z.string() }));
 *   }
 * }
 * spec.components.schema(...new Pet().apispecParameter);
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the constructor sets the merged fields
export class ComponentBase<Definition = SchemaObject<Form> | ZodSchema> {
  constructor(definition: Definition) {
    this.componentDefinition = definition;
    if (!("componentName" in new.target.prototype)) this.componentName = new.target.name;
  }

  /** The arguments for a registering method of `spec.components`. */
  get apispecParameter(): [id: string, component: Definition] {
    return [this.componentName, this.componentDefinition];
  }
}

const isOperation = (key: string): boolean => METHODS.includes(key) || key === "additionalOperations";

/**
 * A path as a class. Its methods may stand directly in `pathItem`, or under `operations`.
 *
 * @example
 * class Pets extends PathBase {
 *   constructor() {
 *     super("/pets", { get: { responses: { 200: { description: "OK" } } } });
 *   }
 * }
 * spec.path(...new Pets().apispecParameter);
 */
export class PathBase {
  readonly path: string;
  readonly operations: Operations<Form>;
  readonly summary: string | undefined;
  readonly description: string | undefined;
  readonly parameters: PathItemObject<Form>["parameters"];
  readonly #others: Dict;

  constructor(path: string, pathItem: PathItemObject<Form> & PathOptions = {}) {
    const { summary, description, parameters, operations, ...rest } = pathItem;
    this.path = path;
    this.operations = { ...pick(rest as Dict, isOperation), ...operations };
    this.summary = summary;
    this.description = description;
    this.parameters = parameters;
    this.#others = pick(rest as Dict, (key) => !isOperation(key));
  }

  /** The arguments for `spec.path`. */
  get apispecParameter(): [path: string, options: PathOptions] {
    const { path, operations, summary, description, parameters } = this;
    const options: Dict = { ...this.#others, operations, summary, description, parameters };
    return [path, pick(options, (key) => options[key] !== undefined) as PathOptions];
  }
}
