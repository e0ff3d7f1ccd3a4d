// The parameters that a path's template calls for.
import type { APISpec } from "../../core/spec.js";
import { toPattern } from "../../openapi/pattern.js";
import { type Finding, info } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { compiles } from "../../support/regex.js";
import { type Entry, operationAt } from "../path-table.js";
import type { Variable } from "../steps.js";
import type { Template } from "../template.js";

export interface Written {
  /** As it stands in the list. */
  given: unknown;
  /** With no name, it stands for the fields of a Zod object. */
  parameter: Dict;
}

export function pathParametersIn(list: unknown, spec: APISpec): Written[] {
  return (Array.isArray(list) ? list : []).flatMap((given) => {
    const parameter = spec.components.follow("parameter", given);
    return isDict(parameter) && parameter.in === "path" ? [{ given, parameter }] : [];
  });
}

export function declares(written: readonly Written[], name: string): boolean {
  return written.some(({ parameter }) => (parameter.name ?? name) === name);
}

export function patternOf({ constraint }: Variable): string | undefined {
  if (!constraint) return undefined;
  const source = constraint.replace(/^\^|(?<!\\)\$$/g, "");
  const whole = source.includes("|") ? `^(?:${source})$` : `^${source}$`;
  return compiles(whole, "") ? toPattern(new RegExp(whole)) : undefined;
}

/** A parameter that nothing describes is text. */
export function plainParameter(name: string, variable: Variable, spec: APISpec): Dict {
  const schema = { type: "string", pattern: patternOf(variable) };
  return { name, in: "path", required: true, ...(spec.openapiVersion.major < 3 ? schema : { schema }) };
}

/** Plain parameters for the variables that neither the path item nor this method's operation describes. */
export function missingParameters({ variables }: Template, entry: Entry, method: string, spec: APISpec): Dict[] {
  const lists = [entry.given, entry.found, operationAt(entry, method)].map((owner) => owner?.parameters);
  const written = lists.flatMap((list) => pathParametersIn(list, spec));
  return variables.flatMap((variable, index) => {
    const name = entry.names[index] as string;
    return declares(written, name) ? [] : [plainParameter(name, variable, spec)];
  });
}

export function wildcardNote(name: string): Finding {
  return info(
    "wildcard",
    `{${name}} is a wildcard. It also takes slashes, which an OpenAPI path parameter cannot hold.`,
  );
}
