// Converts objects, records and tuples.
import { type Dict, put } from "../../support/dict.js";
import { inexpressible } from "../findings.js";
import { isOptional } from "../read/absence.js";
import type { Node } from "../read/node.js";
import { missingItemsOf, shortest } from "../read/tuples.js";
import { listedValues, unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { Draft, isAnnotation, isNever, orNull } from "./draft.js";

/**
 * Returns the value for `additionalProperties`: true if the converted schema `draft` allows any value, false if it
 * allows none, and otherwise `draft` itself.
 */
function additionalPropertiesOf(draft: Draft): Draft | boolean {
  return draft.isOnly() || (!isNever(draft) && draft);
}

export function objectDraft(node: Node, context: Context): Draft {
  const { keys, children, rest } = node;
  const properties: Dict = {};
  const required: string[] = [];
  let index = 0;
  for (const key of keys) {
    const field = children[index++] as Node;
    put(properties, key, context.use(field));
    if (!context.isOptional(field) && !context.isStripped(field)) required.push(key);
  }
  const json: Dict = required.length > 0 ? { type: "object", properties, required } : { type: "object", properties };
  if (rest && !node.opened) json.additionalProperties = additionalPropertiesOf(context.use(rest));
  return withSpecialKeys(new Draft(json), node, context);
}

/**
 * Handles two special kinds of key: symbols, which JSON cannot contain, and `__proto__`, which Zod treats specially.
 */
function withSpecialKeys(draft: Draft, node: Node, context: Context): Draft {
  const { json } = draft;
  const { shape = {} } = node.def;
  const needs = (key: symbol): boolean =>
    !isOptional(node.reader.read((shape as Record<symbol, unknown>)[key]), "input");
  const symbols = node.rules.symbolKeys ? Object.getOwnPropertySymbols(shape) : [];
  if (symbols.some(needs) && context.side === "input") draft.lose(inexpressible("a required key that is a symbol"));
  if (!Object.hasOwn(json.properties as Dict, "__proto__")) return draft;
  // Before Zod 4.5, an absent `__proto__` key makes Zod validate the object's prototype, so a request must send the
  // key. In all other cases the key is not required.
  if (node.rules.skipsProto || context.side === "output") {
    const required = ((json.required ?? []) as string[]).filter((key) => key !== "__proto__");
    if (required.length > 0) json.required = required;
    else delete json.required;
  }
  return context.side === "output" ? draft : draft.lose(inexpressible('how Zod checks a "__proto__" key'));
}

export function recordDraft(node: Node, context: Context): Draft {
  const [key, value] = node.children as [Node, Node];
  const values = context.use(value);
  const isLoose = node.def.mode === "loose" || node.opened;
  const isExhaustive = !node.def.partial && key.internals?.values !== undefined;
  const names = listedValues(key)?.flatMap((name) => (name === null ? [] : [String(name)]));
  if (names) {
    const json: Dict = { type: "object", properties: Object.fromEntries(names.map((name) => [name, values])) };
    if (isExhaustive && names.length > 0 && !context.isOptional(value, true) && !context.isStripped(value))
      json.required = names;
    if (!node.opened) json.additionalProperties = isLoose;
    return withSpecialKeys(new Draft(json), node, context).lose(...(context.use(key).losses ?? []));
  }

  const keys = keysDraft(key, context);
  const losses = isExhaustive ? [inexpressible("which of the record's keys are required")] : [];
  if (keys.isOnly())
    return new Draft({ type: "object", additionalProperties: additionalPropertiesOf(values) }).lose(...losses);
  if (!isLoose) {
    return new Draft({
      type: "object",
      propertyNames: keys,
      additionalProperties: additionalPropertiesOf(values),
    }).lose(...losses);
  }
  // A loose record validates a value only if its key matches the key schema, which is what `patternProperties` does.
  if (keys.json.pattern && keys.isOnly("type", "pattern")) {
    return new Draft({ type: "object", patternProperties: { [keys.json.pattern as string]: values } });
  }
  return new Draft({ type: "object" }).lose(inexpressible("values that are checked only for some keys"));
}

/**
 * Returns the `propertyNames` schema of a record. JSON keys are always strings, so a plain `z.string()` restricts
 * nothing and gives the empty schema `{}`.
 */
function keysDraft(key: Node, context: Context): Draft {
  const draft = context.use(key);
  const { type, ...rest } = draft.json;
  if (!draft.ref && !draft.losses && (type ?? "string") === "string" && Object.keys(rest).every(isAnnotation)) {
    return new Draft({});
  }
  const inner = unwrap(key, context.side);
  const isText = (member: Node): boolean =>
    ["string", "template_literal", "transform"].includes(member.kind) ||
    listedValues(member)?.every((value) => typeof value === "string") === true;
  if (inner.kind === "union" ? inner.children.every(isText) : isText(inner)) return draft;
  const loss = inexpressible("the rules for the record's keys");
  if (inner.kind !== "number") return new Draft({}).lose(loss);
  const pattern = type === "integer" ? "^-?\\d+(\\.0+)?$" : "^-?\\d+(\\.\\d+)?$";
  const numeric = new Draft({ type: "string", pattern });
  return draft.isOnly("type") && (key.rules.numericKeys || inner.def.coerce) ? numeric : numeric.lose(loss);
}

export function tupleDraft(node: Node, context: Context): Draft {
  const { children: items, rest, rules } = node;
  // If a tuple has a rest schema, Zod does not check the tuple's length. It parses each missing item as undefined
  // instead.
  const canOmit = (item: Node): boolean =>
    context.isOptional(item) || (rest !== undefined && context.isOptional(item, true));
  const { minInput, minExact, holes } = missingItemsOf(node);
  const minItems = rules.absentIsUndefined ? minInput : Math.max(shortest(node, canOmit), minExact);
  const prefixItems = items.map((item, index) =>
    holes[index] && context.side === "output" ? orNull(context.use(item)) : context.use(item),
  );
  const json: Dict = { type: "array" };
  if (items.length > 0) json.prefixItems = prefixItems;
  if (rest) json.items = context.use(rest);
  if (minItems > 0) json.minItems = minItems;
  if (!rest) json.maxItems = items.length;
  return new Draft(json);
}
