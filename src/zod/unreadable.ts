import { APISpecError, messageOf } from "../support/errors.js";
import { describePath, type Path } from "../support/pointer.js";

/** Adds the place to whatever went wrong while a Zod schema was read: a limit, or an exception in a getter. */
export function atPlace(path: Path, error: unknown): APISpecError {
  const overflowed = error instanceof RangeError && /call stack/i.test(error.message);
  const problem = overflowed
    ? "it is nested too deeply, or contains itself with no object or array in between. Name an inner schema"
    : messageOf(error);
  return new APISpecError(`${describePath(path)}: this Zod schema cannot be read: ${problem}.`, { cause: error });
}
