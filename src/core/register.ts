import type { ParameterObject } from "../openapi/path-types.js";
import { COMPONENT_NAME, type ComponentKind, hasSection, sectionPath, whyNoSection } from "../openapi/sections.js";
import { clone } from "../support/copier.js";
import { assign, type Dict, isLibrarySchema, isObject } from "../support/dict.js";
import { DuplicateComponentNameError, failAt } from "../support/errors.js";
import { NO_PLUGIN } from "./collector.js";
import { eachPlugin, type Plugin } from "./plugin.js";
import type { Store } from "./store.js";

type Helper = (plugin: Plugin, component: Dict, options: Dict, id: string) => unknown;

const HELPERS: Partial<Record<ComponentKind, Helper>> = {
  schema: (plugin, component, options, id) => plugin.schemaHelper?.(id, component, options),
  response: (plugin, component, options) => plugin.responseHelper?.(component, options),
  header: (plugin, component, options) => plugin.headerHelper?.(component, options),
  parameter: (plugin, component, options) => plugin.parameterHelper?.(component as Dict & ParameterObject, options),
};

/** Serves the registering methods of `Components`: runs the helpers, checks the result, and only then stores it. */
export function register(
  store: Store,
  kind: ComponentKind,
  id: string,
  given: unknown,
  givenOptions: object | undefined,
  location?: string,
): void {
  const path = [...sectionPath(kind, store.release), String(id)];
  const checkUnique = (): void => {
    if (!store.components[kind].has(id)) return;
    const problem = `another ${kind} named "${id}" is already registered. Choose another name.`;
    failAt(path, problem, DuplicateComponentNameError);
  };
  if (!hasSection(kind, store.release)) failAt(path, whyNoSection(kind));
  if (typeof id !== "string" || !COMPONENT_NAME.test(id)) {
    failAt(path, 'the first argument is the name: a string of letters, digits, ".", "_" and "-".');
  }
  checkUnique();

  const { lazy, ...options }: Dict = { ...givenOptions };
  // The same schema as the second argument and as the `schema` option mean the same.
  const isOption = isLibrarySchema(given);
  if (isOption && options.schema !== undefined)
    failAt(path, 'two schemas are given. Drop the "schema" option, or the other.');
  if (isOption) options.schema = given;
  let value = isOption ? {} : (given ?? {});
  if (isLibrarySchema(givenOptions))
    failAt(path, "the last argument holds options. Write { schema: … } around the schema.");

  if (isObject(value)) {
    const component = clone({ ...value }, path);
    value = kind === "parameter" ? { name: id, in: location, ...component } : component;
    if (kind === "parameter")
      assign(value as Dict, location === "path" ? { in: location, required: true } : { in: location });
    store.converter?.activate(path);
    const helped = runHelpers(store, kind, id, value as Dict, options);
    if (!helped && isLibrarySchema(options.schema)) failAt(path, NO_PLUGIN);
    if (!helped && options.schema !== undefined && store.converter && store.plugins.length === 1) {
      failAt(
        path,
        'the "schema" option takes a Zod schema. Wrap fields in z.object(), or pass a Schema Object before the options.',
      );
    }
  }
  const collected = store.collect(kind, value, path);
  // A helper may have registered components too.
  checkUnique();
  store.components[kind].set(id, { value: collected, lazy: Boolean(lazy) });
}

/** Merges what the helpers return into the component, and says whether anything took the options in. */
function runHelpers(store: Store, kind: ComponentKind, id: string, component: Dict, options: Dict): boolean {
  const helper = HELPERS[kind];
  if (!helper) {
    if (options.schema !== undefined) component.schema = options.schema;
    return store.converter !== undefined;
  }
  let helped = false;
  eachPlugin(store.plugins, (plugin) => {
    const fields = helper(plugin, component, options, id);
    if (!isObject(fields)) return;
    assign(component, clone({ ...fields }, [...sectionPath(kind, store.release), id]));
    helped = true;
  });
  return helped;
}
