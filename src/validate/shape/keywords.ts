// The keywords of JSON Schema that the official schemas use, in draft 4 and 2020-12. Users' schemas never run here.
import { type Dict, isObject, mapValues } from "../../support/dict.js";
import { Place } from "../place.js";
import { likeliest } from "./alternatives.js";
import type { Check, Fault } from "./fault.js";
import { FORMATS, hasDuplicates, hasType } from "./values.js";

/** Makes the check for one keyword, from its argument and the schema that holds it. */
type Keyword = (argument: never, schema: Dict, compile: (schema: unknown) => Check) => Check;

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
      const results: Fault[][] = checks.map(() => []);
      for (const [index, check] of checks.entries()) check(place, results[index] as Fault[]);
      const fitting = results.filter((result) => result.length === 0).length;
      if (fitting === 0) for (const fault of likeliest(results, place)) faults.push(fault);
      if (fitting > 1 && keyword === "oneOf") faults.push({ keyword, place, expected: alternatives });
    };
  };
}

const keysOf = (value: unknown): string[] => (isObject(value) ? Object.keys(value) : []);
const lacks = (value: unknown, key: string): boolean => isObject(value) && !Object.hasOwn(value, key);

function passes(check: Check, place: Place): boolean {
  const faults: Fault[] = [];
  check(place, faults);
  return faults.length === 0;
}

/** In the order in which they run. The first fault of a value is the one that is shown. */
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
      for (const key of place.keys()) check(new Place(key, key, place), faults);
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
