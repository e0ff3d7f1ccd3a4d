import { reviewPaths } from "../../openapi/review/paths.js";
import { COMPONENT_KINDS, type ComponentKind } from "../../openapi/sections.js";
import { mainSide } from "../../openapi/walker.js";
import { type Diagnostic, formatWarning } from "../../support/diagnostics.js";
import { type Dict, put } from "../../support/dict.js";
import { withRoutes } from "../collect/routes.js";
import type { Store } from "../collect/store.js";
import type { Converter } from "./converter.js";
import { diagnosticsOf } from "./diagnostics.js";
import { publish } from "./publish.js";
import { setSection, sourceOf } from "./source.js";
import { Renderer } from "./walk.js";

export interface Rendering {
  document: Dict;
  /** The published components of each kind. They are parts of `document`. */
  sections: Record<ComponentKind, Dict>;
  diagnostics: Diagnostic[];
}

interface RenderOptions {
  /** Also find the diagnostics that are not warnings. */
  withInfo?: boolean;
  /** Publish every lazy component. */
  withLazy?: boolean;
}

const KEY_ORDER = [
  ...["openapi", "swagger", "$self", "info", "jsonSchemaDialect", "externalDocs", "servers", "host", "basePath"],
  ...["schemes", "consumes", "produces", "security", "tags", "paths", "webhooks", "components", "definitions"],
  ...["parameters", "responses", "securityDefinitions"],
];

/** Each kind comes before the kinds that it can refer to, so those are not taken for unused. */
const OUTER_FIRST: ComponentKind[] = ["pathItem", "callback", "requestBody", "response", "parameter", "mediaType"];

/** Turns what a spec has collected into a fresh document. */
export function render(store: Store<Converter>, options: RenderOptions = {}): Rendering {
  if (!store.hooks.has("routesHelper")) return renderOnce(store, options);
  return store.withOverlay(() => renderOnce(store, options));
}

function renderOnce(store: Store<Converter>, { withInfo = false, withLazy = false }: RenderOptions): Rendering {
  const { paths, diagnostics } = withRoutes(store);
  const { rest, registry, eager } = sourceOf(store, paths, withLazy);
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
  const all = [...diagnostics, ...diagnosticsOf(renderer, sections), ...reviewPaths(document, store.release)];
  const shown = all.filter(({ severity }) => withInfo || severity === "warning");
  return { document, sections, diagnostics: [...new Map(shown.map((each) => [formatWarning(each), each])).values()] };
}
