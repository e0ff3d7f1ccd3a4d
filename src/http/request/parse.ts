// Parses one part of a request with Zod, and turns Zod's issues into errors that are safe to show to a client.
import * as compiler from "#zod-compiler";
import { adopt, type MaybePromise } from "../../support/lazy.js";
import { toPointer } from "../../support/pointer.js";
import { isBuiltIn } from "../../zod/read/checks.js";
import { fitter } from "../../zod/read/fits.js";
import type { Node } from "../../zod/read/node.js";
import { insideOf, reaches, type Step } from "../../zod/read/unwrap.js";
import { containersOf } from "../../zod/read/write-only.js";
import type { CodedFault } from "../types.js";
import { bounded, roomAfter } from "./bounded.js";
import { withSafeIntersections } from "./intersections.js";
import { MAX_ERRORS, MAX_POINTER, MissingContentType, Unreadable } from "./limits.js";

interface Issue {
  code: string;
  path: PropertyKey[];
  message: string;
  /** The unknown keys that a strict object has rejected. */
  keys?: string[];
}

export type Parsed = { success: true; data: unknown } | { success: false; error: { issues: Issue[] } };

interface Schema {
  safeParse(value: unknown): Parsed;
  safeParseAsync(value: unknown): Promise<Parsed>;
}

const WAITING_KINDS = new Set(["transform", "custom", "promise", "function", "map", "set"]);

/**
 * Finds schemas that run the user's code. Any such function may return a promise, even if it is not declared `async`.
 */
export const mayWait: Step = (node) => {
  // `z.stringbool()` is a codec, but its functions are Zod's own and never return a promise.
  if (node.bag("truthy") && node.checks.length === 0) return false;
  if (WAITING_KINDS.has(node.kind) || node.def.transform) return true;
  if (node.checks.some((check) => !isBuiltIn(check) && !/^(?:overwrite|describe|meta)$/.test(check._zod.def.check)))
    return true;
  return insideOf(node);
};

const lookUp = <Name extends keyof typeof compiler>(name: Name): (typeof compiler)[Name] | undefined =>
  Reflect.get(compiler, name);

/**
 * Returns the schema as compiled by Zod 4.6 or later. It returns `undefined` if Zod cannot compile it, as with a
 * recursive schema or a runtime that forbids generated code.
 *
 * The compiler is looked up at run time, because some bundlers reject an import that an older Zod lacks. That lookup
 * keeps all of Zod's core in a bundle, so package.json maps `#zod-compiler` to an empty module everywhere but on Node.
 */
export function compiled(node: Node): Schema | undefined {
  const [compile, version, config] = [lookUp("compile"), lookUp("version"), lookUp("config")];
  const isSameRelease = JSON.stringify(node.internals?.version) === JSON.stringify(version);
  const result: unknown = compile && isSameRelease && !config?.().jitless ? compile(node.source as never) : node.source;
  return result === node.source ? undefined : (result as Schema);
}

/**
 * Input with at most this many nested values cannot have many errors. Larger input is parsed by the copy of its schema
 * that `bounded` makes, which stops collecting errors at a limit.
 */
const FEW_VALUES = 200;

/**
 * Finds pipes that can turn one text into a large list or object, as a transform that calls `split` does. Even small
 * input can then have many errors, so it needs the copy that `bounded` makes, which limits their number.
 */
const mayUnpack: Step = (node) =>
  (node.kind === "pipe" && containersOf(node.children.slice(1)).length > 0) || insideOf(node);

const isIntersection: Step = (node) => node.kind === "intersection" || insideOf(node);

/**
 * Finds an intersection with further intersections on both sides, as a recursive one may have. Both sides report an
 * error in a value that they share, so the number of errors can double at each level of a small input.
 */
const doublesErrors: Step = (node) =>
  (node.kind === "intersection" && node.children.every((side) => reaches(side, isIntersection))) || insideOf(node);

/** Returns the schema that parses a small value: `source` itself, or a private copy of it. */
function schemaForSmallValues(node: Node, source: Schema, waits: boolean): Schema {
  const fast = !waits && source === (node.source as object) && compiled(node);
  if (fast) return fast;
  if (reaches(node, doublesErrors) || (waits && reaches(node, mayUnpack))) return bounded(source);
  return waits && reaches(node, isIntersection) ? withSafeIntersections(source) : source;
}

/**
 * Returns a function that parses a value with the node's schema, or with `schema` if that is a modified copy, such as
 * one that drops `readOnly` values.
 *
 * A schema with a refinement or a transform is always parsed asynchronously, and is never given to Zod's compiler. A
 * synchronous attempt and compiled code can each run a refinement twice. A modified copy is not compiled either, since
 * the compiler would ignore the modifications.
 */
export function parserOf(node: Node, schema: unknown = node.source): (value: unknown) => MaybePromise<Parsed> {
  const source = schema as Schema;
  const waits = reaches(node, mayWait);
  const usual = schemaForSmallValues(node, source, waits);
  return (value) => {
    const parser = roomAfter(value, FEW_VALUES) < 0 ? bounded(source) : usual;
    return waits ? adopt(parser.safeParseAsync(value)) : parser.safeParse(value);
  };
}

/** Says whether the schema is certain to reject this value. None of the user's code is run to find out. */
export function refuses(node: Node, value: unknown): boolean {
  if (!fitter("input")(node, value)) return true;
  // A check that follows a change of the value, as in `.trim().min(1)`, can be judged only by letting Zod parse the
  // value.
  return (
    node.source !== undefined && !reaches(node, mayWait) && !(node.source as object as Schema).safeParse(value).success
  );
}

type Location = CodedFault["in"];

/** The result of validating one part of a request: its parsed data, or its errors. */
export type Outcome =
  | {
      data: unknown;
      /** If `data` merges the results of several parameters, this returns a merge of only the chosen ones. */
      dataOf?(isChosen: boolean[]): unknown;
      errors?: undefined;
    }
  | { errors: CodedFault[]; isUnsupported?: true };

function pointerTo(path: PropertyKey[]): string {
  let pointer = "";
  for (const key of path) {
    const longer = pointer + toPointer([String(key)]);
    if (longer.length > MAX_POINTER) break;
    pointer = longer;
  }
  return pointer;
}

export function errorAt(location: Location, path: PropertyKey[], message: string, code: string): CodedFault {
  return { in: location, pointer: pointerTo(path), message, code };
}

const DATE_AS_TEXT = /(?<=[Ee]xpected )date, received string$/;

/**
 * Rewrites the Zod messages that do not suit a client: two quote the client's input, and one asks for a JavaScript
 * `Date`.
 */
function forClient({ code, path, message, keys = [] }: Issue): Issue[] {
  if (code === "invalid_type") {
    return [{ code, path, message: message.replace(DATE_AS_TEXT, "a date-time such as 2030-01-31T12:00:00Z") }];
  }
  if (code === "invalid_enum_value") return [{ code, path, message: message.replace(/, received '.*$/s, "") }];
  if (code !== "unrecognized_keys") return [{ code, path, message }];
  const text = message.includes(keys[0] ?? "") ? "Unrecognized key" : message;
  return keys.slice(0, MAX_ERRORS).map((key) => ({ code, path: [...path, key], message: text }));
}

/** Turns Zod's result into an `Outcome`. `locate` maps an issue's path to the names that the client used. */
export function outcomeOf(
  parsed: MaybePromise<Parsed>,
  location: Location,
  locate?: (path: PropertyKey[]) => PropertyKey[],
): MaybePromise<Outcome> {
  if (parsed instanceof Promise) return parsed.then((result) => outcomeOf(result, location, locate));
  if (parsed.success) return parsed;
  const issues = parsed.error.issues.slice(0, MAX_ERRORS).flatMap(forClient).slice(0, MAX_ERRORS);
  return { errors: issues.map(({ path, message, code }) => errorAt(location, locate?.(path) ?? path, message, code)) };
}

/**
 * Zod throws on some values instead of reporting an issue. Each entry maps such an error to the message for the client.
 */
const THROWN_BY_ZOD: [message: RegExp, reason: string][] = [
  [/call stack/, "Too large or too deep to check"],
  [/^Unmergable intersection/, "The members of an intersection disagree on a value"],
  // Zod 3's coercion throws on an object such as `{ "toString": 1 }`.
  [/^Cannot convert object to primitive value/, "An object stands where text or a number belongs"],
];

/**
 * Turns an error that the client caused into a validation error. Any other error is returned as a rejected promise.
 * Throwing it would leave the promises that validate the request's other parts unhandled.
 */
function recover(location: Location, error: unknown): MaybePromise<Outcome> {
  if (error instanceof MissingContentType)
    return { errors: [errorAt("header", ["content-type"], "Required", "unsupported_media_type")], isUnsupported: true };
  const message = String((error as Error | undefined)?.message);
  const reason = error instanceof Unreadable ? message : THROWN_BY_ZOD.find(([thrown]) => thrown.test(message))?.[1];
  return reason ? { errors: [errorAt(location, [], reason, "unreadable")] } : Promise.reject(error);
}

/**
 * Runs the validator of one part of a request, such as its query. It never throws: an unexpected error is returned as a
 * rejected promise.
 */
export function attempt<T>(
  location: Location,
  check: (input: T) => MaybePromise<Outcome>,
  input: T,
): MaybePromise<Outcome> {
  try {
    const outcome = check(input);
    return outcome instanceof Promise ? outcome.catch((error) => recover(location, error)) : outcome;
  } catch (error) {
    return recover(location, error);
  }
}
