// A small JSON Schema validator that runs only the official OpenAPI schemas, never a user's schemas. A general
// validator such as Ajv would be larger than the rest of this package and slow to start. It would also report the
// errors of every branch of a `oneOf`, where only the branch that the author intended is useful.
import { type Dict, isObject, mapValues } from "../support/dict.js";
import { localPath, valueAt } from "../support/pointer.js";
import { compiles } from "../support/regex.js";
import { LocatedValue } from "./locations.js";

/** One keyword of an official schema that a value does not satisfy. */
export interface ShapeError {
  keyword: string;
  place: LocatedValue;
  /** The keyword's value in the schema, such as `"string"` for `type`. */
  expected?: unknown;
  schema?: Dict;
}

/**
 * Validates a value, and appends its errors to `errors`. The names of the properties that the schema covers are added
 * to `seen`, which `unevaluatedProperties` reads.
 */
export type ShapeCheck = (place: LocatedValue, errors: ShapeError[], seen?: Set<string>) => void;

/**
 * Takes a set of schema files, and returns a function that compiles the schema at a URI into a check. A relative URI is
 * resolved against the first file.
 */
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

  /** Delays compiling a schema until its first use, because a recursive `$ref` would otherwise compile forever. */
  function lazily(uri: string, base: string): ShapeCheck {
    let check: ShapeCheck | undefined;
    return (place, errors, seen) => {
      check ??= compileAt(uri, base);
      check(place, errors, seen);
    };
  }

  function compile(source: unknown, base: string): ShapeCheck {
    if (source === true) return () => {};
    if (source === false) return (place, errors) => errors.push({ keyword: "false", place });
    // The official schemas use `$dynamicRef` for a nested Schema Object. `shapeChecker` validates each Schema Object on
    // its own, so only the type is checked here.
    const schema: Dict = (source as Dict).$dynamicRef ? { type: ["object", "boolean"] } : (source as Dict);
    const checks = Object.entries(KEYWORDS)
      .filter(([name]) => name in schema)
      .map(([name, make]) => make(schema[name] as never, schema, (inner) => compile(inner, base)));
    if ("$ref" in schema) checks.unshift(lazily(String(schema.$ref), base));
    const isClosed = "unevaluatedProperties" in schema;
    if (checks.length === 1 && !isClosed) return checks[0] as ShapeCheck;
    return (place, errors, outer) => {
      const seen = isClosed ? new Set<string>() : outer;
      for (const check of checks) check(place, errors, seen);
    };
  }

  const base = addressOf(files[0] as Dict);
  return (uri) => lazily(uri, base);
}

/** Builds the check for one keyword, given the keyword's value and the schema that contains it. */
type Keyword = (argument: never, schema: Dict, compile: (schema: unknown) => ShapeCheck) => ShapeCheck;

/** Defines a keyword that has no subschemas, from a predicate on the value. */
function simpleKeyword<T>(keyword: string, holds: (value: unknown, argument: T, schema: Dict) => boolean): Keyword {
  return (expected: T, schema) => (place, errors) => {
    if (!holds(place.value, expected, schema)) errors.push({ keyword, place, expected, schema });
  };
}

/**
 * Defines a keyword, such as `additionalProperties`, that validates the properties which other keywords do not cover.
 */
function otherFields(isTaken: (schema: Dict) => (key: string, seen?: Set<string>) => boolean): Keyword {
  return (inner: unknown, schema, compile) => {
    const [check, taken] = [compile(inner), isTaken(schema)];
    return (place, errors, seen) => {
      for (const key of place.keys()) {
        if (taken(key, seen)) continue;
        seen?.add(key);
        if (inner === false) errors.push({ keyword: "unknownField", place: place.at(key) });
        else check(place.at(key), errors);
      }
    };
  };
}

function choice(keyword: "anyOf" | "oneOf"): Keyword {
  return (alternatives: unknown[], _, compile) => {
    const checks = alternatives.map(compile);
    return (place, errors) => {
      const results: ShapeError[][] = checks.map(() => []);
      for (const [index, check] of checks.entries()) check(place, results[index] as ShapeError[]);
      const matchCount = results.filter((result) => result.length === 0).length;
      if (matchCount === 0) for (const error of errorsOfIntendedBranch(results, place)) errors.push(error);
      if (matchCount > 1 && keyword === "oneOf") errors.push({ keyword, place, expected: alternatives });
    };
  };
}

const keysOf = (value: unknown): string[] => (isObject(value) ? Object.keys(value) : []);
const lacks = (value: unknown, key: string): boolean => isObject(value) && !Object.hasOwn(value, key);

function passes(check: ShapeCheck, place: LocatedValue): boolean {
  const errors: ShapeError[] = [];
  check(place, errors);
  return errors.length === 0;
}

/**
 * The keywords of JSON Schema draft 4 and 2020-12 that the official schemas use. They run in this order, which matters
 * because only the first error for a value is shown.
 */
export const KEYWORDS: Readonly<Record<string, Keyword>> = {
  type: simpleKeyword("type", hasType),
  enum: simpleKeyword<unknown[]>("enum", (value, allowed) => allowed.includes(value)),
  const: simpleKeyword("enum", (value, allowed) => value === allowed),
  format: simpleKeyword<string>(
    "format",
    (value, name) => typeof value !== "string" || FORMATS[name]?.(value) !== false,
  ),
  pattern: simpleKeyword<string>(
    "pattern",
    (value, source) => typeof value !== "string" || new RegExp(source).test(value),
  ),
  minimum: simpleKeyword<number>("minimum", (value, least) => typeof value !== "number" || value >= least),
  // In draft 4, `exclusiveMinimum` is a boolean and the bound is in `minimum`. In 2020-12, it is the bound itself.
  exclusiveMinimum: simpleKeyword<number | true>(
    "exclusiveMinimum",
    (value, bound, { minimum }) => typeof value !== "number" || value > Number(minimum ?? bound),
  ),
  minItems: simpleKeyword<number>("minItems", (value, least) => !Array.isArray(value) || value.length >= least),
  uniqueItems: simpleKeyword(
    "uniqueItems",
    (value, wanted) => !wanted || !Array.isArray(value) || !hasDuplicates(value),
  ),
  minProperties: simpleKeyword<number>(
    "minProperties",
    (value, least) => !isObject(value) || keysOf(value).length >= least,
  ),
  maxProperties: simpleKeyword<number>("maxProperties", (value, most) => keysOf(value).length <= most),
  required: (keys: string[]) => (place, errors) => {
    for (const key of keys) if (lacks(place.value, key)) errors.push({ keyword: "required", place, expected: key });
  },
  items: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, errors) => {
      for (const item of place.items()) check(item, errors);
    };
  },
  propertyNames: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, errors) => {
      for (const key of place.keys()) check(new LocatedValue(key, key, place), errors);
    };
  },
  properties: (inner: Dict, _, compile) => {
    const checks = new Map(Object.entries(mapValues(inner, compile)));
    return (place, errors, seen) => {
      for (const key of place.keys()) {
        if (checks.has(key)) seen?.add(key);
        checks.get(key)?.(place.at(key), errors);
      }
    };
  },
  patternProperties: (inner: Dict, _, compile) => {
    const checks = Object.entries(inner).map(([source, each]) => [new RegExp(source), compile(each)] as const);
    return (place, errors, seen) => {
      for (const key of place.keys()) {
        for (const [pattern, check] of checks) {
          if (!pattern.test(key)) continue;
          seen?.add(key);
          check(place.at(key), errors);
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
    return (place, errors, seen) => {
      for (const [key, check] of checks) if (place.at(key).value !== undefined) check(place, errors, seen);
    };
  },
  allOf: (parts: unknown[], _, compile) => {
    const checks = parts.map(compile);
    return (place, errors, seen) => {
      for (const check of checks) check(place, errors, seen);
    };
  },
  if: (condition: unknown, schema, compile) => {
    const [test, then, otherwise] = [compile(condition), compile(schema.then ?? true), compile(schema.else ?? true)];
    return (place, errors, seen) => (passes(test, place) ? then : otherwise)(place, errors, seen);
  },
  not: (inner: unknown, _, compile) => {
    const check = compile(inner);
    return (place, errors) => {
      if (passes(check, place)) errors.push({ keyword: "not", place, expected: inner });
    };
  },
  anyOf: choice("anyOf"),
  oneOf: choice("oneOf"),
  unevaluatedProperties: otherFields(() => (key, seen) => seen?.has(key) === true),
};

/** Fields whose value shows which branch of a `oneOf` or `anyOf` the author intended. */
const SELECTORS = new Set(["in", "type", "flow", "scheme"]);

/**
 * The score (see `costOf`) from which a `oneOf` or `anyOf` branch counts as describing a completely different kind of
 * value, such as a string where an object was written.
 */
const UNRELATED = 1e9;

/**
 * Scores an error from one branch of a `oneOf` or `anyOf`. The higher the cost, the less likely it is that the author
 * intended that branch. `owner` is the value that was matched against the branches.
 */
function costOf({ keyword, place, expected }: ShapeError, owner: LocatedValue): number {
  if (place === owner && keyword === "required" && expected === "$ref") return UNRELATED * 10;
  if (place === owner && keyword === "type") return UNRELATED;
  if (place.parent !== owner) return 1;
  if (keyword === "unknownField" && place.key === "$ref") return UNRELATED;
  if (keyword === "enum" && SELECTORS.has(place.key)) return place.key === "in" ? 2e6 : 1e6;
  return 1;
}

/**
 * When a value matches no branch of a `oneOf` or `anyOf`, returns the errors of the branch that the author most likely
 * intended: the one whose errors score lowest in `costOf`. The errors of the other branches would only confuse.
 */
function errorsOfIntendedBranch(alternatives: ShapeError[][], owner: LocatedValue): ShapeError[] {
  const costs = alternatives.map((errors) => errors.reduce((sum, error) => sum + costOf(error, owner), 0));
  const least = Math.min(...costs);
  const tied = alternatives.filter((_, index) => costs[index] === least);
  const related = alternatives.filter((_, index) => (costs[index] as number) < Math.max(UNRELATED, least + 1));
  if (related.length === 1) return tied[0] as ShapeError[];
  return (tied[0] as ShapeError[]).map((error) => {
    const isNear = error.place === owner || error.place.parent === owner;
    if (!isNear || !/^(?:enum|type|required)$/.test(error.keyword)) return error;
    return mergeExpected(error, error.keyword === "enum" ? related : tied);
  });
}

/**
 * If every branch has the same error at the same place, merges their expected values into one error. The message can
 * then list everything that is allowed, as in `must be "query" or "header"`.
 */
function mergeExpected(error: ShapeError, alternatives: ShapeError[][]): ShapeError {
  const isSameError = ({ keyword, place }: ShapeError): boolean =>
    keyword === error.keyword && place.key === error.place.key && place.parent === error.place.parent;
  const sameErrors = alternatives.map((errors) => errors.filter(isSameError));
  if (sameErrors.some((each) => each.length !== 1)) return error;
  return { ...error, expected: [...new Set(sameErrors.flat().flatMap(({ expected }) => expected))] };
}

/** Whether a value has a JSON Schema `type`, which is one type name or an array of names. */
export function hasType(value: unknown, type: unknown): boolean {
  if (Array.isArray(type)) return type.some((each) => hasType(value, each));
  if (type === "integer") return Number.isInteger(value);
  if (value === null) return type === "null";
  return type === (Array.isArray(value) ? "array" : typeof value);
}

/** Serializes a value with its keys sorted, so that deeply equal values give the same string. */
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

/**
 * Whether the text is a valid URI reference. `../a?b#c` and `//[::1]/a` are valid. `a b`, `100%` and `a#b#c` are not.
 */
function isUriReference(text: string): boolean {
  const [address = "", fragment = "", another] = text.split("#", 3);
  // Allow brackets around an IPv6 host. Also allow braces in the fragment, because the OpenAPI specification's own
  // examples point to paths such as `#/paths/~1pets~1{id}`.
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
