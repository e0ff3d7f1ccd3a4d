import * as compiler from "#zod-compiler";
import type { Node } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { insideOf } from "../../zod/read/unwrap.js";
import type { Eventually } from "../eventually.js";
import { isBuiltIn } from "./constraints.js";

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

/**
 * Parses with the schema's own Zod. Trying without promises first would run a refinement twice and leave its first
 * promise unhandled, and compiled code repeats a failed parse, so both are kept for schemas that run no user's code.
 */
export function parserOf(node: Node): (value: unknown) => Eventually<Parsed> {
  const source = node.source as unknown as Schema;
  if (reaches(node, mayWait)) return (value) => source.safeParseAsync(value);
  const schema = compiled(node) ?? source;
  return (value) => schema.safeParse(value);
}
