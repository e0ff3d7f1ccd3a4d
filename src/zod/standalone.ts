// Implements `toSchema` and `toParameters`, which convert a schema without an `APISpec`. Each call sets up an empty
// document, and renders only the given schema in it.

import { BASE } from "../core/collect/expander.js";
import { Hooks } from "../core/collect/hooks.js";
import { Store } from "../core/collect/store.js";
import type { ComponentsByName } from "../core/render/pieces.js";
import { diagnosticsOf, publish } from "../core/render/publish.js";
import { Renderer } from "../core/render/walk.js";
import type { ParameterObject } from "../openapi/path-types.js";
import type { SchemaObject, ZodSchema } from "../openapi/schema-types.js";
import { perKind } from "../openapi/sections.js";
import { parseVersion } from "../openapi/version.js";
import type { Side } from "../openapi/walker.js";
import type { Diagnostic } from "../support/diagnostics.js";
import type { Dict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import type { ZodWriter } from "./converter.js";
import { converterFor } from "./converter.js";
import { expandParameter, expandParameters } from "./expand/parameters.js";
import type { Settings } from "./options.js";
import { isZodSchema } from "./read/node.js";

const SECTION = /^\/(?:components\/schemas|definitions)\//;

/** The options of `toSchema` and `toParameters`. */
export interface ConvertOptions {
  /** The OpenAPI version to write, such as `"3.0.3"`. The default is `"3.1.0"`. */
  openapiVersion?: string;
}

/** The fields that the results of `toSchema` and `toParameters` have in common. */
export interface Converted {
  /** The named schemas that the result refers to with `$ref`, keyed by component name. */
  components: Record<string, SchemaObject<"rendered">>;
  /** The warnings and notes from the conversion. Each `pointer` is a JSON Pointer into this result object. */
  diagnostics: Diagnostic[];
}

/** The result of `toSchema`. */
export type ConvertedSchema = Converted & {
  /** The converted Schema Object. */
  schema: SchemaObject<"rendered">;
};

/** The result of `toParameters`. */
export type ConvertedParameters = Converted & {
  /** One Parameter Object for each field of the Zod object. */
  parameters: ParameterObject<"rendered">[];
};

/** Creates a renderer whose path starts at `key`, the property of the result that will hold the rendered value. */
function start(key: string, side: Side, { openapiVersion = "3.1.0" }: ConvertOptions, settings: Settings): Renderer {
  const hooks = new Hooks([], undefined, []);
  const store = new Store(parseVersion(openapiVersion), {}, (known) => [hooks, converterFor(known, settings, [])]);
  const registry: ComponentsByName = perKind(() => new Map());
  return new Renderer(store, registry, true, { path: [key], side });
}

function finish(renderer: Renderer, body: Dict): Converted & { shared: Dict } {
  renderer.root.body = body;
  renderer.drain();
  const sections = publish(renderer);
  const diagnostics = diagnosticsOf(renderer, sections);
  for (const each of diagnostics) each.pointer = each.pointer.replace(SECTION, "/components/");
  return { components: sections.schema as Converted["components"], diagnostics, shared: sections.parameter };
}

export function toSchema(given: ZodSchema, side: Side, options: ConvertOptions, settings: Settings): ConvertedSchema {
  if (!isZodSchema(given)) throw new APISpecError("toSchema: the first argument is a Zod schema.");
  if (!["input", "output"].includes(side))
    throw new APISpecError(`toSchema: side is "input" or "output", not "${side}".`);
  const renderer = start("schema", side, options, settings);
  const schema = renderer.writer?.component({ [BASE]: given }) as ConvertedSchema["schema"];
  const { components, diagnostics } = finish(renderer, { schema });
  return { schema, components, diagnostics };
}

export function toParameters(
  schema: ZodSchema,
  location: string,
  options: ConvertOptions,
  settings: Settings,
): ConvertedParameters {
  if (!isZodSchema(schema)) throw new APISpecError("toParameters: the first argument is a Zod schema.");
  const renderer = start("parameters", "input", options, settings);
  const { expanding } = renderer.writer as ZodWriter;
  const long = (expandParameters([{ in: String(location), schema }], expanding) as Dict[]).map((each) =>
    expandParameter(each, expanding),
  );
  const written = renderer.slot({ kind: "parameter", shape: "list", reverses: false }, long) as Dict[];
  const { components, diagnostics, shared } = finish(renderer, { parameters: written });
  // A parameter with an `id` was rendered as a `$ref` to a component. The result has no section for parameter
  // components, so the parameter is inlined and the pointers of its diagnostics are updated.
  const parameters = written.map((each, index) => {
    const from = String(each.$ref).slice(1);
    const inside = diagnostics.filter(({ pointer }) => `${pointer}/`.startsWith(`${from}/`));
    for (const found of inside) found.pointer = found.pointer.replace(from, `/parameters/${index}`);
    return each.$ref ? shared[from.replace(/.*\//, "")] : each;
  });
  return { parameters: parameters as ConvertedParameters["parameters"], components, diagnostics };
}
