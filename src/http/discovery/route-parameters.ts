// Matches the `params` of a `route()` with the variables of its path.
import { info, warning } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { isZodSchema, type Node, type Reader } from "../../zod/read/node.js";
import { unwrap } from "../../zod/read/unwrap.js";
import type { Describing } from "../mark.js";
import type { Documented } from "./choice.js";
import { nameOf } from "./endpoints.js";
import { declares, pathParametersIn, patternOf, plainParameter } from "./path-parameters.js";
import type { Entry } from "./path-table.js";
import { variablesOf } from "./steps.js";
import { indexOfValue } from "./template.js";

/** The fields of a Zod object, by the names that they have in a path. */
function fieldsIn(schema: unknown, reader: Reader): Map<string, Node> {
  const named = new Map<string, Node>();
  for (const [key, field] of (isZodSchema(schema) && fieldsOf(reader.read(schema), "input")?.fields) || []) {
    const { param } = metaThrough(field);
    named.set(isDict(param) && typeof param.name === "string" ? param.name : key, field);
  }
  return named;
}

/** The operation with a parameter for each variable of the path, before its others. */
export function withPathParameters(
  operation: Dict,
  stop: Documented,
  entry: Entry,
  document: Describing,
  reader: Reader,
): Dict {
  const { spec } = document;
  const { parameters: listed, requestBody, responses, ...rest } = operation;
  const { variables, names } = stop.template;
  const written = pathParametersIn(listed, spec);
  const groups = written.filter(({ parameter }) => parameter.name === undefined && isZodSchema(parameter.schema));
  const schemas = [stop.route.params, ...groups.map(({ parameter }) => parameter.schema)];
  const fields = new Map(schemas.flatMap((schema) => [...fieldsIn(schema, reader)]));
  const single = written.filter((each) => !groups.includes(each));
  const inherited = pathParametersIn(entry.given?.parameters, spec);
  checkFields(fields, stop, document);

  const own = variables.flatMap((variable, index): unknown[] => {
    const name = entry.names[index] as string;
    if (name !== names[index]) {
      const message = `"${names[index]}" is shown as "${name}", since OpenAPI allows one spelling of ${entry.text}.`;
      document.report(info("renamed-parameter", message));
    }
    const valueIndex = indexOfValue(variables, variable.name);
    const key = valueIndex < 0 || valueIndex === index ? variable.name : undefined;
    const hand = single.find(({ parameter }) => parameter.name === key || parameter.name === names[index]);
    if (hand) return [hand.parameter.name === name ? hand.given : { ...hand.parameter, name }];
    const field = key === undefined ? undefined : fields.get(key);
    if (field?.source) {
      const pattern = unwrap(field, "input").kind === "string" ? patternOf(variable) : undefined;
      return [{ name, in: "path", schema: field.source, pattern }];
    }
    const isCovered = declares(inherited, name) || single.some(({ parameter }) => parameter.name === undefined);
    return isCovered ? [] : [plainParameter(name, variable, spec)];
  });

  // Given whole, the object also tells of its rules that no single field carries.
  const keys = [...fields.keys()];
  const isWhole =
    written.length === 0 &&
    keys.length > 0 &&
    keys.length === variables.length &&
    variables.every(
      ({ name, constraint }, index) => !constraint && name === keys[index] && name === entry.names[index],
    );
  // One that the user wrote and no path has stays, for the core to warn of.
  const known = new Set(stop.step.place.paths.flatMap(variablesOf).map(({ name }) => name));
  const placed = [
    ...groups,
    ...single.filter(({ parameter }) => [...known, ...names].includes(parameter.name as string)),
  ];
  const others = ((listed ?? []) as Dict[]).filter((each) => !placed.some(({ given }) => given === each));
  const parameters = [...(isWhole ? [{ in: "path", schema: stop.route.params }] : own), ...others];
  return { ...rest, parameters: parameters.length > 0 ? parameters : undefined, requestBody, responses };
}

function checkFields(fields: Map<string, Node>, { step, template }: Documented, { report }: Describing): void {
  for (const [name, field] of fields) {
    if (indexOfValue(template.variables, name) >= 0) continue;
    const withheld = template.variables.find((variable) => variable.name === name)?.withheld;
    const isElsewhere = step.place.paths.some((path) => variablesOf(path).some((variable) => variable.name === name));
    if (isElsewhere && !withheld && isOptional(field, "input")) continue;
    const problem = withheld
      ? `the router does not hand that value over. ${withheld}`
      : isElsewhere
        ? `${template.text} lacks it, so each request there fails. Make the field optional`
        : "the path has no such parameter. Rename or remove one";
    report(warning("params-mismatch", `${nameOf(step)} has "${name}" in its params, but ${problem}.`));
  }
}
