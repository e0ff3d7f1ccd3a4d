// Types for the parts of Zod 4's definitions that this library reads, and a table of the differences between Zod's
// releases. zod3.ts translates Zod 3's definitions into the same types.
import type { Finding } from "../../support/diagnostics.js";

/** The argument of a Zod check. A check that fails adds an entry to `issues`. */
export interface Payload {
  value: unknown;
  issues: unknown[];
}

export interface Check {
  check: string;
  format?: string;
  pattern?: RegExp;
  /** The validation function of a custom format from `z.stringFormat`. */
  fn?: unknown;
  /** Marks a pattern as built into Zod 3, and not written by the user. */
  isBuiltIn?: boolean;
  value?: unknown;
  inclusive?: boolean;
  minimum?: number;
  maximum?: number;
  length?: number;
  size?: number;
  mime?: string[];
  prefix?: string;
  suffix?: string;
  includes?: string;
  position?: number;
  local?: boolean;
  offset?: boolean;
  precision?: number | null;
  protocol?: RegExp;
  /** The function of a check that changes the value, such as `.trim()` or `.toLowerCase()`. */
  tx?: unknown;
  /** A condition. The check is skipped if this function returns false. */
  when?(payload: Payload): unknown;
  /** The original Zod 3 check, if this check was translated from one. */
  zod3?: object;
}

export interface CheckHolder {
  _zod: { def: Check; check?(payload: Payload): unknown; constr?: new (def: Check) => CheckHolder };
}

/** A schema's definition. A property that refers to another schema holds either a Zod schema or a `Node`. */
export interface Def {
  type: string;
  /** Set when the schema is a check as well, as `z.email()` and `z.int()` are. */
  check?: string;
  checks?: readonly CheckHolder[];
  coerce?: boolean;
  innerType?: unknown;
  element?: unknown;
  getter?: () => unknown;
  shape?: Record<string, unknown>;
  catchall?: unknown;
  options?: readonly unknown[];
  discriminator?: string;
  /** False for an exclusive union, in which a value must match exactly one member. */
  inclusive?: boolean;
  /** True for a discriminated union that tries every member when the discriminator matches none. */
  unionFallback?: boolean;
  left?: unknown;
  right?: unknown;
  items?: readonly unknown[];
  rest?: unknown;
  keyType?: unknown;
  valueType?: unknown;
  mode?: string;
  partial?: boolean;
  in?: unknown;
  out?: unknown;
  transform?: { length: number };
  reverseTransform?: unknown;
  values?: readonly unknown[];
  entries?: Record<string, unknown>;
  /** The default value. This property is a getter, so reading it may call a function of the user's. */
  readonly defaultValue?: unknown;
  /** In a schema translated from Zod 3, the function that produces `defaultValue`. */
  defaultSource?: unknown;
  catchValue?: (context?: object) => unknown;
  /**
   * A diagnostic to report when this schema is converted, which says what the document omits. Only a schema that this
   * library creates has this property.
   */
  loss?: Finding;
  /**
   * True if another schema for the same value, such as the other member of an intersection, marks that value as
   * `writeOnly`. Only a schema that this library creates has this property.
   */
  isWriteOnly?: boolean;
  /** True for a union that this library has created to describe server-sent events as a client receives them. */
  isOfEvents?: boolean;
}

/** Returns the values of a TypeScript enum, without the reverse entries (number to name) that a numeric enum has. */
export function enumValues(entries: Record<string, unknown>): unknown[] {
  const numbers = new Set(
    Object.values(entries).flatMap((value) => (typeof value === "number" ? [String(value)] : [])),
  );
  return [...new Set(Object.entries(entries).flatMap(([key, value]) => (numbers.has(key) ? [] : [value])))];
}

/** The value that `.default()` or `.catch()` supplies. */
export interface Fallback {
  value?: unknown;
  /** Computes the value again. A default that is a function may return a different value each time. */
  read?(): unknown;
  /** True if the value is unknown, because its function threw, or is a `.catch()` callback that we never call. */
  isUnknown?: boolean;
}

export interface Internals {
  def: Def;
  version?: { minor: number; patch: number };
  traits?: ReadonlySet<string>;
  parent?: Zod4Schema;
  bag?: Record<string, unknown>;
  values?: ReadonlySet<unknown>;
  pattern?: RegExp;
}

export interface Zod4Schema {
  _zod: Internals;
}

/** The behaviours that differ between Zod's releases. `minor` is the minor version of Zod 4, or -1 for Zod 3. */
const rulesOf = (minor: number) => ({
  /** True if an object's key may be absent whenever its schema accepts `undefined`. */
  absentIsUndefined: minor < 4,
  /** True if an intersection rejects an unknown key only when every member rejects that key. */
  sharesKeys: minor >= 3,
  /** True if an intersection rejects a key that fails a record's key schema only when every member rejects it. */
  sharesRecordKeys: minor >= 5,
  /** True if a record also tries each key as a number, so that a numeric key schema can match. */
  numericKeys: minor >= 3,
  /** True if a default is still filled in under `.optional()` or `.partial()`. */
  keepsDefaults: minor >= 0,
  /** True if an array may omit the optional items at the end of a tuple. */
  shortTuples: minor >= 0,
  /**
   * True if a discriminated union accepts an input without the discriminator property, by picking the member that has a
   * default for that property.
   */
  defaultTags: minor >= 5,
  /** True if a date-time without seconds is accepted, although RFC 3339 does not allow it. */
  optionalSeconds: minor < 5,
  /** True if an object also validates the fields whose keys are symbols. */
  symbolKeys: minor >= 5,
  /** True if a recursive schema parses each object once, however many members of a union lead to that object. */
  remembersObjects: minor >= 5,
  /** True if an object skips the validation of a field named `__proto__`. */
  skipsProto: minor >= 5,
});

export type Rules = ReturnType<typeof rulesOf>;

export const ZOD3_RULES: Rules = rulesOf(-1);

const ZOD4_RULES = [0, 1, 2, 3, 4, 5].map(rulesOf);

export const zod4Rules = (minor: number): Rules => ZOD4_RULES[Math.min(minor, ZOD4_RULES.length - 1)] as Rules;
