// A router's path as OpenAPI writes it.
import { type Path, type Variable, variablesOf } from "./steps.js";

export interface Template {
  /** `/pets/{id}` */
  text: string;
  /** `/pets/{}`. To OpenAPI, two paths with one shape are the same path. */
  shape: string;
  variables: Variable[];
  /** What the text calls each variable. */
  names: string[];
}

export function templateOf(path: Path): Template {
  const variables = variablesOf(path);
  const names = namesOf(variables);
  let text = "";
  let shape = "";
  let index = 0;
  for (const piece of path) {
    const plain = typeof piece === "string" ? piece.replace(/[{}?#\s]/g, encodeURIComponent) : undefined;
    text += plain ?? `{${names[index++]}}`;
    shape += plain ?? "{}";
  }
  return { text: text || "/", shape: shape || "/", variables, names };
}

/** A name stands once in a template. Of namesakes, the one whose value the handler is given keeps it. */
function namesOf(variables: readonly Variable[]): string[] {
  const wanted = variables.map(({ name }) => (/^(?:\*|\d*)$/.test(name) ? "wildcard" : name.replace(/[{}/]/g, "_")));
  const taken = new Set(wanted);
  if (taken.size === wanted.length) return wanted;
  return wanted.map((name, index) => {
    const given = indexOfValue(variables, (variables[index] as Variable).name);
    return index === (given < 0 || name === "wildcard" ? wanted.indexOf(name) : given) ? name : unusedName(name, taken);
  });
}

/** Which variable gives a handler its value of this name, or -1. */
export function indexOfValue(variables: readonly Variable[], name: string): number {
  return variables.findLastIndex((variable) => variable.name === name && !variable.withheld);
}

/** The name with the first number that makes it new. It is added to `taken`. */
export function unusedName(name: string, taken: Set<unknown>): string {
  let number = 2;
  while (taken.has(`${name}${number}`)) number++;
  taken.add(`${name}${number}`);
  return `${name}${number}`;
}
