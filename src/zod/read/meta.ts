// Reads a schema's metadata. An app can load several copies of Zod, and older copies each have their own registry.
import * as core from "zod/v4/core";
import { type Dict, fill, isDict, isObject, pick } from "../../support/dict.js";
import { MAX_DEPTH } from "../../support/limits.js";
import type { GivenSchema, Metadata, MetadataSource } from "../options.js";
import type { Internals, Zod4Schema } from "./def.js";
import { type Node, WRAPPERS } from "./node.js";
import { inputOf } from "./unwrap.js";
import { isZod3, metadataOfZod3 } from "./zod3.js";

export const NO_META: Metadata = Object.freeze({});

/**
 * Returns the metadata from `.meta()` and `.describe()`. A schema also inherits the metadata of its parent, which is
 * Zod's term for the schema that a method such as `.min()` has copied it from.
 */
function readZodMeta(source: object): Metadata | undefined {
  const internals = (source as Partial<Zod4Schema>)._zod;
  if (!internals) return isZod3(source) ? metadataOfZod3(source) : undefined;
  const registry = registryOf(internals);
  if (!registry) return (source as { meta?(): Metadata | undefined }).meta?.();
  // Most schemas have no metadata. `registry.has` is tried first, because `registry.get` allocates an object for each
  // schema in the chain of parents.
  let has = registry.has(source);
  for (let each = internals.parent; each && !has; each = each._zod.parent) has = registry.has(each);
  return has ? registry.get(source) : undefined;
}

/**
 * Copies the settings that zod-to-openapi keeps under `_internal`, and zod-openapi under `override`, to the top level
 * of the metadata.
 */
function flattenLibraryMeta(meta: Metadata | undefined): Metadata | undefined {
  if (!meta || (!meta._internal && !meta.override)) return meta;
  const { refId, unionPreferredType } = (meta._internal ?? {}) as Dict;
  const named = fill({}, { id: refId, unionOneOf: unionPreferredType && unionPreferredType === "oneOf" });
  return { ...meta, ...named, ...(isDict(meta.override) ? meta.override : {}) };
}

/**
 * Returns a schema's current metadata. `extra` is ZodPlugin's `metadata` option, which overrides Zod's own metadata.
 */
export function readMeta(source: object | undefined, extra?: MetadataSource): Metadata | undefined {
  if (!source) return undefined;
  const own = flattenLibraryMeta(readZodMeta(source));
  if (!extra) return own;
  const { parent } = (source as Partial<Zod4Schema>)._zod ?? {};
  const isRegistry = typeof extra === "object";
  // A Zod 4 registry cannot look up a Zod 3 schema, which has no `_zod` property.
  const given = isRegistry ? "_zod" in source && extra.get(source as never) : extra?.(source as GivenSchema);
  const added = isObject(given) ? flattenLibraryMeta(given) : undefined;
  if (!added) return own;
  if (!isRegistry || !parent || extra.has(source as never)) return { ...own, ...added };
  // The entry in `extra` belongs to `parent`, the schema that this one was copied from. Metadata that was added to the
  // copy afterwards, such as with `.describe()`, overrides that entry.
  const before = readZodMeta(parent);
  const later = pick(own ?? {}, (key) => own?.[key] !== before?.[key]);
  return { ...readMeta(parent, extra), id: added.id, ...later };
}

export const metaOf = (node: Node): Metadata | undefined => readMeta(node.source, node.reader.metadata);

/** Returns the parameter name for the field `key`: `param.name` from the metadata, or else the key itself. */
export function parameterName({ param }: Metadata, key: string): string {
  return isDict(param) && typeof param.name === "string" ? param.name : key;
}

/**
 * Merges the metadata of a schema and of the schemas that it wraps, as `.optional()` wraps one. Outer metadata
 * overrides inner metadata. A caller that has cached each schema's metadata can pass its own `read` function.
 */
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

/** The registry of each copy of Zod. The key is Zod's `version` object, which is distinct for each copy. */
const FOUND = new WeakMap<object, Registry | undefined>();

/**
 * Returns the copies of Zod that Node has loaded as CommonJS. `getBuiltinModule` is used instead of an import, so that
 * a bundle does not depend on `node:module`.
 */
function requiredCopies(): Copy[] {
  const cache = globalThis.process?.getBuiltinModule?.("module").createRequire("/").cache ?? {};
  return Object.keys(cache).flatMap((file) => (/v4.core.index\.c?js$/.test(file) ? cache[file]?.exports : []));
}

/**
 * Returns the global metadata registry of the copy of Zod that made a schema. From Zod 4.1.13 on, all copies share one
 * registry. The result is undefined for an older copy that cannot be found.
 */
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
