// Puts the path that a router is mounted at before the paths inside it.
import { joinPaths, type Path, type Place } from "../../discovery/steps.js";
import { templateOf } from "../../discovery/template.js";

export const ROOT: Place = { label: "", paths: [[]] };

export function join(prefix: Place, own: Place): Place {
  const paths = own.paths.flatMap((path) => {
    // A router's "/" is its prefix itself.
    const isRoot = path.length === 0 || (path.length === 1 && path[0] === "/");
    return isRoot ? prefix.paths : joinPaths(openEnded(prefix.paths), [path]);
  });
  const label = prefix.label && own.label === "/" ? prefix.label : prefix.label + own.label;
  return { label, paths, obstacle: prefix.obstacle ?? own.obstacle };
}

/** Nothing can follow the `/a` of `/a/:b?`, since Express would take it for `b`. */
function openEnded(paths: readonly Path[]): readonly Path[] {
  if (paths.length < 2) return paths;
  const greedy = paths.map(templateOf).filter(({ variables }) => !variables.at(-1)?.constraint);
  const shapes = new Set(greedy.map(({ shape }) => shape));
  return paths.filter((path) => !shapes.has(templateOf([...path, "/", { name: "" }]).shape));
}

/** The prefix as a router without `mergeParams` has it. */
export function unmerged(prefix: Place): Place {
  const withheld = "Use express.Router({ mergeParams: true }) at each level";
  const paths = prefix.paths.map((path) =>
    path.map((piece) => (typeof piece === "string" ? piece : { ...piece, withheld })),
  );
  return { ...prefix, paths };
}
