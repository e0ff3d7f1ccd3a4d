// Describes why a response does not fit its schema, and builds the error that the app's error handler gets for it.
import { APISpecError } from "../../support/errors.js";
import { describePath, type Path, toPointer } from "../../support/pointer.js";

/**
 * Where and why a value does not fit its schema. It never holds the value, since an error's message may reach the
 * client.
 */
export class ResponseMismatch {
  readonly problem: string;
  readonly path: Path;
  /** The path for the error's message. A key that the schema does not name is the user's data, so it is shown as `*`. */
  readonly shownPath: Path;

  constructor(problem: string, path: Path = [], shownPath: Path = path) {
    this.problem = problem;
    this.path = path;
    this.shownPath = shownPath;
  }

  /** Returns this mismatch with `key` in front of its path, as the enclosing object or list reports it. */
  at(key: string | number, isNamed = true): ResponseMismatch {
    return new ResponseMismatch(this.problem, [key, ...this.path], [isNamed ? key : "*", ...this.shownPath]);
  }
}

type Part = "status" | "header" | "body";

/** The error for a response that cannot be sent. Its `pointer` is a JSON Pointer into the part that `in` names. */
export function invalidResponse(message: string, part: Part, path: Path = []): APISpecError {
  return Object.assign(new APISpecError(message), { code: "ERR_INVALID_RESPONSE", in: part, pointer: toPointer(path) });
}

/** Returns `result`, or throws if it is a `ResponseMismatch`. */
export function orFail<T>(status: number, part: "header" | "body", result: T | ResponseMismatch): T {
  if (!(result instanceof ResponseMismatch)) return result;
  const place = describePath([part === "header" ? "headers" : part, ...result.shownPath]);
  throw invalidResponse(
    `The ${status} response does not fit its schema: ${place} ${result.problem}.`,
    part,
    result.path,
  );
}
