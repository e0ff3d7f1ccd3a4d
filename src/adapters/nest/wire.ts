// Detects cases where a running Nest app would not behave as the document says. Nest's validation pipe passes a
// request's text to Zod without converting it, and Nest's serializer sends everything that `parse` returns.
import { type Finding, warning } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { metaThrough } from "../../zod/read/meta.js";
import { type Node, WRAPPERS } from "../../zod/read/node.js";
import { styleOf } from "../../zod/read/style.js";
import { inputOf, insideOf, listedValues, reaches, type Step } from "../../zod/read/unwrap.js";
import { holdsWriteOnly } from "../../zod/read/write-only.js";

export interface HasAdapter {
  getHttpAdapter(): { getType(): string; getInstance(): Platform };
}

/** The parts of an Express app or a Fastify instance that reveal which query parser is used. */
interface Platform {
  get(setting: string): unknown;
  initialConfig?: { routerOptions?: { querystringParser?: unknown } };
}

/**
 * Tells `reaches`, which searches a schema, to go on to the inner schemas that receive the same request text as `node`.
 * The search stops at a `z.preprocess()`, because its function may convert the text.
 */
const givenSameText: Step = (node) => {
  if (node.kind === "pipe") return node.inner.kind !== "transform" && inputOf(node);
  return (WRAPPERS.has(node.kind) || node.kind === "union" || node.kind === "intersection") && node.children;
};

const takesOtherText: Step = (node) =>
  node.def.coerce ||
  /^(?:string|any|unknown|transform)$/.test(node.kind) ||
  (node.kind === "pipe" ? node.inner : givenSameText(node));

const rejectsText: Step = (node) => {
  if (node.def.coerce) return false;
  if (/^(?:number|boolean|bigint|date)$/.test(node.kind)) return true;
  if (/^(?:enum|literal)$/.test(node.kind)) return node.values.some((value) => typeof (value ?? "") !== "string");
  if (/^(?:array|tuple|object|record)$/.test(node.kind)) return insideOf(node).slice(node.kind === "record" ? 1 : 0);
  if (node.kind !== "union") return givenSameText(node);
  // A member may accept the text form of another member's values, as in `z.union([z.boolean(), z.enum(["true",
  // "false"])])`.
  const words = node.children.flatMap((member) => listedValues(member) ?? []);
  const isAcceptedAsText = (member: Node): unknown =>
    (member.kind === "boolean" ? [true, false] : listedValues(member))?.every((value) => words.includes(String(value)));
  return !reaches(node, takesOtherText) && node.children.filter((member) => !isAcceptedAsText(member));
};

const rejectsOneItem: Step = (node) => {
  if (node.kind === "array") return !node.checks.some(({ _zod: { def } }) => (def.minimum ?? def.length ?? 0) > 1);
  if (node.kind === "union") return node.children.every((member) => reaches(member, needsList)) && node.children;
  return givenSameText(node);
};

const needsList: Step = (node) => /^(?:array|tuple)$/.test(node.kind) || givenSameText(node);

const needsObject: Step = (node) =>
  /^(?:object|record)$/.test(node.kind) || (node.kind === "array" ? node.inner : givenSameText(node));

/**
 * Tests whether the app uses a flat query parser, which does not read `filter[name]=Rex` as an object. That is the
 * default in both Express and Fastify.
 */
function hasFlatQueries(app: HasAdapter): boolean {
  const adapter = app.getHttpAdapter();
  const platform = adapter.getInstance();
  if (adapter.getType() === "express") return platform.get("query parser") === "simple";
  return platform.initialConfig?.routerOptions?.querystringParser === undefined;
}

const needsCoercion = (name: unknown, given: string, advice: string): Finding =>
  warning(
    "needs-coercion",
    `Nest gives "${name}" to Zod ${given}, so Zod rejects a value that the document allows. ${advice}.`,
  );

const asText = (name: unknown): Finding => needsCoercion(name, "as text", "Use z.coerce, z.stringbool() or a codec");

/**
 * Tests whether the document tells clients to send a query parameter as `filter[name]=Rex`. A flat query parser gives
 * the schema of `filter` no value then, so even a `z.preprocess()` in that schema cannot make the object.
 */
function isSentInBrackets(node: Node, parameter: Dict): boolean {
  const written = { ...(metaThrough(node).param as Dict), ...parameter };
  return !written.content && styleOf(node, String(parameter.in), "input", written).style === "deepObject";
}

export function parameterMismatch(node: Node, parameter: Dict, app: HasAdapter): Finding | undefined {
  const { name } = parameter;
  const isQuery = parameter.in === "query";
  if ((reaches(node, needsObject) || isSentInBrackets(node, parameter)) && (!isQuery || hasFlatQueries(app))) {
    return needsCoercion(
      name,
      "without making an object of it",
      "Flatten it, or give the app a query parser that supports nested objects",
    );
  }
  if (reaches(node, rejectsText)) return asText(name);
  if (!reaches(node, isQuery ? rejectsOneItem : needsList)) return undefined;
  const advice = isQuery ? "Wrap a single value with z.preprocess()" : "Split the text with z.preprocess()";
  return needsCoercion(name, isQuery ? "as text, not a list, when it is sent once" : "as text, not a list", advice);
}

const isPreprocess: Step = (node) =>
  node.kind === "pipe" ? node.inner : node.kind === "transform" || givenSameText(node);

export const startsWithPreprocess = (node: Node): boolean => reaches(node, isPreprocess);

export function formMismatch(body: Node): Finding | undefined {
  const fields = startsWithPreprocess(body) ? [] : [...(fieldsOf(body, "input")?.fields ?? [])];
  const field = fields.find(([, node]) => reaches(node, rejectsText));
  return field && asText(field[0]);
}

export function responseMismatch(node: Node): Finding | undefined {
  const message =
    "Nest's serializer sends a writeOnly field like any other. Leave it out of the response with .omit().";
  return holdsWriteOnly(node) ? warning("sent-write-only", message) : undefined;
}
