// Whether one schema accepts everything that another does. Where that cannot be shown, the answer is no.

import { type Dict, isDict, own } from "../../support/dict.js";
import { Draft, isAnnotation, typeOfValue } from "./draft.js";

/**
 * Gives the schema that a reference, a name or a Zod schema stands for, or nothing. A schema here is a draft, or
 * whatever a user may write in place of one.
 */
export type Resolve = (schema: unknown) => unknown;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : value === undefined ? [] : [value]);

/** A schema's own keywords, without those of the schemas that it refers to. */
export function keywordsOf(schema: unknown): Dict {
  if (schema instanceof Draft) return { ...schema.json, ...schema.overrides };
  if (schema === false) return { enum: [] };
  return isDict(schema) ? schema : {};
}

/** Do two schemas, or two values in them, say the same thing in the same way? */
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

/** Several schemas that a value must all fit, with their references and `allOf` members opened. */
export class Conjunction {
  /** The keywords of each schema. */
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

  /** The values that the parts give to a keyword. */
  all(keyword: string): unknown[] {
    return this.parts.map((part) => part[keyword]).filter((value) => value !== undefined);
  }

  /** The names of the properties. */
  get keys(): string[] {
    return [...new Set(this.all("properties").flatMap((properties) => Object.keys(properties as Dict)))];
  }

  /** The schemas that the parts give to a property. */
  field(key: string): unknown[] {
    return this.all("properties").flatMap((properties) => own(properties as Dict, key) ?? []);
  }

  requires(key: string): boolean {
    return this.all("required").flat().includes(key);
  }

  /** The members of each `anyOf` and `oneOf`. */
  get choices(): unknown[][] {
    return [...this.all("anyOf"), ...this.all("oneOf")].map(listOf);
  }

  /** Every value that can fit, if a part lists them. */
  get values(): unknown[] | undefined {
    const [first, ...more] = [...this.all("const").map((value) => [value]), ...this.all("enum")] as unknown[][];
    return first?.filter((value) => more.every((list) => list.some((each) => isSame(each, value))));
  }

  /** Every type that a value can have, if a part says. */
  get types(): unknown[] | undefined {
    const listed = this.values?.map(typeOfValue);
    const [first, ...more] = listed ? [listed] : this.parts.filter(({ type }) => type).map(typesAllowedBy);
    return first?.filter((type) => more.every((list) => list.some((each) => familyOf(each) === familyOf(type))));
  }
}

const familyOf = (type: unknown): unknown => (type === "integer" ? "number" : type);

const typesAllowedBy = (part: Dict): unknown[] =>
  part.nullable || part["x-nullable"] ? [...listOf(part.type), "null"] : listOf(part.type);

/** What a rule is asked: whether every value of `narrow` meets one keyword of `wide`. */
interface Question {
  readonly narrow: Conjunction;
  readonly wide: Dict;
  readonly contains: (wide: unknown, narrow: unknown) => boolean;
}

type Rule = (wanted: unknown, question: Question) => boolean;

/** A rule for a keyword that only values of one type have to meet. `test` judges a value that is listed. */
function forType<T>(type: string, rule: Rule, test?: (wanted: never, value: T) => boolean): Rule {
  return (wanted, question) => {
    const { types, values } = question.narrow;
    if (types?.every((each) => familyOf(each) !== type)) return true;
    if (!values || !test) return rule(wanted, question);
    return values.every((value) => familyOf(typeOfValue(value)) !== type || test(wanted as never, value as T));
  };
}

/** `sign` is 1 for a lower bound and -1 for an upper one. Any of `keywords` may give a bound that is as tight. */
const asTight =
  (sign: number, ...keywords: string[]): Rule =>
  (wanted, { narrow }) =>
    keywords.some((keyword) =>
      narrow.all(keyword).some((bound) => typeof bound === "number" && bound * sign >= Number(wanted) * sign),
    );

const closedBound = (sign: number, closed: string, open: string): Rule =>
  forType<number>("number", asTight(sign, closed, open), (wanted: number, value) => value * sign >= wanted * sign);

function openBound(sign: number, closed: string, open: string): Rule {
  const isPast = (wanted: unknown, value: unknown): boolean => Number(value) * sign > Number(wanted) * sign;
  const rule: Rule = (wanted, question) =>
    asTight(sign, open)(wanted, question) || question.narrow.all(closed).some((bound) => isPast(wanted, bound));
  const byNumber = forType<number>("number", rule, isPast);
  // Before 3.1, this keyword is a boolean that makes the other bound exclusive.
  return (wanted, question) => wanted === false || byNumber(wanted === true ? question.wide[closed] : wanted, question);
}

const length = (sign: number, keyword: string): Rule =>
  forType<string>("string", asTight(sign, keyword), (wanted: number, text) => [...text].length * sign >= wanted * sign);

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
  const: (wanted, question) => listed([wanted], question),
  nullable: () => true,
  discriminator: () => true,
  // These two reject no value, but a subtype would inherit them and so tell clients to leave the field out.
  readOnly: (wanted, question) => !wanted || stated("readOnly")(wanted, question),
  writeOnly: (wanted, question) => !wanted || stated("writeOnly")(wanted, question),

  minimum: closedBound(1, "minimum", "exclusiveMinimum"),
  maximum: closedBound(-1, "maximum", "exclusiveMaximum"),
  exclusiveMinimum: openBound(1, "minimum", "exclusiveMinimum"),
  exclusiveMaximum: openBound(-1, "maximum", "exclusiveMaximum"),
  multipleOf: forType<number>(
    "number",
    (wanted, { narrow }) => narrow.all("multipleOf").some((step) => Number(step) % Number(wanted) === 0),
    (wanted: number, value) => value % wanted === 0,
  ),
  format: (wanted, question) => {
    const isInt32 = (value: unknown): boolean => typeof value === "number" && (value | 0) === value;
    const fits = /^int(?:32|64)$/.test(String(wanted)) && question.narrow.values?.every(isInt32);
    return fits || wanted === "double" || stated("format")(wanted, question);
  },

  minLength: length(1, "minLength"),
  maxLength: length(-1, "maxLength"),
  pattern: forType<string>("string", stated("pattern"), (wanted: string, text) => matches(wanted, text)),

  minItems: forType("array", asTight(1, "minItems")),
  maxItems: forType("array", asTight(-1, "maxItems")),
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

/** Schemas that share their parts can make a comparison exponential, so it gives up after this many steps. */
const MAX_STEPS = 10_000;

/** Does `wide` surely accept every value that `narrow` accepts? */
export function containsSchema(wideRoot: unknown, narrowRoot: unknown, resolve: Resolve): boolean {
  const open = (...schemas: unknown[]): Conjunction => new Conjunction(schemas, resolve);
  const pending: [unknown, unknown][] = [];
  let steps = 0;

  function contains(wide: unknown, narrow: unknown): boolean {
    // A recursive pair is taken to hold while it is being compared.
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
    const question = { narrow, wide, contains };
    if (wanted === undefined) return true;
    const rule = own(RULES, keyword);
    if (rule) return rule(wanted, question);
    if (isAnnotation(keyword) || stated(keyword)(wanted, question)) return true;
    if (keyword === "anyOf") return listOf(wanted).some((member) => contains(member, schema));
    if (keyword !== "oneOf") return false;
    const [only, another] = listOf(wanted).filter((member) => !areApart(open(member), narrow));
    return another === undefined && contains(only ?? false, schema);
  }

  /** Do the listed values of a required property show that no value fits both? */
  function areApart(member: Conjunction, narrow: Conjunction): boolean {
    const differs = (key: string): boolean => open(...member.field(key), ...narrow.field(key)).values?.length === 0;
    return isSame(narrow.types, ["object"]) && narrow.keys.some((key) => narrow.requires(key) && differs(key));
  }

  return contains(wideRoot, narrowRoot);
}

/** The ways to split a schema into cases, each of which may fit another member of a union. */
function casesOf(schema: unknown, { choices, values, types = [] }: Conjunction): unknown[][] {
  if (values) return values.length > 1 ? [values.map((value) => ({ const: value }))] : [];
  return types.length > 1 ? [...choices, types.map((type) => ({ type, allOf: [schema] }))] : choices;
}
