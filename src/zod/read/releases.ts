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
  /** An object checks its fields whose keys are symbols. */
  symbolKeys: boolean;
  /** A field named `__proto__` is not checked. */
  skipsProto: boolean;
  /** Every installed copy keeps its metadata in one registry. */
  sharesRegistry: boolean;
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
    symbolKeys: minor >= 5,
    skipsProto: minor >= 5,
    sharesRegistry: minor >= 2,
  };
}

export const ZOD3_RULES = rulesOf(-1);

const ZOD4_RULES = [0, 1, 2, 3, 4, 5].map(rulesOf);

const NEWEST = ZOD4_RULES.at(-1) as Rules;

export function zod4Rules(minor: number): Rules {
  return minor < ZOD4_RULES.length ? (ZOD4_RULES[minor] as Rules) : NEWEST;
}
