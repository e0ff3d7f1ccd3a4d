// Detects default values that depend on the current time or on random numbers.

/**
 * Calls `read`, and returns its result and whether it read the current time or `Math.random` along the way.
 *
 * Zod does not reveal whether a default is a constant or a function. Reading the default twice is not enough, since
 * today's date or a random boolean can be equal both times. So the globals `Date` and `Math` are replaced with
 * recording proxies until this synchronous call ends.
 */
export function watchingClock(read: () => unknown): [unknown, boolean] {
  const { Date: RealDate, Math: RealMath } = globalThis;
  let wasRead = false;
  const watch = <T extends object>(target: T, key: string): T =>
    new Proxy(target, {
      get(_, property) {
        wasRead ||= property === key;
        return Reflect.get(target, property);
      },
      apply(_, self, values) {
        wasRead = true;
        return Reflect.apply(target as typeof Date, self, values);
      },
      construct(_, values, newTarget) {
        wasRead ||= values.length === 0;
        return Reflect.construct(target as typeof Date, values, newTarget);
      },
    });
  Reflect.set(globalThis, "Date", watch(RealDate, "now"));
  Reflect.set(globalThis, "Math", watch(RealMath, "random"));
  try {
    return [read(), wasRead];
  } finally {
    Reflect.set(globalThis, "Date", RealDate);
    Reflect.set(globalThis, "Math", RealMath);
  }
}

/**
 * Whether the text contains an ISO date or a Unix timestamp between the start of this process and now. This detects
 * defaults such as `.default(new Date())` and `.default(Date.now)`, where `watchingClock` cannot see the clock being
 * read.
 */
export function holdsRecentTime(text: string): boolean {
  const times = text.match(/\d{4}-\d\d-\d\dT[\d:.]+Z|\b\d{10}(?:\d{3})?\b/g);
  if (!times) return false;
  const now = Date.now();
  const start = Math.min(globalThis.performance?.timeOrigin ?? now, now) - 1000;
  return times.some((time) => {
    const moment = time.includes("T") ? Date.parse(time) : Number(time.padEnd(13, "0"));
    return moment >= start && moment <= now + 1000;
  });
}
