import type { Collected, Place } from "../core/collect/expander.js";
import type { Component, Converter, RenderPlace, SchemaWriter } from "../core/render/converter.js";
import type { Kind } from "../openapi/structure.js";
import { Draft } from "./convert/draft.js";
import { findMapping } from "./convert/mappings.js";
import type { PerSpec } from "./forms/context.js";
import { FormContext } from "./forms/context.js";
import { EXPAND } from "./forms/expand.js";
import { SWAGGER_AT_CALL } from "./older/swagger/forms.js";
import type { Settings } from "./options.js";
import { isFile } from "./read/files.js";
import { readMeta } from "./read/meta.js";
import { isZodSchema, Node, Reader } from "./read/node.js";
import { ZodWriter } from "./write/schemas.js";
/** ZodPlugin's side of its contract with the core, for one spec. */
export class ZodConverter implements Converter, PerSpec {
  readonly reader = new Reader();
  readonly store: Collected;
  readonly settings: Settings;
  readonly ownHooks: readonly unknown[];

  constructor(store: Collected, settings: Settings, ownHooks: readonly unknown[]) {
    this.store = store;
    this.settings = settings;
    this.ownHooks = ownHooks;
  }

  readonly isFile = (node: Node): boolean => {
    const { mappings } = this.settings;
    const declared = (mappings.size > 0 && findMapping(node, mappings)) || readMeta(node.source);
    return declared?.format === "binary" || isFile(node);
  };

  reads(value: unknown): value is object {
    return value instanceof Draft || value instanceof Node || isZodSchema(value);
  }

  expand(kind: Kind, value: unknown, place: Place): unknown {
    const expand = (this.store.release < 3 ? SWAGGER_AT_CALL : EXPAND)[kind];
    return expand ? expand(value, new FormContext(this, place, "call")) : value;
  }

  startRender(place: RenderPlace, registered: Iterable<Component>): SchemaWriter {
    return new ZodWriter(place, this, registered);
  }
}
