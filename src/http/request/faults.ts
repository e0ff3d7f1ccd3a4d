import { toPointer } from "../../support/pointer.js";
import type { Eventually } from "../eventually.js";
import { MAX_FAULTS, MAX_POINTER, Unreadable, Untyped } from "../limits.js";
import type { Issue, Parsed } from "../schemas/parser.js";
import type { RequestFault } from "../types.js";

export type Location = RequestFault["in"];

/** The outcome for one part of a request. */
export type Outcome = { data: unknown; faults?: undefined } | { faults: RequestFault[]; isUnsupported?: true };

function pointerTo(path: PropertyKey[]): string {
  let pointer = "";
  for (const key of path) {
    const longer = pointer + toPointer([String(key)]);
    if (longer.length > MAX_POINTER) break;
    pointer = longer;
  }
  return pointer;
}

export function faultAt(location: Location, path: PropertyKey[], message: string): RequestFault {
  return { in: location, pointer: pointerTo(path), message };
}

const DATE_AS_TEXT = /(?<=[Ee]xpected )date, received string$/;

/** Two of Zod's messages quote what was sent, and one asks for a type that no client can send. */
function forClient({ code, path, message, keys = [] }: Issue): Pick<Issue, "path" | "message">[] {
  if (code === "invalid_type") {
    return [{ path, message: message.replace(DATE_AS_TEXT, "a date-time such as 2030-01-31T12:00:00Z") }];
  }
  if (code === "invalid_enum_value") return [{ path, message: message.replace(/, received '.*$/s, "") }];
  if (code !== "unrecognized_keys") return [{ path, message }];
  const text = message.includes(keys[0] ?? "") ? "Unrecognized key" : message;
  return keys.slice(0, MAX_FAULTS).map((key) => ({ path: [...path, key], message: text }));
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
  return { faults: issues.map(({ path, message }) => faultAt(location, locate?.(path) ?? path, message)) };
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
    return { faults: [faultAt("header", ["content-type"], "Required")], isUnsupported: true };
  const message = String((error as Error | undefined)?.message);
  const fault = error instanceof Unreadable ? message : THROWN_BY_ZOD.find(([thrown]) => thrown.test(message))?.[1];
  return fault ? { faults: [faultAt(location, [], fault)] } : Promise.reject(error);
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
