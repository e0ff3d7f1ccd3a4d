// The paths of Hono: `/pets/:id?`, `/pets/:id{[0-9]+}`, `/files/*`. A parameter is always a whole segment.
import { constrained, type Path, variablesOf } from "../../discovery/steps.js";

// A constraint can hold slashes, and braces of its own.
const SEGMENT = /\/(?::([^/{}]+?)(?:\{(.+?)\})?(\?)?(?=\/|$)|([^/]*))/g;

/** Gives nothing for a path that Hono's routers do not agree on. */
export function parseHono(written: string): Path[] | undefined {
  const shorter: Path[] = [];
  let path: Path = [];
  for (const { 0: segment, 1: name, 2: constraint, 3: optional, 4: text = "", index } of written.matchAll(SEGMENT)) {
    const isLast = index + segment.length === written.length;
    // A question mark only counts in a path that ends with one.
    if (optional && written.endsWith("?")) shorter.unshift(path);
    if (name) {
      const withheld = variablesOf(path).some((earlier) => earlier.name === name) ? "Rename it" : undefined;
      path = [...path, "/", { ...constrained(name, constraint), withheld }];
    } else if (text === "*" || (isLast && text.endsWith("*"))) {
      path = [...path, segment.slice(0, -1), { name: "*", isWildcard: isLast, withheld: "Name it, as in :path{.+}" }];
    } else if (/^:|\*/.test(text)) return undefined;
    else path = [...path, segment];
  }
  return [path, ...shorter];
}
