import { COMPONENT_KINDS, type ComponentKind, hasSection, sectionPath } from "../openapi/sections.js";
import { type Dict, isDict, merge, own, put } from "../support/dict.js";
import { toPointer, valueAt } from "../support/pointer.js";
import { append, splitUnalike } from "./alike.js";
import { BASE, type Definition } from "./converter.js";
import { type Diagnostic, formatWarning, warning } from "./diagnostics.js";
import { settleNames } from "./names.js";
import { type Registry, Renderer } from "./renderer.js";
import { perKind, type Store } from "./store.js";
import { type Group, mainSide, type Part, type Sides, type Unit } from "./units.js";

export interface Rendering {
  document: Dict;
  /** The published components of each kind. They are parts of `document`. */
  sections: Record<ComponentKind, Dict>;
  diagnostics: Diagnostic[];
}

export interface RenderOptions {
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
export function render(store: Store, { withInfo = false, withLazy = false }: RenderOptions = {}): Rendering {
  const { source, registry, eager } = gather(store, withLazy);
  const renderer = new Renderer(store, registry, withInfo);
  const body = renderer.fields("document", source);
  renderer.drain();
  for (const kind of new Set([...OUTER_FIRST, "header" as const, ...COMPONENT_KINDS])) {
    const asked = [...store.wanted[kind]].map(
      (name) => registry[kind].get(name) ?? (kind === "schema" ? renderer.conversion?.definitionOf(name) : undefined),
    );
    for (const definition of [...eager[kind], ...asked]) {
      if (definition && !renderer.sides.has(definition)) renderer.request(definition, mainSide(kind));
    }
    renderer.drain();
  }

  const sections = publish(renderer, registry);
  const document: Dict = {};
  for (const kind of COMPONENT_KINDS) {
    if (Object.keys(sections[kind]).length > 0) setSection(body, kind, store.release, sections[kind]);
  }
  for (const key of [...KEY_ORDER, ...Object.keys(body)]) if (Object.hasOwn(body, key)) put(document, key, body[key]);
  return { document, sections, diagnostics: [...store.diagnostics, ...diagnose(renderer, sections)] };
}

function setSection(document: Dict, kind: ComponentKind, release: number, section: Dict): void {
  const [outer, inner] = sectionPath(kind, release) as [string, string?];
  document[outer] = inner ? { ...(document[outer] as Dict | undefined), [inner]: section } : section;
}

/** Joins the calls and the top-level options, and takes the components out: they are rendered one by one. */
function gather(store: Store, withLazy: boolean) {
  const calls: Dict = { ...store.head };
  for (const key of ["paths", "webhooks"] as const) {
    if (store[key].size > 0) {
      const items = { ...(calls[key] as Dict | undefined) };
      for (const [name, item] of store[key]) put(items, name, item);
      calls[key] = items;
    }
  }
  const source = merge(calls, store.options) as Dict;
  if (store.tags.length > 0) source.tags = joinTags([source.tags ?? [], store.tags].flat() as Dict[]);

  const eager = perKind((): Definition[] => []);
  const registry: Registry = perKind((kind) => {
    const given = hasSection(kind, store.release) && valueAt(source, sectionPath(kind, store.release));
    const presets = isDict(given) ? given : {};
    if (isDict(given)) setSection(source, kind, store.release, {});
    const definitions = new Map<string, Definition>();
    for (const name of new Set([...Object.keys(presets), ...store.components[kind].keys()])) {
      const entry = store.components[kind].get(name);
      const preset = own(presets, name);
      const value = merge(entry?.value, store.converter?.reads(preset) ? { [BASE]: preset } : preset);
      const definition: Definition = { kind, name, origin: "registered", value };
      definitions.set(name, definition);
      if (withLazy || preset !== undefined || !entry?.lazy) eager[kind].push(definition);
    }
    return definitions;
  });
  return { source, registry, eager };
}

/** A tag's name is unique, so a second mention adds its fields to the first. */
function joinTags(tags: Dict[]): Dict[] {
  const byName = new Map<unknown, Dict>();
  for (const tag of tags) byName.set(tag.name, { ...tag, ...byName.get(tag.name) });
  return [...byName.values()];
}

/** Decides which units are one component, names them, and fills in the references. */
function publish(renderer: Renderer, registry: Registry): Record<ComponentKind, Dict> {
  groupAlike(renderer);
  const sideName = (name: string, side: Unit["side"]): string => renderer.conversion?.sideName(name, side) ?? name;
  const sections = perKind((kind) => {
    const found = [...renderer.sides.keys()].filter((each) => each.kind === kind && each.origin !== "registered");
    const definitions = [...registry[kind].values(), ...found].map((each): [Definition, Sides] => [
      each,
      renderer.sides.get(each) ?? {},
    ]);
    const section: Dict = {};
    for (const unit of settleNames(kind, renderer.release, definitions, sideName)) {
      put(section, unit.group.name, unit.body);
    }
    return section;
  });
  for (const { links } of [renderer.root, ...renderer.units]) {
    for (const { holder, key, target, written } of links) {
      if (written !== target.group.name) put(holder, key, target.group.ref);
    }
  }
  return sections;
}

function groupAlike(renderer: Renderer): void {
  const keyOf = ({ kind, name }: Definition): string => (kind === "schema" ? name : `${kind}/${name}`);
  const namesakes = new Map<string, Definition[]>();
  for (const definition of renderer.sides.keys()) append(namesakes, keyOf(definition), definition);

  // Two equal schemas, one in a request and one in a response, can only be seen to be equal side by side.
  renderer.inUse = false;
  for (const definitions of namesakes.values()) {
    for (const definition of definitions.length > 1 ? definitions : []) {
      renderer.request(definition, "input");
      renderer.request(definition, "output");
    }
  }
  renderer.drain();

  let count = 0;
  const newGroup = (): Group => ({ id: count++, name: "", ref: "" });
  const firsts = new Map<string, Unit>();
  const rivals = new Set<Unit>();
  for (const unit of renderer.units) {
    const first = firsts.get(keyOf(unit.definition));
    unit.group = first?.group ?? newGroup();
    if (first) rivals.add(first).add(unit);
    else firsts.set(keyOf(unit.definition), unit);
  }
  splitUnalike([...rivals], newGroup);
}

function diagnose(renderer: Renderer, sections: Record<ComponentKind, Dict>): Diagnostic[] {
  for (const { part, path, kind, name, kept, target } of renderer.mentions) {
    if (!target && !Object.hasOwn(sections[kind], name)) {
      const isSchema = kind !== "schema" && (Object.hasOwn(sections.schema, name) || renderer.conversion?.lookup(name));
      const cure = isSchema
        ? `For the schema, write { schema: "${name}" }`
        : `Register it with components.${kind}(), or correct the name`;
      const message = `No ${kind} is named "${name}". ${cure}.`;
      part.notes.push({ finding: warning("undefined-name", message), path });
    } else if (kept && target?.used && target.group.name !== name) {
      const message = `This $ref names "${name}", but here that ${kind} is "${target.group.name}". Write "${name}" in place of the $ref object, and the right one is chosen.`;
      part.notes.push({ finding: warning("wrong-side", message), path });
    }
  }

  const found = new Map<string, Diagnostic>();
  const nameIndex = renderer.release < 3 ? 1 : 2;
  const add = ({ notes }: Part, name?: string): void => {
    for (const { finding, path } of notes) {
      const diagnostic = { ...finding, pointer: toPointer(name === undefined ? path : path.with(nameIndex, name)) };
      found.set(formatWarning(diagnostic), diagnostic);
    }
  };
  add(renderer.root);
  for (const unit of renderer.units) if (unit.used) add(unit, unit.group.name);
  return [...found.values()];
}
