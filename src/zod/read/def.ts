// The parts of Zod 4's definitions that we read. Zod 3's are translated into the same shape.
import type { Finding } from "../../support/diagnostics.js";

export interface Check {
  check: string;
  format?: string;
  pattern?: RegExp;
  /** Set on a format that `z.stringFormat` made. */
  fn?: unknown;
  /** Set by the Zod 3 adapter on a pattern that is Zod's own. */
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
}

export interface CheckHolder {
  _zod: { def: Check; check?(payload: { value: unknown; issues: unknown[] }): unknown };
}

/** Where a definition holds a schema, it holds a Zod schema or a `Node`. */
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
  /** False for a union that exactly one member must match. */
  inclusive?: boolean;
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
  /** A getter, which may run a function of the user's. */
  readonly defaultValue?: unknown;
  /** What a node of our own making leaves out. */
  loss?: Finding;
}

/** The values of a TypeScript enum. A numeric one also maps each number back to its name. */
export function enumValues(entries: Record<string, unknown>): unknown[] {
  const numbers = new Set(
    Object.values(entries).flatMap((value) => (typeof value === "number" ? [String(value)] : [])),
  );
  return [...new Set(Object.entries(entries).flatMap(([key, value]) => (numbers.has(key) ? [] : [value])))];
}

export interface Internals {
  def: Def;
  version?: { minor: number };
  traits?: ReadonlySet<string>;
  parent?: Zod4Schema;
  bag?: Record<string, unknown>;
  values?: ReadonlySet<unknown>;
  pattern?: RegExp;
}

export interface Zod4Schema {
  _zod: Internals;
}

/** Where Zod's releases judge the same schema differently. */
export interface Rules {
  /** A key may be absent wherever its schema accepts `undefined`. */
  absentIsUndefined: boolean;
  /** An intersection rejects an unknown key only if every member does. */
  sharesKeys: boolean;
  /** The same holds for a key that a record's key schema rejects. */
  sharesRecordKeys: boolean;
  /** A record's keys are tried as numbers. */
  numericKeys: boolean;
  /** A default is still filled in under `.optional()` or `.partial()`. */
  keepsDefaults: boolean;
  /** A tuple may end before its optional items. */
  shortTuples: boolean;
  /** A discriminated union picks the member whose tag has a default when the tag is absent. */
  defaultTags: boolean;
  /** A date-time may go without its seconds, which RFC 3339 does not allow. */
  optionalSeconds: boolean;
}

function rulesOf(minor: number): Rules {
  return {
    absentIsUndefined: minor < 4,
    sharesKeys: minor >= 3,
    sharesRecordKeys: minor >= 5,
    numericKeys: minor >= 3,
    keepsDefaults: minor >= 0,
    shortTuples: minor >= 0,
    defaultTags: minor >= 5,
    optionalSeconds: minor < 5,
  };
}

export const ZOD3_RULES = rulesOf(-1);

const ZOD4_RULES = [0, 1, 2, 3, 4, 5].map(rulesOf);

export function zod4Rules(minor: number): Rules {
  return ZOD4_RULES[Math.min(minor, ZOD4_RULES.length - 1)] as Rules;
}
