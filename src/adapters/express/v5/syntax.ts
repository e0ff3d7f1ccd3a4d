// The paths of Express 5: `/pets{/:id}`, `/files/*path`, `/:"pet-id"`, `/pets\:search`.
import { joinPaths, type Path } from "../../../discovery/steps.js";

const TOKEN =
  /([:*])(?:([$_\p{ID_Start}][$\u200c-\u200d\p{ID_Continue}]*)|"((?:\\.|[^"\\])*)")|[{}]|(?:\\.|[^\\:*{}])+/gsu;

const unescaped = (text: string): string => text.replace(/\\(.)/gs, "$1");

export function parseExpress5(written: string): Path[] {
  const outer: Path[][] = [];
  let paths: Path[] = [[]];
  for (const [token, sign, name, quoted = ""] of written.matchAll(TOKEN)) {
    if (token === "{") {
      outer.push(paths);
      paths = [[]];
    } else if (token === "}") {
      paths = joinPaths(outer.pop() ?? [], [...paths, []]);
    } else {
      const piece = sign ? { name: name ?? unescaped(quoted), isWildcard: sign === "*" } : unescaped(token);
      paths = paths.map((path) => [...path, piece]);
    }
  }
  return paths;
}
