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
