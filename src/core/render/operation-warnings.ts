import { warning } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { findDuplicate } from "../collect/parameters.js";
import type { Store } from "../collect/store.js";
import type { RenderPlace } from "./converter.js";

const isNameless = (parameter: unknown): boolean =>
  isDict(parameter) && parameter.name === undefined && parameter.$ref === undefined;

/** The faults of an operation or path item that its call could not refuse, most because a name stood in the way. */
export function warnOfOperation({ parameters, responses }: Dict, store: Store, place: RenderPlace): void {
  if (Array.isArray(parameters)) {
    if (parameters.some(isNameless)) {
      place.report(
        warning("bad-parameter", "A parameter has no name, and its schema names no Zod object. Add a name."),
      );
    }
    const duplicate = findDuplicate(parameters, store);
    if (duplicate) place.report(warning("bad-parameter", `The parameter ${duplicate} is listed twice. Remove one.`));
  }
  if (store.release >= 3 || !isDict(responses)) return;
  for (const status of Object.keys(responses).filter((key) => /^\dXX$/i.test(key))) {
    const message = `OpenAPI 2.0 has no status ranges such as "${status}". List each status, or use "default".`;
    place.report(warning("status-range", message));
  }
}
