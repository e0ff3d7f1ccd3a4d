import { ANY_LOCATION } from "../openapi/keywords.js";
import { METHODS } from "../openapi/structure.js";
import { type Dict, isObject } from "../support/dict.js";
import type { ValidationIssue } from "../support/errors.js";
import { localPath, type Path, toPointer, valueAt } from "../support/pointer.js";

/** Follows local references to an object. Gives nothing for one that is remote, dangling or circular. */
export function dereference(document: Dict, start: unknown): Dict | undefined {
  const seen = new Set<unknown>();
  let value = start;
  while (isObject(value) && typeof value.$ref === "string" && !seen.has(value)) {
    seen.add(value);
    const path = localPath(value.$ref);
    value = path && valueAt(document, path);
  }
  return isObject(value) && !seen.has(value) ? value : undefined;
}

/** Checks that each `{name}` in a path is a path parameter of each operation, and the other way round. */
export function checkPathTemplates(document: Dict): ValidationIssue[] {
  const paths = isObject(document.paths) ? Object.entries(document.paths) : [];
  return paths.flatMap(([template, item]) =>
    template.startsWith("/") && isObject(item) ? checkPath(document, template, item) : [],
  );
}

function checkPath(document: Dict, template: string, written: Dict): ValidationIssue[] {
  const issues: ValidationIssue[] = [];
  const referred = dereference(document, written);
  const item = { ...referred, ...written };
  const report = (below: Path, message: string): void => {
    // A pointer cannot lead through a reference.
    const path = valueAt(written, below) === undefined ? [] : below;
    issues.push({ pointer: toPointer(["paths", template, ...path]), message });
  };
  const variables = new Set([...template.matchAll(/\{([^{}]*)\}/g)].map((match) => match[1]));

  if (/[{}]/.test(template.replace(/\{[^{}]*\}/g, ""))) {
    return [{ pointer: toPointer(["paths", template]), message: "has a brace without its partner. Write {name}." }];
  }

  /** The names that a list declares. `undefined` among them stands for one that is remote or malformed. */
  const declare = (owner: Dict, at: Path): unknown[] =>
    (Array.isArray(owner.parameters) ? owner.parameters : []).flatMap((each, index) => {
      const parameter = dereference(document, each);
      if (!parameter || !ANY_LOCATION.has(parameter.in)) return [undefined];
      const { name } = parameter;
      if (parameter.in !== "path") return [];
      if (typeof name === "string" && !variables.has(name))
        report([...at, "parameters", index], notInPath(template, name));
      return [name];
    });

  const shared = declare(item, []);
  const additional = isObject(item.additionalOperations) ? Object.keys(item.additionalOperations) : [];
  const operations = [...METHODS.map((method) => [method]), ...additional.map((key) => ["additionalOperations", key])]
    .filter((at) => isObject(valueAt(item, at)))
    .map((at) => ({ at, names: [...shared, ...declare(valueAt(item, at) as Dict, at)] }));

  for (const variable of referred ? variables : []) {
    for (const { at, names } of operations) {
      if (names.includes(variable) || names.includes(undefined)) continue;
      report(at, `the path has {${variable}}, but no such path parameter is declared. Add one named "${variable}".`);
    }
  }
  return issues;
}

function notInPath(template: string, name: string): string {
  const problem = `the path parameter "${name}" is not in the path.`;
  const corrected = template.replace(/(?<=[/.-]):(\w+)\??/g, "{$1}");
  return corrected.includes(`{${name}}`)
    ? `${problem} OpenAPI writes {${name}}, not :${name}. Write "${corrected}".`
    : `${problem} Add {${name}} to the path, or remove the parameter.`;
}
