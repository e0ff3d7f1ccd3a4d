// Turns the official schemas into checks. A general validator would be most of this package's install, take longer to
// start than to validate, and list the faults of every alternative where one is meant. Users' schemas never run here.
import { type Dict, isObject, mapValues } from "../support/dict.js";
import { localPath, valueAt } from "../support/pointer.js";
import { compiles } from "../support/regex.js";
import { LocatedValue } from "./locations.js";

/** A demand of an official schema that a value fails. */
export interface ShapeFault {
  keyword: string;
  place: LocatedValue;
  /** The keyword's argument. */
  expected?: unknown;
  schema?: Dict;
}

/** Adds the faults of a value. `seen` gains the names of the fields that the schema has a place for. */
export type ShapeCheck = (place: LocatedValue, faults: ShapeFault[], seen?: Set<string>) => void;

/** Gives the check for the schema at a URI, which is relative to the first of these files. */
export function compileSchemas(files: Dict[]): (uri: string) => ShapeCheck {
  const addressOf = (file: Dict): string => String(file.$id ?? file.id).replace(/#$/, "");
  const compiled = new Map<string, ShapeCheck>();

  function compileAt(uri: string, base: string): ShapeCheck {
    const { href, hash } = new URL(uri, base);
    const address = href.replace(/#.*/, "");
    const file = files.find((each) => addressOf(each) === address);
    const check = compiled.get(href) ?? compile(valueAt(file, localPath(hash) ?? []), address);
    compiled.set(href, check);
    return check;
  }

  /** On first use, since schemas refer to themselves. */
  function lazily(uri: string, base: string): ShapeCheck {
    let check: ShapeCheck | undefined;
    return (place, faults, seen) => {
      check ??= compileAt(uri, base);
      check(place, faults, seen);
    };
  }

  function compile(source: unknown, base: string): ShapeCheck {
    if (source === true) return () => {};
    if (source === false) return (place, faults) => faults.push({ keyword: "false", place });
    // It stands for a Schema Object inside another, which has a check of its own.
    const schema: Dict = (source as Dict).$dynamicRef ? { type: ["object", "boolean"] } : (source as Dict);
    const checks = Object.entries(KEYWORDS)
      .filter(([name]) => name in schema)
      .map(([name, make]) => make(schema[name] as never, schema, (inner) => compile(inner, base)));
    if ("$ref" in schema) checks.unshift(lazily(String(schema.$ref), base));
    const isClosed = "unevaluatedProperties" in schema;
    if (checks.length === 1 && !isClosed) return checks[0] as ShapeCheck;
    return (place, faults, outer) => {
      const seen = isClosed ? new Set<string>() : outer;
      for (const check of checks) check(place, faults, seen);
    };
  }

  const base = addressOf(files[0] as Dict);
  return (uri) => lazily(uri, base);
}

/** Makes the check for one keyword, from its argument and the schema that holds it. */
type Keyword = (argument: never, schema: Dict, compile: (schema: unknown) => ShapeCheck) => ShapeCheck;

/** For a keyword that looks at the value alone. */
function demand<T>(keyword: string, holds: (value: unknown, argument: T, schema: Dict) => boolean): Keyword {
  return (expected: T, schema) => (place, faults) => {
    if (!holds(place.value, expected, schema)) faults.push({ keyword, place, expected, schema });
  };
}

/** For a keyword that applies one schema to each field that the keywords before it have not taken. */
function otherFields(isTaken: (schema: Dict) => (key: string, seen?: Set<string>) => boolean): Keyword {
  return (inner: unknown, schema, compile) => {
    const [check, taken] = [compile(inner), isTaken(schema)];
    return (place, faults, seen) => {
      for (const key of place.keys()) {
        if (taken(key, seen)) continue;
        seen?.add(key);
        if (inner === false) faults.push({ keyword: "unknownField", place: place.at(key) });
        else check(place.at(key), faults);
      }
    };
  };
}

function choice(keyword: "anyOf" | "oneOf"): Keyword {
  return (alternatives: unknown[], _, compile) => {
    const checks = alternatives.map(compile);
    return (place, faults) => {
      const results: ShapeFault[][] = checks.map(() => []);
      for (const [index, check] of checks.entries()) check(place, results[index] as ShapeFault[]);
      const fitting = results.filter((result) => result.length === 0).length;
      if (fitting === 0) for (const fault of likeliest(results, place)) faults.push(fault);
      if (fitting > 1 && keyword === "oneOf") faults.push({ keyword, place, expected: alternatives });
    };
  };
}

const keysOf = (value: unknown): string[] => (isObject(value) ? Object.keys(value) : []);
const lacks = (value: unknown, key: string): boolean => isObject(value) && !Object.hasOwn(value, key);

function passes(check: ShapeCheck, place: LocatedValue): boolean {
  const faults: ShapeFault[] = [];
  check(place, faults);
  return faults.length === 0;
}

/**
 * The keywords that the official schemas use, in draft 4 and 2020-12, in the order in which they run.
 * The first fault of a value is the one that is shown.
 */
export const KEYWORDS: Readonly<Record<string, Keyword>> = {
  type: demand("type", hasType),
  enum: demand<unknown[]>("enum", (value, allowed) => allowed.includes(value)),
  const: demand("enum", (value, allowed) => value === allowed),
  format: demand<string>("format", (value, name) => typeof value !== "string" || FORMATS[name]?.(value) !== false),
  pattern: demand<string>("pattern", (value, source) => typeof value !== "string" || new RegExp(source).test(value)),
  minimum: demand<number>("minimum", (value, least) => typeof value !== "number" || value >= least),
  // Draft 4 has a flag here, and the bound in `minimum`.
  exclusiveMinimum: demand<number | true>(
    "exclusiveMinimum",
    (value, bound, { minimum }) => typeof value !== "number" || value > Number(minimum ?? bound),
  ),
  minItems: demand<number>("minItems", (value, least) => !Array.isArray(value) || value.length >= least),
  uniqueItems: demand("uniqueItems", (value, wanted) => !wanted || !Array.isArray(value) || !hasDuplicates(value)),
  minProperties: demand<number>("minProperties", (value, least) => !isObject(value) || keysOf(value).length >= least),
  maxProperties: demand<number>("maxProperties", (value, most) => keysOf(value).length <= most),
  required: (keys: string[]) => (place, faults) => {
    for (const key of keys) if (lacks(place.value, key)) faults.push({ keyword: "required", place, expected: key });
  },
  items: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, faults) => {
      for (const item of place.items()) check(item, faults);
    };
  },
  propertyNames: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, faults) => {
      for (const key of place.keys()) check(new LocatedValue(key, key, place), faults);
    };
  },
  properties: (inner: Dict, _, compile) => {
    const checks = new Map(Object.entries(mapValues(inner, compile)));
    return (place, faults, seen) => {
      for (const key of place.keys()) {
        if (checks.has(key)) seen?.add(key);
        checks.get(key)?.(place.at(key), faults);
      }
    };
  },
  patternProperties: (inner: Dict, _, compile) => {
    const checks = Object.entries(inner).map(([source, each]) => [new RegExp(source), compile(each)] as const);
    return (place, faults, seen) => {
      for (const key of place.keys()) {
        for (const [pattern, check] of checks) {
          if (!pattern.test(key)) continue;
          seen?.add(key);
          check(place.at(key), faults);
        }
      }
    };
  },
  additionalProperties: otherFields(({ properties = {}, patternProperties }) => {
    const patterns = keysOf(patternProperties).map((source) => new RegExp(source));
    return (key) => !lacks(properties, key) || patterns.some((pattern) => pattern.test(key));
  }),
  dependentSchemas: (inner: Dict, _, compile) => {
    const checks = Object.entries(mapValues(inner, compile));
    return (place, faults, seen) => {
      for (const [key, check] of checks) if (place.at(key).value !== undefined) check(place, faults, seen);
    };
  },
  allOf: (parts: unknown[], _, compile) => {
    const checks = parts.map(compile);
    return (place, faults, seen) => {
      for (const check of checks) check(place, faults, seen);
    };
  },
  if: (condition: unknown, schema, compile) => {
    const [test, then, otherwise] = [compile(condition), compile(schema.then ?? true), compile(schema.else ?? true)];
    return (place, faults, seen) => (passes(test, place) ? then : otherwise)(place, faults, seen);
  },
  not: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, faults) => {
      if (passes(check, place)) faults.push({ keyword: "not", place, expected: inner });
    };
  },
  anyOf: choice("anyOf"),
  oneOf: choice("oneOf"),
  unevaluatedProperties: otherFields(() => (key, seen) => seen?.has(key) === true),
};

/** The fields whose value says which alternative the author meant. */
const SELECTORS = new Set(["in", "type", "flow", "scheme"]);

/** The cost from which an alternative is another kind of thing altogether. */
const UNRELATED = 1e9;

/** How strongly a fault speaks against its alternative. */
function costOf({ keyword, place, expected }: ShapeFault, owner: LocatedValue): number {
  if (place === owner && keyword === "required" && expected === "$ref") return UNRELATED * 10;
  if (place === owner && keyword === "type") return UNRELATED;
  if (place.parent !== owner) return 1;
  if (keyword === "unknownField" && place.key === "$ref") return UNRELATED;
  if (keyword === "enum" && SELECTORS.has(place.key)) return place.key === "in" ? 2e6 : 1e6;
  return 1;
}

/** Where a value fits none of a schema's alternatives, only the faults of the one that its author meant are of use. */
function likeliest(alternatives: ShapeFault[][], owner: LocatedValue): ShapeFault[] {
  const costs = alternatives.map((faults) => faults.reduce((sum, fault) => sum + costOf(fault, owner), 0));
  const least = Math.min(...costs);
  const tied = alternatives.filter((_, index) => costs[index] === least);
  const related = alternatives.filter((_, index) => (costs[index] as number) < Math.max(UNRELATED, least + 1));
  if (related.length === 1) return tied[0] as ShapeFault[];
  return (tied[0] as ShapeFault[]).map((fault) => {
    const isNear = fault.place === owner || fault.place.parent === owner;
    if (!isNear || !/^(?:enum|type|required)$/.test(fault.keyword)) return fault;
    return widened(fault, fault.keyword === "enum" ? related : tied);
  });
}

/** Where every alternative fails in the same way, the message should offer what any of them would take. */
function widened(fault: ShapeFault, alternatives: ShapeFault[][]): ShapeFault {
  const isTwin = ({ keyword, place }: ShapeFault): boolean =>
    keyword === fault.keyword && place.key === fault.place.key && place.parent === fault.place.parent;
  const twins = alternatives.map((faults) => faults.filter(isTwin));
  if (twins.some((each) => each.length !== 1)) return fault;
  return { ...fault, expected: [...new Set(twins.flat().flatMap(({ expected }) => expected))] };
}

/** `type` is one name or a list of names. */
export function hasType(value: unknown, type: unknown): boolean {
  if (Array.isArray(type)) return type.some((each) => hasType(value, each));
  if (type === "integer") return Number.isInteger(value);
  if (value === null) return type === "null";
  return type === (Array.isArray(value) ? "array" : typeof value);
}

/** The same text for values that are equal, whatever the order of their keys. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => JSON.stringify(key) + canonical(value[key]))}}`;
}

function hasDuplicates(items: unknown[]): boolean {
  return items.length > 1 && new Set(items.map(canonical)).size < items.length;
}

export const BROKEN_ESCAPE = /%(?![\da-f]{2})/i;
const SCHEME = /^[a-z][a-z\d+.-]*:/i;

/** `../a?b#c` and `//[::1]/a` are such references. `a b`, `100%` and `a#b#c` are not. */
function isUriReference(text: string): boolean {
  const [address = "", fragment = "", another] = text.split("#", 3);
  // Brackets belong to an IPv6 host. Braces stand in the specification's own pointers to paths.
  const rest = address.replace(/(?<=\/\/(?:[^/]{0,255}@)?)\[[\w:.]+\]/, "") + fragment.replace(/[{}]/g, "");
  return another === undefined && !/[^\w.~!$&'"()*+,;=:@/?%-]/.test(rest) && !BROKEN_ESCAPE.test(text);
}

const FORMATS: Readonly<Record<string, (text: string) => boolean>> = {
  "uri-reference": isUriReference,
  uri: (text) => SCHEME.test(text) && isUriReference(text),
  "non-relative URI": (text) => SCHEME.test(text),
  email: (text) => /^[^\s@<>(),:;]+@[^\s@<>(),:;.]+\.[^\s@<>(),:;]+$/.test(text),
  regex: (text) => compiles(text, "u") || compiles(text, ""),
};
