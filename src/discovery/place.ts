import { warning } from "../support/diagnostics.js";
import type { Path, Place } from "./steps.js";

/** The place of a path as the user wrote it, from what its router's syntax makes of it. */
export function placeOf(label: string, paths: readonly Path[] | undefined): Place {
  const rooted = paths?.map(withRoot).filter((path) => path !== undefined) ?? [];
  if (rooted.length > 0) return { label, paths: rooted };
  const problem = paths
    ? "does not start with a slash, so no request reaches it. Add one"
    : "is a pattern that no OpenAPI path can spell. Write it with parameters, or set `hidden: true`";
  return { label, paths: [], obstacle: warning("unwritable-path", `The path ${label} ${problem}.`) };
}

function withRoot(path: Path): Path | undefined {
  const [first = "/"] = path;
  if (typeof first === "string") return first.startsWith("/") ? path : undefined;
  return first.isWildcard ? ["/", ...path] : undefined;
}
