// Finds the registry in which a schema's own copy of Zod keeps its metadata.

import * as core from "zod/v4/core";
import type { Metadata } from "../options.js";
import type { Internals } from "./def.js";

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
