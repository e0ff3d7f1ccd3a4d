import { COMPONENT_NAME, type ComponentKind, hasSection, sectionPath, whyNoSection } from "../../openapi/sections.js";
import { mainSide } from "../../openapi/walker.js";
import { clone } from "../../support/copier.js";
import { assign, type Dict, isLibrarySchema, isObject } from "../../support/dict.js";
import { DuplicateComponentNameError, failAt } from "../../support/errors.js";
import { collect, NO_PLUGIN } from "./collector.js";
import type { Start } from "./expander.js";
import { expandInPlace, withCaller } from "./hooks.js";
import type { Store } from "./store.js";

const HAS_HOOK = new Set<ComponentKind>(["schema", "response", "header", "parameter"]);

const MISTAKES = {
  bareOption: "the last argument holds options. Write { schema: … } around the schema.",
  twoSchemas: 'two schemas are given. Pass the schema either as an argument or in the "schema" option.',
  unreadParent: 'no plugin reads the "extends" option. Pass `plugins: [new ZodPlugin()]` to the APISpec.',
  notZod:
    'the "schema" option takes a Zod schema. Wrap fields in z.object(), or pass a Schema Object before the options.',
};

/** Registers a component. The hooks and the validation run first, so that a call that throws stores nothing. */
export function register(
  store: Store,
  kind: ComponentKind,
  id: string,
  given: unknown,
  givenOptions: object | undefined,
  location?: string,
): void {
  const path = [...sectionPath(kind, store.release), String(id)];
  const place = { path, side: mainSide(kind), diagnostics: [] };
  const checkUnique = (): void => {
    if (!store.registered.components[kind].has(id)) return;
    const problem = `another ${kind} named "${id}" is already registered. Choose another name.`;
    failAt(path, problem, DuplicateComponentNameError);
  };
  if (!hasSection(kind, store.release)) failAt(path, whyNoSection(kind));
  if (typeof id !== "string" || !COMPONENT_NAME.test(id)) {
    failAt(path, 'the first argument is the name: a string of letters, digits, ".", "_" and "-".');
  }
  checkUnique();

  const { lazy, ...options }: Dict = { ...givenOptions };
  if (isLibrarySchema(givenOptions)) failAt(path, MISTAKES.bareOption);
  // Passing a Zod schema as the component is the same as passing it in the `schema` option.
  const isOption = isLibrarySchema(given);
  if (isOption && options.schema !== undefined) failAt(path, MISTAKES.twoSchemas);
  if (isOption) options.schema = given;
  let value = isOption ? {} : (given ?? {});
  if (isObject(value)) {
    const component = clone({ ...value }, path);
    const fixed = location === "path" ? { in: location, required: true } : { in: location };
    value = kind === "parameter" ? assign({ name: id, in: location, ...component }, fixed) : component;
    const isUnread = !runComponentHooks(store, kind, value as Dict, options, place) && options.schema !== undefined;
    if (isUnread && isLibrarySchema(options.schema)) failAt(path, NO_PLUGIN);
    if (options.extends !== undefined && store.hooks.plugins.length === 0) failAt(path, MISTAKES.unreadParent);
    if (isUnread && store.expander && store.hooks.plugins.length === 1) failAt(path, MISTAKES.notZod);
  }
  const collected = collect(store, kind, value, place);
  // The name is checked again, because a hook may have registered a component with the same name.
  checkUnique();
  store.registered.diagnostics.push(...place.diagnostics);
  store.registered.components[kind].set(id, { value: collected, lazy: Boolean(lazy) });
}

/**
 * Runs the plugins' hooks for a component, such as `schemaHelper`, and merges the fields that they return into it.
 * Returns true if a plugin has handled the options.
 */
function runComponentHooks(store: Store, kind: ComponentKind, component: Dict, options: Dict, place: Start): boolean {
  const caller = { ...place, expander: store.expander };
  if (!HAS_HOOK.has(kind)) {
    if (options.schema !== undefined) component.schema = options.schema;
    return store.expander !== undefined;
  }
  let helped = false;
  const name = kind === "schema" ? [place.path.at(-1)] : [];
  store.hooks.each(`${kind}Helper`, (hook, wantsLongForms) => {
    if (wantsLongForms) expandInPlace(kind, component, store.release, caller);
    const fields = hook(...name, component, withCaller(options, caller));
    if (!isObject(fields)) return;
    assign(component, clone({ ...fields }, place.path));
    helped = true;
  });
  return helped;
}
