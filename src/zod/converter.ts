import type { Collected } from "../core/collect/expander.js";
import type { Converter } from "../core/render/converter.js";
import { Draft } from "./convert/draft.js";
import { findMapping } from "./convert/mappings.js";
import { FormContext, type PerSpec } from "./forms/context.js";
import { EXPAND } from "./forms/expand.js";
import { SWAGGER_AT_CALL } from "./older/swagger/forms.js";
import type { Settings } from "./options.js";
import { isBytes, isFile } from "./read/media-types.js";
import { isZodSchema, Node, Reader } from "./read/node.js";
import { ZodWriter } from "./write/schemas.js";

/** ZodPlugin's side of its contract with the core, for one spec. */
export type ZodConverter = Converter & PerSpec;

export function converterFor(store: Collected, settings: Settings, ownHooks: readonly unknown[]): ZodConverter {
  const forms = store.release < 3 ? SWAGGER_AT_CALL : EXPAND;
  const mappingOf = (node: Node): ReturnType<typeof findMapping> =>
    settings.mappings.size > 0 ? findMapping(node, settings.mappings) : undefined;
  /** One serves all of a call, whose place moves on by itself. */
  let context: FormContext | undefined;
  const converter: ZodConverter = {
    store,
    settings,
    ownHooks,
    reader: new Reader(settings.options.metadata),
    documentedAs: (node) => converter.reader.read(mappingOf(node)?.schema ?? node),
    isFile(node) {
      const mapping = mappingOf(node);
      return mapping?.type ? mapping.format === "binary" || isFile(node) : isBytes(converter.documentedAs(node));
    },
    reads: (value): value is object => value instanceof Draft || value instanceof Node || isZodSchema(value),
    expand(kind, value, place) {
      if (context?.place !== place) context = new FormContext(converter, place, "call");
      return forms[kind] ? forms[kind](value, context) : value;
    },
    startRender: (place, registered) => new ZodWriter(place, converter, registered),
  };
  return converter;
}
