// Gives the operation of a `route()` one parameter for each variable of its path.

import type { Describing } from "../../http/mark.js";
import { info } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import { isZodSchema, type Node } from "../../zod/read/node.js";
import { unwrap } from "../../zod/read/unwrap.js";
import type { Documented } from "../choice.js";
import type { Entry } from "../path-table.js";
import type { Variable } from "../steps.js";
import { indexOfValue, type Template } from "../template.js";
import { fieldsIn, isOfRoute, mismatchOf } from "./fields.js";
import { declares, pathParametersIn, patternOf, plainParameter, type Written } from "./variables.js";

/** Does `params` describe the variables just as the path has them, one field for each? */
function isExact(fields: ReadonlyMap<string, Node>, { variables, names }: Template, entry: Entry): boolean {
  return (
    fields.size === variables.length &&
    variables.every(({ name, constraint, withheld }, index) => {
      return fields.has(name) && !constraint && !withheld && name === names[index] && name === entry.names[index];
    })
  );
}

/** `listed` are the route's other parameters, and those of the path that the user wrote out. */
export function withPathParameters(
  listed: readonly unknown[],
  stop: Documented,
  entry: Entry,
  document: Describing,
): readonly unknown[] {
  const { params } = stop.route;
  const written = pathParametersIn(listed, document.spec);
  if (written.length === 0) {
    if (!params && stop.template.variables.length === 0) return listed;
    const fields = params && fieldsIn(document.reader.read(params));
    if (fields?.size && isExact(fields, stop.template, entry)) return [{ in: "path", schema: params }, ...listed];
  }
  return oneByOne(listed, written, stop, entry, document);
}

/** A variable is described by what is written in `parameters`, else by `params`, else by the path item, or is text. */
function oneByOne(
  listed: readonly unknown[],
  written: Written[],
  stop: Documented,
  entry: Entry,
  { spec, reader, report }: Describing,
): readonly unknown[] {
  const { variables, names } = stop.template;
  const groups = written.filter(({ parameter }) => parameter.name === undefined && isZodSchema(parameter.schema));
  const singles = written.filter((each) => !groups.includes(each));
  const objects = [stop.route.params, ...groups.map(({ parameter }) => parameter.schema)];
  const fields = new Map(objects.flatMap((schema) => (schema ? [...fieldsIn(reader.read(schema))] : [])));
  for (const [name, field] of fields) {
    const mismatch = mismatchOf(name, field, stop);
    if (mismatch) report(mismatch);
  }

  // Where it fits as it is, the object is given whole. It then also tells of the rules that no one field carries.
  const indexes = [...fields.keys()].map((name) => indexOfValue(variables, name));
  const fits = (index: number): boolean =>
    index >= 0 && entry.names[index] === variables[index]?.name && !variables[index]?.constraint;
  const isWhole =
    groups.length === 0 && indexes.every(fits) && !singles.some(({ parameter }) => fields.has(`${parameter.name}`));
  const inherited = pathParametersIn(entry.given?.parameters, spec);
  // The name of a Zod object that is registered is taken to cover all that is left.
  inherited.push(...singles.filter(({ parameter }) => parameter.name === undefined));

  const own = variables.flatMap((variable, index): unknown[] => {
    const name = entry.names[index] as string;
    if (name !== names[index]) {
      const message = `"${names[index]}" is shown as "${name}", since OpenAPI allows one spelling of ${entry.text}.`;
      report(info("renamed-parameter", message));
    }
    if (isWhole && indexes.includes(index)) return index === indexes[0] ? [{ in: "path", schema: objects[0] }] : [];
    // Of two variables with one name, a description is for the one that the handler is given.
    const key = [index, -1].includes(indexOfValue(variables, variable.name)) ? variable.name : (names[index] as string);
    const single = singles.find(({ parameter }) => parameter.name === key || parameter.name === names[index]);
    if (single) return [single.parameter.name === name ? single.given : { ...single.parameter, name }];
    const field = fields.get(key);
    if (field?.source) return [fieldParameter(name, field, variable)];
    return declares(inherited, name) ? [] : [plainParameter(name, variable, spec)];
  });

  // One that no path of the route has stays, so that the render warns of it.
  const used = singles.filter(
    ({ parameter }) => isOfRoute(parameter.name, stop) || names.includes(`${parameter.name}`),
  );
  const others = listed.filter((each) => ![...groups, ...used].some(({ given }) => given === each));
  return [...own, ...others];
}

function fieldParameter(name: string, field: Node, variable: Variable): Dict {
  const pattern = unwrap(field, "input").kind === "string" ? patternOf(variable) : undefined;
  return { name, in: "path", schema: field.source, pattern };
}
