import { globalRegistry } from "zod/v4/core";
import { MAX_DEPTH } from "../../support/limits.js";
import type { Metadata } from "../options.js";
import type { Zod4Schema } from "./def.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf } from "./unwrap.js";
import { isZod3 } from "./zod3/schemas.js";

export const NO_META: Metadata = Object.freeze({});

interface Registry {
  has(schema: object): boolean;
  get(schema: object): Metadata | undefined;
}

/** From Zod 4.2, every installed copy shares one registry. */
function sharedRegistry(): Registry | undefined {
  return (globalThis as { __zod_globalRegistry?: Registry }).__zod_globalRegistry;
}

/** A schema's metadata as it is now, with what it inherits from the schemas that it was copied from. */
export function readMeta(source: object | undefined): Metadata | undefined {
  if (!source) return undefined;
  const internals = (source as Partial<Zod4Schema>)._zod;
  if (!internals) {
    const description = isZod3(source) ? source._def.description : undefined;
    return description === undefined ? undefined : { description };
  }
  const shared = sharedRegistry();
  if (!shared || (internals.version?.minor ?? 0) < 2) {
    // An older copy has its own registry. Zod Mini has no way to it, so the copy beside this package is asked.
    const { meta } = source as { meta?: () => Metadata | undefined };
    return meta ? meta.call(source) : (shared?.get(source) ?? (globalRegistry as Registry).get(source));
  }
  // `get` allocates at each step of the chain, and most schemas have nothing to find.
  for (let each = source as Zod4Schema | undefined; each; each = each._zod.parent) {
    if (shared.has(each)) return shared.get(source);
  }
  return undefined;
}

/** The metadata of a schema and of all that it wraps. The outermost wins. */
export function metaThrough(node: Node): Metadata {
  let meta = NO_META;
  let each: Node | undefined = node;
  for (let depth = 0; each && depth < MAX_DEPTH; depth++) {
    const own = readMeta(each.source);
    if (own) meta = meta === NO_META ? own : { ...own, ...meta };
    each = WRAPPERS.has(each.kind) ? each.inner : each.kind === "pipe" ? inputOf(each) : undefined;
  }
  return meta;
}
