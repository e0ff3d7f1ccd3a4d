// Runs Zod on one part of a request, and turns its issues into faults that a client may see.
import * as compiler from "#zod-compiler";
import { adopt, type Eventually } from "../../support/lazy.js";
import { toPointer } from "../../support/pointer.js";
import { isBuiltIn } from "../../zod/read/checks.js";
import { fitter } from "../../zod/read/fits.js";
import type { Node } from "../../zod/read/node.js";
import { insideOf, reaches, type Step } from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import type { CodedFault } from "../types.js";
import { bounded, roomAfter } from "./bounded.js";
import { MAX_FAULTS, MAX_POINTER, Unreadable, Untyped } from "./limits.js";

interface Issue {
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
export const mayWait: Step = (node) => {
  // `z.stringbool()` is a codec of Zod's own.
  if (node.bag("truthy") && node.checks.length === 0) return false;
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

/** Code of the user's may make any number of values from one text, as `split` does. */
const mayUnpack: Step = (node) =>
  (node.kind === "pipe" && containersOf(node.children.slice(1)).length > 0) || insideOf(node);

/**
 * Parses with the schema's own Zod. Trying without promises first would run a refinement twice and leave its first
 * promise unhandled, and compiled code repeats a failed parse, so both are kept for schemas that run no user's code.
 * `schema` may be a private copy of the node's. Zod's compiler would ignore what the copy does differently.
 */
export function parserOf(node: Node, schema: unknown = node.source): (value: unknown) => Eventually<Parsed> {
  const source = schema as Schema;
  const waits = reaches(node, mayWait);
  const usual =
    (waits ? reaches(node, mayUnpack) && bounded(source) : schema === node.source && compiled(node)) || source;
  return (value) => {
    const parser = roomAfter(value, FEW_VALUES) < 0 ? bounded(source) : usual;
    return waits ? adopt(parser.safeParseAsync(value)) : parser.safeParse(value);
  };
}

/** Is this value surely no input of the schema? It runs none of the user's code to find out. */
export function refuses(node: Node, value: unknown): boolean {
  if (!fitter("input")(node, value)) return true;
  // Only Zod itself knows what `.trim().min(1)` makes of it.
  return (
    node.source !== undefined && !reaches(node, mayWait) && !(node.source as object as Schema).safeParse(value).success
  );
}

type Location = CodedFault["in"];

/** The outcome for one part of a request. */
export type Outcome =
  | {
      data: unknown;
      /** If `data` joins the results of several parameters, this joins only the chosen ones. */
      dataOf?(isChosen: boolean[]): unknown;
      faults?: undefined;
    }
  | { faults: CodedFault[]; isUnsupported?: true };

function pointerTo(path: PropertyKey[]): string {
  let pointer = "";
  for (const key of path) {
    const longer = pointer + toPointer([String(key)]);
    if (longer.length > MAX_POINTER) break;
    pointer = longer;
  }
  return pointer;
}

export function faultAt(location: Location, path: PropertyKey[], message: string, code: string): CodedFault {
  return { in: location, pointer: pointerTo(path), message, code };
}

const DATE_AS_TEXT = /(?<=[Ee]xpected )date, received string$/;

/** Two of Zod's messages quote what was sent, and one asks for a type that no client can send. */
function forClient({ code, path, message, keys = [] }: Issue): Issue[] {
  if (code === "invalid_type") {
    return [{ code, path, message: message.replace(DATE_AS_TEXT, "a date-time such as 2030-01-31T12:00:00Z") }];
  }
  if (code === "invalid_enum_value") return [{ code, path, message: message.replace(/, received '.*$/s, "") }];
  if (code !== "unrecognized_keys") return [{ code, path, message }];
  const text = message.includes(keys[0] ?? "") ? "Unrecognized key" : message;
  return keys.slice(0, MAX_FAULTS).map((key) => ({ code, path: [...path, key], message: text }));
}

/** `locate` turns a path in the schema into one in the request. */
export function outcomeOf(
  parsed: Eventually<Parsed>,
  location: Location,
  locate?: (path: PropertyKey[]) => PropertyKey[],
): Eventually<Outcome> {
  if (parsed instanceof Promise) return parsed.then((result) => outcomeOf(result, location, locate));
  if (parsed.success) return parsed;
  const issues = parsed.error.issues.slice(0, MAX_FAULTS).flatMap(forClient).slice(0, MAX_FAULTS);
  return { faults: issues.map(({ path, message, code }) => faultAt(location, locate?.(path) ?? path, message, code)) };
}

/** What Zod throws on some values, in place of an issue, and what the client is told of each. */
const THROWN_BY_ZOD: [message: RegExp, fault: string][] = [
  [/call stack/, "Too large or too deep to check"],
  [/^Unmergable intersection/, "The members of an intersection disagree on a value"],
  // Zod 3 coerces `{ "toString": 1 }` with no guard.
  [/^Cannot convert object to primitive value/, "An object stands where text or a number belongs"],
];

/** Makes a fault of what the client caused. Any other error is a rejection, so that none is lost among several. */
function recover(location: Location, error: unknown): Eventually<Outcome> {
  if (error instanceof Untyped)
    return { faults: [faultAt("header", ["content-type"], "Required", "unsupported_media_type")], isUnsupported: true };
  const message = String((error as Error | undefined)?.message);
  const fault = error instanceof Unreadable ? message : THROWN_BY_ZOD.find(([thrown]) => thrown.test(message))?.[1];
  return fault ? { faults: [faultAt(location, [], fault, "unreadable")] } : Promise.reject(error);
}

/** Runs a check so that it never throws. */
export function attempt<T>(
  location: Location,
  check: (input: T) => Eventually<Outcome>,
  input: T,
): Eventually<Outcome> {
  try {
    const outcome = check(input);
    return outcome instanceof Promise ? outcome.catch((error) => recover(location, error)) : outcome;
  } catch (error) {
    return recover(location, error);
  }
}
