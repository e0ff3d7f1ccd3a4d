// Tests whether one JSON Schema accepts every value that another accepts. The test is conservative: it returns false
// whenever it cannot prove containment.

import { type Dict, isDict, own } from "../../support/dict.js";
import { Draft, isAnnotation, typeOfValue } from "./draft.js";

/**
 * Resolves a reference, a component name or a Zod schema to the schema that it represents. Returns undefined for any
 * other value. In this file, a schema is either a `Draft` (a converted Zod schema) or anything that a user may write as
 * a schema.
 */
export type Resolve = (schema: unknown) => unknown;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : value === undefined ? [] : [value]);

/** Returns a schema's own keywords, without following references. */
export function keywordsOf(schema: unknown): Dict {
  if (schema instanceof Draft) return { ...schema.json, ...schema.overrides };
  if (schema === false) return { enum: [] };
  return isDict(schema) ? schema : {};
}

/**
 * Tests two schemas, or two keyword values, for deep equality. A `Draft` (a converted Zod schema) equals a plain object
 * that has the same keywords.
 */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a instanceof Draft && b instanceof Draft) {
    return a.ref === b.ref && isSame(a.losses, b.losses) && isSame(keywordsOf(a), keywordsOf(b));
  }
  if (a instanceof Draft) return !a.ref && isSame(keywordsOf(a), b);
  if (b instanceof Draft) return isSame(b, a);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((each, i) => isSame(each, b[i]));
  if (!isDict(a) || !isDict(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => isSame(own(a, key), own(b, key)));
}

/** A set of schemas that must all accept a value. References and `allOf` members are flattened into `parts`. */
export class Conjunction {
  /** One object of keywords for each schema in the set. */
  readonly parts: Dict[] = [];

  constructor(schemas: readonly unknown[], resolve: Resolve) {
    const all = new Set(schemas);
    for (const schema of all) {
      const { allOf, ...keywords } = keywordsOf(schema);
      const target = resolve(schema);
      if (target !== undefined) {
        all.add(target);
        delete keywords.$ref;
      } else if (typeof schema === "string") keywords.$ref = schema;
      for (const member of listOf(allOf)) all.add(member);
      this.parts.push(keywords);
    }
  }

  /** Returns the value of `keyword` from each schema in this set that has the keyword. */
  all(keyword: string): unknown[] {
    return this.parts.map((part) => part[keyword]).filter((value) => value !== undefined);
  }

  /** The names in the `properties` of all schemas in this set. */
  get keys(): string[] {
    return [...new Set(this.all("properties").flatMap((properties) => Object.keys(properties as Dict)))];
  }

  /** Returns the schema of the property `key` from each schema in this set that has the property. */
  field(key: string): unknown[] {
    return this.all("properties").flatMap((properties) => own(properties as Dict, key) ?? []);
  }

  requires(key: string): boolean {
    return this.all("required").flat().includes(key);
  }

  /** The member list of each `anyOf` and `oneOf` among the schemas in this set. */
  get choices(): unknown[][] {
    return [...this.all("anyOf"), ...this.all("oneOf")].map(listOf);
  }

  /** The values that every `enum` and `const` in this set allows, or undefined if no schema has those keywords. */
  get values(): unknown[] | undefined {
    const [first, ...more] = [...this.all("const").map((value) => [value]), ...this.all("enum")] as unknown[][];
    return first?.filter((value) => more.every((list) => list.some((each) => isSame(each, value))));
  }

  /** The types that a valid value can have, or undefined if no schema in this set restricts the type. */
  get types(): unknown[] | undefined {
    const listed = this.values?.map(typeOfValue);
    const [first, ...more] = listed ? [listed] : this.parts.filter(({ type }) => type).map(typesAllowedBy);
    return first?.filter((type) => more.every((list) => list.some((each) => familyOf(each) === familyOf(type))));
  }
}

const familyOf = (type: unknown): unknown => (type === "integer" ? "number" : type);

const typesAllowedBy = (part: Dict): unknown[] =>
  part.nullable || part["x-nullable"] ? [...listOf(part.type), "null"] : listOf(part.type);

/** The input of a rule. A rule tests whether every value that `narrow` accepts satisfies one keyword of `wide`. */
interface RuleInput {
  readonly narrow: Conjunction;
  readonly wide: Dict;
  readonly contains: (wide: unknown, narrow: unknown) => boolean;
}

type Rule = (wanted: unknown, input: RuleInput) => boolean;

/**
 * Makes a rule for a keyword that applies only to values of one type, as `minLength` does to strings. If `narrow` lists
 * its values and `test` is given, `test` checks each value. Otherwise `rule` compares the keywords.
 */
function forType<T>(type: string, rule: Rule, test?: (wanted: never, value: T) => boolean): Rule {
  return (wanted, input) => {
    const { types, values } = input.narrow;
    if (types?.every((each) => familyOf(each) !== type)) return true;
    if (!values || !test) return rule(wanted, input);
    return values.every((value) => familyOf(typeOfValue(value)) !== type || test(wanted as never, value as T));
  };
}

/**
 * Makes a rule that passes if one of `keywords` in `narrow` is a bound at least as strict as the wanted bound. `sign`
 * is 1 for a lower bound and -1 for an upper bound.
 */
const atLeastAsStrict =
  (sign: number, ...keywords: string[]): Rule =>
  (wanted, { narrow }) =>
    keywords.some((keyword) =>
      narrow.all(keyword).some((bound) => typeof bound === "number" && bound * sign >= Number(wanted) * sign),
    );

const closedBound = (sign: number, closed: string, open: string): Rule =>
  forType<number>(
    "number",
    atLeastAsStrict(sign, closed, open),
    (wanted: number, value) => value * sign >= wanted * sign,
  );

function openBound(sign: number, closed: string, open: string): Rule {
  const isPast = (wanted: unknown, value: unknown): boolean => Number(value) * sign > Number(wanted) * sign;
  const rule: Rule = (wanted, input) =>
    atLeastAsStrict(sign, open)(wanted, input) || input.narrow.all(closed).some((bound) => isPast(wanted, bound));
  const byNumber = forType<number>("number", rule, isPast);
  // Before OpenAPI 3.1, `exclusiveMinimum` and `exclusiveMaximum` are booleans that modify `minimum` and `maximum`.
  return (wanted, input) => wanted === false || byNumber(wanted === true ? input.wide[closed] : wanted, input);
}

const length = (sign: number, keyword: string): Rule =>
  forType<string>(
    "string",
    atLeastAsStrict(sign, keyword),
    (wanted: number, text) => [...text].length * sign >= wanted * sign,
  );

const stated =
  (keyword: string): Rule =>
  (wanted, { narrow }) =>
    narrow.all(keyword).some((value) => isSame(value, wanted));

const listed: Rule = (wanted, { narrow }) =>
  narrow.values?.every((value) => listOf(wanted).some((each) => isSame(each, value))) === true;

const RULES: Record<string, Rule> = {
  type: (_, { narrow, wide }) => {
    const allowed = typesAllowedBy(wide);
    return narrow.types?.every((type) => allowed.includes(type) || allowed.includes(familyOf(type))) === true;
  },
  enum: listed,
  const: (wanted, input) => listed([wanted], input),
  nullable: () => true,
  discriminator: () => true,
  // `readOnly` and `writeOnly` reject no value, but `narrow` must still have them if `wide` does. A schema that extends
  // `wide` through `allOf` would inherit them, and clients would then omit the field.
  readOnly: (wanted, input) => !wanted || stated("readOnly")(wanted, input),
  writeOnly: (wanted, input) => !wanted || stated("writeOnly")(wanted, input),

  minimum: closedBound(1, "minimum", "exclusiveMinimum"),
  maximum: closedBound(-1, "maximum", "exclusiveMaximum"),
  exclusiveMinimum: openBound(1, "minimum", "exclusiveMinimum"),
  exclusiveMaximum: openBound(-1, "maximum", "exclusiveMaximum"),
  multipleOf: forType<number>(
    "number",
    (wanted, { narrow }) => narrow.all("multipleOf").some((step) => Number(step) % Number(wanted) === 0),
    (wanted: number, value) => value % wanted === 0,
  ),
  format: (wanted, input) => {
    const isInt32 = (value: unknown): boolean => typeof value === "number" && (value | 0) === value;
    const fits = /^int(?:32|64)$/.test(String(wanted)) && input.narrow.values?.every(isInt32);
    return fits || wanted === "double" || stated("format")(wanted, input);
  },

  minLength: length(1, "minLength"),
  maxLength: length(-1, "maxLength"),
  pattern: forType<string>("string", stated("pattern"), (wanted: string, text) => matches(wanted, text)),

  minItems: forType("array", atLeastAsStrict(1, "minItems")),
  maxItems: forType("array", atLeastAsStrict(-1, "maxItems")),
  prefixItems: forType("array", (wanted, { narrow, contains }) =>
    narrow
      .all("prefixItems")
      .some((items) => listOf(wanted).every((item, index) => contains(item, listOf(items)[index] ?? true))),
  ),
  items: forType("array", (wanted, { narrow, wide, contains }) =>
    narrow.parts.some(({ prefixItems, items = true, maxItems }) => {
      const prefix = listOf(prefixItems);
      const rest = Number(maxItems) <= prefix.length ? [] : [items];
      return [...prefix.slice(listOf(wide.prefixItems).length), ...rest].every((item) => contains(wanted, item));
    }),
  ),

  required: forType("object", (wanted, { narrow }) => listOf(wanted).every((key) => narrow.requires(String(key)))),
  properties: forType("object", (wanted, { narrow, contains }) =>
    Object.entries(wanted as Dict).every(([key, field]) =>
      narrow.parts.some((part) => contains(field, own((part.properties ?? {}) as Dict, key) ?? otherKeysOf(part))),
    ),
  ),
  additionalProperties: forType("object", (wanted, { narrow, wide, contains }) =>
    narrow.parts.some((part) => {
      const added = Object.entries(part.properties ?? {}).filter(([key]) => !Object.hasOwn(wide.properties ?? {}, key));
      return [...added.map(([, field]) => field), otherKeysOf(part)].every((field) => contains(wanted, field));
    }),
  ),
};

const otherKeysOf = (part: Dict): unknown => (part.patternProperties ? true : (part.additionalProperties ?? true));

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, "u").test(text);
  } catch {
    return false;
  }
}

/** The comparison gives up after this many steps, because shared subschemas can make it take exponential time. */
const MAX_STEPS = 10_000;

/** Returns true if `wideRoot` provably accepts every value that `narrowRoot` accepts. */
export function containsSchema(wideRoot: unknown, narrowRoot: unknown, resolve: Resolve): boolean {
  const open = (...schemas: unknown[]): Conjunction => new Conjunction(schemas, resolve);
  const pending: [unknown, unknown][] = [];
  let steps = 0;

  function contains(wide: unknown, narrow: unknown): boolean {
    // If a recursive schema leads back to a pair that is still being compared, assume that the pair passes.
    if (isSame(wide, narrow) || pending.some(([a, b]) => a === wide && b === narrow)) return true;
    if (++steps > MAX_STEPS) return false;
    pending.push([wide, narrow]);
    const opened = open(narrow);
    const result =
      opened.values?.length === 0 ||
      opened.all("not").some((schema) => contains(schema, true)) ||
      open(wide).parts.every((part) => Object.keys(part).every((key) => meets(key, part, narrow, opened))) ||
      casesOf(narrow, opened).some((cases) => cases.every((each) => contains(wide, each)));
    pending.pop();
    return result;
  }

  function meets(keyword: string, wide: Dict, schema: unknown, narrow: Conjunction): boolean {
    const wanted = wide[keyword];
    const input = { narrow, wide, contains };
    if (wanted === undefined) return true;
    const rule = own(RULES, keyword);
    if (rule) return rule(wanted, input);
    if (isAnnotation(keyword) || stated(keyword)(wanted, input)) return true;
    if (keyword === "anyOf") return listOf(wanted).some((member) => contains(member, schema));
    if (keyword !== "oneOf") return false;
    const [only, another] = listOf(wanted).filter((member) => !areDisjoint(open(member), narrow));
    return another === undefined && contains(only ?? false, schema);
  }

  /** Tests whether two schemas have no value in common, because they allow different values for a required property. */
  function areDisjoint(member: Conjunction, narrow: Conjunction): boolean {
    const differs = (key: string): boolean => open(...member.field(key), ...narrow.field(key)).values?.length === 0;
    return isSame(narrow.types, ["object"]) && narrow.keys.some((key) => narrow.requires(key) && differs(key));
  }

  return contains(wideRoot, narrowRoot);
}

/**
 * Returns the ways to split a schema into cases: by its listed values, its union members or its types. Each case can
 * then be compared separately, and may match a different member of a union.
 */
function casesOf(schema: unknown, { choices, values, types = [] }: Conjunction): unknown[][] {
  if (values) return values.length > 1 ? [values.map((value) => ({ const: value }))] : [];
  return types.length > 1 ? [...choices, types.map((type) => ({ type, allOf: [schema] }))] : choices;
}
