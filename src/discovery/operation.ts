import { longForm, mediaOf, schemaOfParameter } from "../http/definition.js";
import type { Route } from "../http/route.js";
import { info, warning } from "../support/diagnostics.js";
import { type Dict, extend, isExtension } from "../support/dict.js";
import { examplesByField } from "../zod/examples/place.js";
import { isOptional } from "../zod/read/absence.js";
import { whySlow } from "../zod/read/cost.js";
import { fieldsOf } from "../zod/read/fields.js";
import { metaThrough } from "../zod/read/meta.js";
import type { Node } from "../zod/read/node.js";
import { isZodSchema } from "../zod/read/node.js";
import { peek } from "../zod/read/unwrap.js";
import type { OperationContext } from "./context.js";
import { withErrorResponses } from "./errors.js";
import { securityOf } from "./security.js";

/**
 * Builds a route's Operation Object. The route's own `params` are left out, because they depend on the path at which
 * the route is mounted. `withPathParameters` adds them.
 */
export function operationOf(route: Route, context: OperationContext): Dict {
  const { definition, fields, auth, short, written, requestBody } = route.declared;
  reportUnchecked(route, context);
  reportSlow(route, context);
  const inPath = short.filter((each) => each.in === "path").slice(0, -1);
  const all = [
    ...inPath,
    ...withoutDuplicateParameters(
      short.filter((each) => each.in !== "path"),
      context,
    ),
    ...written,
  ];
  const parameters = context.spec.openapiVersion.major === 2 ? withCookieHeader(all, context) : all;
  const operation = extend(fields, { parameters, requestBody, responses: withErrorResponses(route, context) });
  if (auth) operation.security = securityOf(auth, fields.security, context);
  else if (definition.auth === false) operation.security ??= [];
  return operation;
}

/**
 * Keeps one copy of each parameter that both a route and its route group declare. A request is validated against both
 * schemas, but the document shows only the route's schema.
 */
function withoutDuplicateParameters(objects: Dict[], { reader, report }: OperationContext): Dict[] {
  if (new Set(objects.map((each) => each.in)).size === objects.length) return objects;
  const fields = objects.flatMap(({ in: location, schema }) =>
    [...(fieldsOf(reader.read(schema), "input")?.fields ?? [])].flatMap(([key, field]) => {
      const { param, readOnly } = metaThrough(field);
      const name = String(longForm(param).name ?? key);
      const examples = examplesByField(reader.read(schema))?.(key, field);
      return readOnly
        ? []
        : { id: `${location} ${location === "header" ? name.toLowerCase() : name}`, name, location, field, examples };
    }),
  );
  const shown = new Map(fields.map((each) => [each.id, each]));
  if (shown.size === fields.length) return objects;
  return [...shown.values()].map(({ id, name, location, field, examples }) => {
    const all: Node[] = fields.filter((each) => each.id === id).map((each) => each.field);
    if (new Set(all).size > 1)
      report(
        info("parameter-group", `"${name}" is also validated by its group's schema, which the document does not show.`),
      );
    return {
      name,
      in: location,
      schema: field.source ?? {},
      required: all.some((each) => !isOptional(each, "input")) || undefined,
      ...examples,
    };
  });
}

/**
 * Reports the parts of a route that are documented but not validated. `route()` validates only Zod schemas: it cannot
 * resolve a component's name, and it has no validator for JSON Schema.
 */
function reportUnchecked({ declared, settings, hasHandler }: Route, { report }: OperationContext): void {
  const { written, requestBody, responses } = declared;
  if (hasNonZodSchema(requestBody)) {
    const advice = "Give route() the Zod schema itself; a registered one still becomes a $ref";
    report(warning("unchecked-body", `The request's body is documented but not checked. ${advice}.`));
  }
  const parts: string[] = [];
  for (const parameter of written) {
    const long = longForm(parameter);
    if (!isZodSchema(schemaOfParameter(long))) parts.push(`the parameter ${long.name ?? long.$ref ?? parameter}`);
  }
  const checksResponses = hasHandler && settings.checkResponses !== false;
  for (const status of checksResponses ? Object.keys(responses) : []) {
    if (hasNonZodSchema(responses[status]) && !isExtension(status)) parts.push(`the ${status} response`);
  }
  if (parts.length === 0) return;
  report(
    info(
      "unchecked-part",
      `route() checks only Zod schemas that are passed to it, so it does not check ${parts.join(", ")}.`,
    ),
  );
}

function reportSlow({ declared: { body, parameters } }: Route, { reader, report }: OperationContext): void {
  const bodies = body ? mediaOf(body, "output", reader).map(({ schema }) => schema) : [];
  for (const schema of [...bodies, ...parameters.map(schemaOfParameter)].filter(isZodSchema)) {
    const problem = peek(() => whySlow(reader.read(schema)));
    if (problem) report(warning("slow-schema", `A request can stall this route, since Zod ${problem}.`));
  }
}

function hasNonZodSchema(given: unknown): boolean {
  if (given === undefined || isZodSchema(given)) return false;
  const { $ref, schema, content } = longForm(given);
  const schemas = [
    schema,
    ...Object.values(content ?? {}).flatMap((media) => [longForm(media).schema, longForm(media).itemSchema]),
  ];
  return (
    typeof given === "string" || $ref !== undefined || schemas.some((each) => each !== undefined && !isZodSchema(each))
  );
}

/** Replaces cookie parameters with one `Cookie` header, because OpenAPI 2.0 has no cookie parameters. */
function withCookieHeader(parameters: readonly unknown[], { reader, report }: OperationContext): readonly unknown[] {
  const cookies = parameters.map(longForm).filter((parameter) => parameter.in === "cookie");
  if (cookies.length === 0) return parameters;
  const all = cookies.flatMap((cookie): [unknown, boolean][] => {
    const schema = schemaOfParameter(cookie);
    const node = isZodSchema(schema) ? reader.read(schema) : undefined;
    if (!node || cookie.name !== undefined)
      return [[cookie.name, Boolean(cookie.required ?? (node && !isOptional(node, "input")))]];
    return [...(fieldsOf(node, "input")?.fields ?? [])].map(([name, field]) => [name, !isOptional(field, "input")]);
  });
  report(info("version-lacks", "OpenAPI 2.0 has no cookie parameters, so the Cookie header is shown instead."));
  const description = `The cookies ${all.map(([name]) => name).join(", ")}.`;
  const required = all.some(([, isRequired]) => isRequired);
  const others = parameters.filter((parameter) => !cookies.includes(parameter as Dict));
  return [...others, { name: "Cookie", in: "header", description, required, type: "string" }];
}
