// Conversions with no spec. Each is a render of one value, in a store of its own.

import { BASE } from "../core/collect/expander.js";
import { Hooks } from "../core/collect/hooks.js";
import { Store } from "../core/collect/store.js";
import { diagnosticsOf } from "../core/render/diagnostics.js";
import { publish } from "../core/render/publish.js";
import { sourceOf } from "../core/render/source.js";
import { Renderer } from "../core/render/walk.js";
import type { ParameterObject } from "../openapi/path-types.js";
import type { SchemaObject, ZodSchema } from "../openapi/schema-types.js";
import type { ComponentKind } from "../openapi/sections.js";
import { parseVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import type { Diagnostic } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { converterFor, type ZodConverter } from "./converter.js";
import { FormContext } from "./forms/context.js";
import { expandParameter, expandParameters } from "./forms/parameters.js";
import type { Settings } from "./options.js";
import { isZodSchema } from "./read/node.js";

export interface ConvertOptions {
  /** The default is `"3.1.0"`. */
  openapiVersion?: string;
}

export interface Converted {
  /** The named schemas that the result refers to, by name. */
  components: Record<string, SchemaObject<"rendered">>;
  /** Their pointers lead into this result. */
  diagnostics: Diagnostic[];
}

type Write = (renderer: Renderer, converter: ZodConverter) => unknown;

function renderAlone(
  key: string,
  side: Side,
  { openapiVersion = "3.1.0" }: ConvertOptions,
  settings: Settings,
  write: Write,
): { body: unknown; sections: Record<ComponentKind, Dict>; converted: Converted } {
  const store = new Store(parseVersion(openapiVersion), {}, (known) => [
    new Hooks([], undefined, []),
    converterFor(known, settings, []),
  ]);
  const { registry } = sourceOf(store, store.paths, false);
  const renderer = new Renderer(store, registry, true, { path: [key], side });
  const body = write(renderer, store.expander as ZodConverter);
  renderer.root.body = { [key]: body };
  renderer.drain();
  const sections = publish(renderer, registry);
  const diagnostics = diagnosticsOf(renderer, sections).map((each) => ({
    ...each,
    pointer: each.pointer.replace(/^\/(?:components\/schemas|definitions)\//, "/components/"),
  }));
  return { body, sections, converted: { components: sections.schema, diagnostics } as Converted };
}

function checkSchema(method: string, schema: unknown): void {
  if (!isZodSchema(schema)) throw new APISpecError(`${method}: the first argument is a Zod schema.`);
}

export function toSchema(
  schema: ZodSchema,
  options: ConvertOptions & { side?: Side },
  settings: Settings,
): Converted & { schema: SchemaObject<"rendered"> } {
  const { side = "output" } = options;
  checkSchema("toSchema", schema);
  if (side !== "input" && side !== "output")
    throw new APISpecError(`toSchema: side is "input" or "output", not "${side}".`);
  const { body, converted } = renderAlone("schema", side, options, settings, ({ writer }) =>
    writer?.component({ [BASE]: schema }),
  );
  return { schema: body as SchemaObject<"rendered">, ...converted };
}

export function toParameters(
  schema: ZodSchema,
  location: string,
  options: ConvertOptions,
  settings: Settings,
): Converted & { parameters: ParameterObject<"rendered">[] } {
  checkSchema("toParameters", schema);
  const { body, sections, converted } = renderAlone("parameters", "input", options, settings, (renderer, converter) => {
    const group = [{ in: String(location), schema }];
    const context = new FormContext(converter, renderer, "render");
    const parameters = (expandParameters(group, context) as Dict[]).map((each) => expandParameter(each, context));
    return renderer.slot({ kind: "parameter", shape: "list", reverses: false }, parameters);
  });
  // There is no document to hold a shared parameter.
  const parameters = (body as Dict[]).map((each, index) => {
    const from = String(each.$ref).slice(1);
    for (const found of converted.diagnostics) {
      if (`${found.pointer}/`.startsWith(`${from}/`))
        found.pointer = found.pointer.replace(from, `/parameters/${index}`);
    }
    return each.$ref ? sections.parameter[from.replace(/.*\//, "")] : each;
  });
  return { parameters: parameters as ParameterObject<"rendered">[], ...converted };
}
