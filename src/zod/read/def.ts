// The parts of Zod 4's definitions that we read, and how its releases differ. Zod 3's are translated into the same shape.
import type { Finding } from "../../support/diagnostics.js";

/** What a check is given. It adds to `issues`. */
export interface Payload {
  value: unknown;
  issues: unknown[];
}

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
  /** What `.trim()` and its kin do to the value. */
  tx?: unknown;
  /** Says whether the check runs. */
  when?(payload: Payload): unknown;
  /** Set by the Zod 3 adapter: the check as Zod 3 has it. */
  zod3?: object;
}

export interface CheckHolder {
  _zod: { def: Check; check?(payload: Payload): unknown; constr?: new (def: Check) => CheckHolder };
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
  /** Set on a discriminated union that tries every member when the tag picks none. */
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
  /** A getter, which may run a function of the user's. */
  readonly defaultValue?: unknown;
  /** Set by the Zod 3 adapter: the function behind that getter. */
  defaultSource?: unknown;
  catchValue?: (context?: object) => unknown;
  /** What a node of our own making leaves out. */
  loss?: Finding;
  /** Set on a node of our own making, for a value that another schema marks so. */
  isWriteOnly?: boolean;
  /** Set on a union of our own making, whose members are server-sent events as they are sent. */
  isOfEvents?: boolean;
}

/** The values of a TypeScript enum. A numeric one also maps each number back to its name. */
export function enumValues(entries: Record<string, unknown>): unknown[] {
  const numbers = new Set(
    Object.values(entries).flatMap((value) => (typeof value === "number" ? [String(value)] : [])),
  );
  return [...new Set(Object.entries(entries).flatMap(([key, value]) => (numbers.has(key) ? [] : [value])))];
}

/** What a default or a `.catch()` puts in. */
export interface Fallback {
  value?: unknown;
  /** Gives the value again. */
  read?(): unknown;
  /** A function that throws, or that is not run, makes it. */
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

/** Where Zod's releases judge the same schema differently. `minor` is Zod 4's, and -1 for Zod 3. */
const rulesOf = (minor: number) => ({
  /** A key may be absent wherever its schema accepts `undefined`. */
  absentIsUndefined: minor < 4,
  /** An intersection rejects an unknown key only if every member does. */
  sharesKeys: minor >= 3,
  /** The same holds for a key that a record's key schema rejects. */
  sharesRecordKeys: minor >= 5,
  /** A record's keys are tried as numbers. */
  numericKeys: minor >= 3,
  /** A default is still filled in under `.optional()` or `.partial()`. */
  keepsDefaults: minor >= 0,
  /** A tuple may end before its optional items. */
  shortTuples: minor >= 0,
  /** A discriminated union picks the member whose tag has a default when the tag is absent. */
  defaultTags: minor >= 5,
  /** A date-time may go without its seconds, which RFC 3339 does not allow. */
  optionalSeconds: minor < 5,
  /** An object checks its fields whose keys are symbols. */
  symbolKeys: minor >= 5,
  /** A recursive schema parses each object once, however many members of a union lead to it. */
  remembersObjects: minor >= 5,
  /** A field named `__proto__` is not checked. */
  skipsProto: minor >= 5,
});

export type Rules = ReturnType<typeof rulesOf>;

export const ZOD3_RULES: Rules = rulesOf(-1);

const ZOD4_RULES = [0, 1, 2, 3, 4, 5].map(rulesOf);

export const zod4Rules = (minor: number): Rules => ZOD4_RULES[Math.min(minor, ZOD4_RULES.length - 1)] as Rules;
