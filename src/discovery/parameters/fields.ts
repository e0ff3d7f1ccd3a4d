// The fields of a route's `params`, and whether the router will give a value for each.

import { type Finding, warning } from "../../support/diagnostics.js";
import { isDict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { nameOf, type Stop } from "../endpoints.js";
import { variablesOf } from "../steps.js";
import { indexOfValue } from "../template.js";

/** The fields of a Zod object, by the names that they have in a path. */
export const fieldsIn = perNode((node): ReadonlyMap<string, Node> => {
  const fields = new Map<string, Node>();
  for (const [key, field] of fieldsOf(node, "input")?.fields ?? []) {
    const { param } = metaThrough(field);
    fields.set(isDict(param) && typeof param.name === "string" ? param.name : key, field);
  }
  return fields;
});

/** Has any of the route's paths this variable? An optional one is missing from some. */
export function isOfRoute(name: unknown, { step }: Stop): boolean {
  return step.place.paths.some((path) => variablesOf(path).some((variable) => variable.name === name));
}

export function mismatchOf(name: string, field: Node, stop: Stop): Finding | undefined {
  const { variables, text } = stop.template;
  if (indexOfValue(variables, name) >= 0) return undefined;
  const but = (problem: string): Finding =>
    warning("params-mismatch", `${nameOf(stop.step)} has "${name}" in its params, but ${problem}.`);
  const withheld = variables.find((variable) => variable.name === name)?.withheld;
  if (withheld) return but(`the router does not hand that value over. ${withheld}`);
  if (!isOfRoute(name, stop)) return but("the path has no such parameter. Rename or remove one");
  if (isOptional(field, "input")) return undefined;
  return but(`${text} lacks it, so each request there fails. Make the field optional`);
}
