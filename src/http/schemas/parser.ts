import * as compiler from "#zod-compiler";
import { isDict } from "../../support/dict.js";
import { isBuiltIn } from "../../zod/read/checks.js";
import type { Node } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { insideOf } from "../../zod/read/unwrap.js";
import type { Eventually } from "../eventually.js";
import { bounded } from "./bounded.js";

export interface Issue {
  code: string;
  path: PropertyKey[];
  message: string;
  /** The keys that a strict object does not know. */
  keys?: string[];
}

export type Parsed = { success: true; data: unknown } | { success: false; error: { issues: Issue[] } };

interface Schema {
  safeParse(value: unknown): Parsed;
  safeParseAsync(value: unknown): Promise<Parsed>;
}

const WAITING_KINDS = new Set(["transform", "custom", "promise", "function", "map", "set"]);

/** A function of the user's may return a promise, whether or not it is declared `async`. */
const mayWait: Step = (node) => {
  if (WAITING_KINDS.has(node.kind) || node.def.transform) return true;
  if (node.checks.some((check) => !isBuiltIn(check) && !/^(?:overwrite|describe|meta)$/.test(check._zod.def.check)))
    return true;
  return insideOf(node);
};

const lookUp = <Name extends keyof typeof compiler>(name: Name): (typeof compiler)[Name] | undefined =>
  Reflect.get(compiler, name);

/**
 * Zod compiles from 4.6. Where the runtime forbids generated code, or the schema is recursive, it declines.
 *
 * Some bundlers refuse a name that an older Zod lacks, and a lookup makes them keep all of Zod's core. So package.json
 * maps `#zod-compiler` to that core on Node, and to an empty module for a worker, which may generate no code anyway.
 */
export function compiled(node: Node): Schema | undefined {
  const [compile, version, config] = [lookUp("compile"), lookUp("version"), lookUp("config")];
  const isSameRelease = JSON.stringify(node.internals?.version) === JSON.stringify(version);
  const result: unknown = compile && isSameRelease && !config?.().jitless ? compile(node.source as never) : node.source;
  return result === node.source ? undefined : (result as Schema);
}

/** Values that a request may hold before its faults have to be bounded. */
const FEW_VALUES = 200;

/** How many of `room` values are left after this one. */
function roomAfter(value: unknown, room: number): number {
  let left = room - 1;
  if (typeof value !== "object" || value === null) return left;
  if (Array.isArray(value)) for (let at = 0; at < value.length && left >= 0; at++) left = roomAfter(value[at], left);
  else if (isDict(value)) for (const key in value) if (left >= 0) left = roomAfter(value[key], left);
  return left;
}

/**
 * Parses with the schema's own Zod. Trying without promises first would run a refinement twice and leave its first
 * promise unhandled, and compiled code repeats a failed parse, so both are kept for schemas that run no user's code.
 */
export function parserOf(node: Node): (value: unknown) => Eventually<Parsed> {
  const source = node.source as unknown as Schema;
  const waits = reaches(node, mayWait);
  const usual = (!waits && compiled(node)) || source;
  return (value) => {
    const schema = roomAfter(value, FEW_VALUES) < 0 ? bounded(source) : usual;
    return waits ? schema.safeParseAsync(value) : schema.safeParse(value);
  };
}
