// Tells a value that depends on the moment, or on chance, from a constant.

/**
 * Zod hides whether a default is a constant or a function, and two readings cannot tell today's date, or a coin
 * toss, from a constant. So `Date` and `Math.random` are watched for the length of this one synchronous call.
 */
export function watchingClock(read: () => unknown): [unknown, boolean] {
  const { Date: RealDate, Math: RealMath } = globalThis;
  let asked = false;
  const watch = <T extends object>(target: T, key: string): T =>
    new Proxy(target, {
      get(_, property) {
        asked ||= property === key;
        return Reflect.get(target, property);
      },
      apply(_, self, values) {
        asked = true;
        return Reflect.apply(target as typeof Date, self, values);
      },
      construct(_, values, newTarget) {
        asked ||= values.length === 0;
        return Reflect.construct(target as typeof Date, values, newTarget);
      },
    });
  Reflect.set(globalThis, "Date", watch(RealDate, "now"));
  Reflect.set(globalThis, "Math", watch(RealMath, "random"));
  try {
    return [read(), asked];
  } finally {
    Reflect.set(globalThis, "Date", RealDate);
    Reflect.set(globalThis, "Math", RealMath);
  }
}

/** Catches a clock that was read out of sight, as in `.default(new Date())` and `.default(Date.now)`. */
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
