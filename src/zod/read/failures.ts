// Reading a schema runs its getters, and may meet a limit.

import { APISpecError, messageOf } from "../../support/errors.js";
import { describePath, type Path } from "../../support/pointer.js";

/** Runs something that reads into a schema, and adds the place to whatever goes wrong. */
export function readingAt<T>(path: Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const overflowed = error instanceof RangeError && /call stack/i.test(error.message);
    const problem = overflowed
      ? "it is nested too deeply, or contains itself with no object or array in between. Name an inner schema"
      : messageOf(error);
    throw new APISpecError(`${describePath(path)}: this Zod schema cannot be read: ${problem}.`, { cause: error });
  }
}

/** Reads into a schema whose getters may name what is only defined later. The render reports what still fails. */
export function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
