import { reviewPaths } from "../../openapi/review/paths.js";
import { COMPONENT_KINDS, type ComponentKind, hasSection, perKind, sectionPath } from "../../openapi/sections.js";
import { mainSide } from "../../openapi/walker.js";
import { type Diagnostic, formatWarning } from "../../support/diagnostics.js";
import { type Dict, isDict, merge, own, put } from "../../support/dict.js";
import { valueAt } from "../../support/pointer.js";
import { BASE } from "../collect/expander.js";
import { type Paths, withRoutes } from "../collect/paths.js";
import type { Store } from "../collect/store.js";
import type { Component, Converter } from "./converter.js";
import type { ComponentsByName } from "./pieces.js";
import { diagnosticsOf, publish } from "./publish.js";
import { Renderer } from "./walk.js";

export interface Rendering {
  document: Dict;
  /** The components in the document, by kind. These objects are parts of `document`, not copies. */
  sections: Record<ComponentKind, Dict>;
  diagnostics: Diagnostic[];
}

interface RenderOptions {
  /** Also collect the diagnostics of severity `info`. */
  withInfo?: boolean;
  /** Include every lazy component, even if nothing refers to it. */
  withLazy?: boolean;
}

const KEY_ORDER = [
  ...["openapi", "swagger", "$self", "info", "jsonSchemaDialect", "externalDocs", "servers", "host", "basePath"],
  ...["schemes", "consumes", "produces", "security", "tags", "paths", "webhooks", "components", "definitions"],
  ...["parameters", "responses", "securityDefinitions"],
];

/**
 * The order in which the components that no operation uses are rendered. Each kind comes before the kinds that it can
 * refer to. For example, a schema that only a `requestBody` component uses is then rendered as input, and not as
 * output, which is the default for a schema.
 */
const OUTER_FIRST: ComponentKind[] = ["pathItem", "callback", "requestBody", "response", "parameter", "mediaType"];

/** Builds a new document from the data in a spec's store. */
export function render(store: Store<Converter>, options: RenderOptions = {}): Rendering {
  if (!store.hooks.has("routesHelper")) return renderPaths(store, store, options);
  return store.withOverlay(() => renderPaths(store, withRoutes(store), options));
}

function renderPaths(store: Store<Converter>, items: Paths, options: RenderOptions): Rendering {
  const { withInfo = false, withLazy = false } = options;
  const { rest, registry, eager } = inputOfRender(store, items, withLazy);
  const renderer = new Renderer(store, registry, withInfo);
  const body = renderer.fields("document", rest);
  renderer.root.body = body;
  renderer.drain();
  for (const kind of new Set([...OUTER_FIRST, "header" as const, ...COMPONENT_KINDS])) {
    const asked = [...store.registered.wanted[kind]].map((name) => renderer.find(kind, name));
    for (const component of [...eager[kind], ...asked]) {
      if (component && !renderer.sides.has(component)) renderer.request(component, mainSide(kind));
    }
    renderer.drain();
  }

  const sections = publish(renderer);
  const document: Dict = {};
  for (const kind of COMPONENT_KINDS) {
    if (Object.keys(sections[kind]).length > 0) setSection(body, kind, store.release, sections[kind]);
  }
  for (const key of [...KEY_ORDER, ...Object.keys(body)]) if (Object.hasOwn(body, key)) put(document, key, body[key]);
  const all = [...items.diagnostics, ...diagnosticsOf(renderer, sections), ...reviewPaths(document, store.release)];
  if (withInfo) for (const finding of renderer.writer?.reviewSettings() ?? []) all.push({ ...finding, pointer: "" });
  const shown = all.filter(({ severity }) => withInfo || severity === "warning");
  return { document, sections, diagnostics: [...new Map(shown.map((each) => [formatWarning(each), each])).values()] };
}

/** The data from which a document is built. */
interface RenderInput {
  /** The document without its components. */
  rest: Dict;
  registry: ComponentsByName;
  /** The components that appear in the document even if nothing refers to them. */
  eager: Record<ComponentKind, Component[]>;
}

function setSection(document: Dict, kind: ComponentKind, release: number, section: Dict): void {
  const [outer, inner] = sectionPath(kind, release) as [string, string?];
  document[outer] = inner ? { ...(document[outer] as Dict | undefined), [inner]: section } : section;
}

/**
 * Merges the paths and webhooks with the top-level fields that were passed to `new APISpec()`. The components are
 * returned apart from the rest of the document, because each component is rendered separately.
 */
function inputOfRender(store: Store, { paths, webhooks }: Paths, withLazy: boolean): RenderInput {
  const calls: Dict = { ...store.head };
  for (const [key, items] of Object.entries({ paths, webhooks })) {
    if (items.size === 0) continue;
    const all = { ...(calls[key] as Dict | undefined) };
    for (const [name, item] of items) put(all, name, item);
    calls[key] = all;
  }
  const source = merge(calls, store.options) as Dict;
  if (store.tags.length > 0) source.tags = joinTags([source.tags ?? [], store.tags].flat() as Dict[]);

  const eager = perKind((): Component[] => []);
  const registry: ComponentsByName = perKind((kind) => {
    const given = hasSection(kind, store.release) && valueAt(source, sectionPath(kind, store.release));
    const presets = isDict(given) ? given : {};
    if (isDict(given)) setSection(source, kind, store.release, {});
    const components = new Map<string, Component>();
    for (const name of new Set([...Object.keys(presets), ...store.registered.components[kind].keys()])) {
      const entry = store.registered.components[kind].get(name);
      const preset = own(presets, name);
      const value = merge(entry?.value, store.expander?.reads(preset) ? { [BASE]: preset } : preset);
      const component: Component = { kind, name, origin: "registered", value };
      components.set(name, component);
      if (withLazy || preset !== undefined || !entry?.lazy) eager[kind].push(component);
    }
    return components;
  });
  return { rest: source, registry, eager };
}

/** Merges tags with the same name, because OpenAPI requires unique names. The first value of each field wins. */
function joinTags(tags: Dict[]): Dict[] {
  const byName = new Map<unknown, Dict>();
  for (const tag of tags) byName.set(tag.name, { ...tag, ...byName.get(tag.name) });
  return [...byName.values()];
}
