// A schema's metadata, from whichever registry its copy of Zod keeps it in.
import * as core from "zod/v4/core";
import { type Dict, fill, isDict, isObject, pick } from "../../support/dict.js";
import { MAX_DEPTH } from "../../support/limits.js";
import type { GivenSchema, Metadata, MetadataSource } from "../options.js";
import type { Internals, Zod4Schema } from "./def.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf } from "./unwrap.js";
import { isZod3, metadataOfZod3 } from "./zod3.js";

export const NO_META: Metadata = Object.freeze({});

/** What `.meta()` and `.describe()` attached, with what a schema inherits from those that it was copied from. */
function zodsOwn(source: object): Metadata | undefined {
  const internals = (source as Partial<Zod4Schema>)._zod;
  if (!internals) return isZod3(source) ? metadataOfZod3(source) : undefined;
  const registry = registryOf(internals);
  if (!registry) return (source as { meta?(): Metadata | undefined }).meta?.();
  // Most schemas have none, and `get` would allocate at each step of the chain to say so.
  let has = registry.has(source);
  for (let each = internals.parent; each && !has; each = each._zod.parent) has = registry.has(each);
  return has ? registry.get(source) : undefined;
}

/** Puts what zod-to-openapi and zod-openapi keep under keys of their own where the rest of the metadata is. */
function translated(meta: Metadata | undefined): Metadata | undefined {
  if (!meta || (!meta._internal && !meta.override)) return meta;
  const { refId, unionPreferredType } = (meta._internal ?? {}) as Dict;
  const named = fill({}, { id: refId, unionOneOf: unionPreferredType && unionPreferredType === "oneOf" });
  return { ...meta, ...named, ...(isDict(meta.override) ? meta.override : {}) };
}

/** A schema's metadata as it is now. That of `extra`, the plugin's `metadata` option, wins over Zod's own. */
export function readMeta(source: object | undefined, extra?: MetadataSource): Metadata | undefined {
  if (!source) return undefined;
  const own = translated(zodsOwn(source));
  if (!extra) return own;
  const { parent } = (source as Partial<Zod4Schema>)._zod ?? {};
  const isRegistry = typeof extra === "object";
  // A registry of Zod's cannot be asked about a schema of Zod 3.
  const given = isRegistry ? "_zod" in source && extra.get(source as never) : extra?.(source as GivenSchema);
  const added = isObject(given) ? translated(given) : undefined;
  if (!added) return own;
  if (!isRegistry || !parent || extra.has(source as never)) return { ...own, ...added };
  // The entry is an original's, and `.describe()` on its copy is the later word.
  const before = zodsOwn(parent);
  const later = pick(own ?? {}, (key) => own?.[key] !== before?.[key]);
  return { ...readMeta(parent, extra), id: added.id, ...later };
}

export const metaOf = (node: Node): Metadata | undefined => readMeta(node.source, node.reader.metadata);

/** The name of the parameter that the field `key` travels as. */
export function parameterName({ param }: Metadata, key: string): string {
  return isDict(param) && typeof param.name === "string" ? param.name : key;
}

/** The metadata of a schema and of all that it wraps. The outermost wins. A render has each one's in `read`. */
export function metaThrough(node: Node, read = metaOf): Metadata {
  let meta = NO_META;
  let each: Node | undefined = node;
  for (let depth = 0; each && depth < MAX_DEPTH; depth++) {
    const own = read(each);
    if (own) meta = meta === NO_META ? own : { ...own, ...meta };
    each = WRAPPERS.has(each.kind) ? each.inner : each.kind === "pipe" ? inputOf(each) : undefined;
  }
  return meta;
}

interface Registry {
  has(schema: object): boolean;
  get(schema: object): Metadata | undefined;
}

interface Copy {
  version?: unknown;
  globalRegistry?: unknown;
}

/** By the `version` object, of which each copy of Zod has its own. */
const FOUND = new WeakMap<object, Registry | undefined>();

/** The copies that Node has loaded as CommonJS. Asked for by name, so that a bundle needs no such module. */
function requiredCopies(): Copy[] {
  const cache = globalThis.process?.getBuiltinModule?.("module").createRequire("/").cache ?? {};
  return Object.keys(cache).flatMap((file) => (/v4.core.index\.c?js$/.test(file) ? cache[file]?.exports : []));
}

/** From Zod 4.1.13, all copies share one. Nothing for an older copy that cannot be reached from here. */
export function registryOf({ version }: Internals): Registry | undefined {
  if (!version) return undefined;
  const isShared = version.minor > 1 || (version.minor === 1 && version.patch >= 13);
  if (isShared) return (globalThis as { __zod_globalRegistry?: Registry }).__zod_globalRegistry;
  if (!FOUND.has(version)) {
    const beside: Copy = { version: core.version, globalRegistry: core.globalRegistry };
    const copy = [beside, ...requiredCopies()].find((each) => each.version === version);
    FOUND.set(version, copy?.globalRegistry as Registry | undefined);
  }
  return FOUND.get(version);
}
