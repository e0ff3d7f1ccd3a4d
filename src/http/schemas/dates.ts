const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/i;

/** Reads a day, or a time with its offset. */
export function toDate(text: string): Date | undefined {
  const day = DATE_TIME.exec(text)?.[1];
  // `Date` turns 31 February into a day in March.
  return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : undefined;
}
