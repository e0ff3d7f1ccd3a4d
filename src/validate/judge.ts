import type { Ajv2020, ErrorObject, ValidateFunction } from "ajv/dist/2020.js";
import { type Dict, isExtension, isObject } from "../support/dict.js";
import type { ValidationIssue } from "../support/errors.js";
import { localPath, toPointer, valueAt } from "../support/pointer.js";
import { describe } from "./messages.js";

/** The fields whose value says which alternative the author meant. */
const SELECTOR = /^\/(?:in|type|flow|scheme)$/;

/**
 * Validates against one JSON Schema and reports each fault once. Where alternatives all fail, Ajv reports every one
 * of them; this keeps the one that the author most likely meant.
 */
export class Judge {
  readonly #ajv: Ajv2020;
  readonly #root: Dict;
  readonly #validate: ValidateFunction;
  /** The URI of each part of each schema, by which Ajv compiles it alone. */
  readonly #addresses = new Map<unknown, string>();

  constructor(ajv: Ajv2020, schema: Dict) {
    this.#ajv = ajv;
    this.#root = schema;
    this.#validate = ajv.compile(schema);
    for (const [id, known] of Object.entries({ ...ajv.refs, ...ajv.schemas })) {
      if (typeof known === "object") this.#index(known.schema, `${id}#`);
    }
  }

  #index(part: unknown, address: string): void {
    if (typeof part !== "object" || part === null || this.#addresses.has(part)) return;
    this.#addresses.set(part, address);
    for (const [key, inner] of Object.entries(part)) {
      this.#index(inner, `${address}/${encodeURIComponent(toPointer([key]).slice(1))}`);
    }
  }

  check(value: unknown): ValidationIssue[] {
    const faults = withoutGuesses(this.#withoutFallout(this.#choose(errorsOf(this.#validate, value))));
    const issues = new Map<string, ValidationIssue>();
    for (const fault of faults) {
      const issue = describe(fault);
      // One value is one fault, however many keywords it breaks. An object may lack several fields.
      const key = issue.message.startsWith("lacks") ? `${issue.pointer} ${issue.message}` : issue.pointer;
      if (!issues.has(key)) issues.set(key, issue);
    }
    return [...issues.values()];
  }

  /** Ajv lists the errors of all alternatives just before the error of their `oneOf`, so this reads backwards. */
  #choose(errors: ErrorObject[]): ErrorObject[] {
    const kept: ErrorObject[][] = [];
    for (let index = errors.length - 1; index >= 0; index--) {
      const error = errors[index] as ErrorObject;
      if (error.keyword !== "oneOf" && error.keyword !== "anyOf") {
        if (error.keyword !== "if" && error.keyword !== "propertyNames") kept.push([error]);
        continue;
      }
      // After a second match, Ajv tries no more.
      const tried = (error.schema as unknown[]).slice(0, (error.params.passingSchemas?.[1] ?? Infinity) + 1);
      const results = tried.map((part) => errorsOf(this.#ajv.getSchema(this.#addresses.get(part) ?? ""), error.data));
      index -= results.reduce((sum, result) => sum + result.length, 0);
      const best = error.params.passingSchemas
        ? []
        : likeliest(
            results.map((result) => this.#choose(result)),
            error.data,
          );
      const placed = best.map((each) => ({ ...each, instancePath: error.instancePath + each.instancePath }));
      kept.push(best.length > 0 ? placed : [error]);
    }
    return kept.reverse().flat();
  }

  /** When a part of an object fails, Ajv also calls the other fields of that part unknown. */
  #withoutFallout(errors: ErrorObject[]): ErrorObject[] {
    const failed = new Set<string>();
    for (const { keyword, instancePath } of errors) {
      const keys = instancePath.split("/");
      // An unknown field does not make its neighbours unknown, only the fields around its object.
      const depth = keys.length - (keyword === "unevaluatedProperties" ? 1 : 0);
      for (let length = 1; length <= depth; length++) failed.add(keys.slice(0, length).join("/"));
    }
    return errors.filter(
      ({ keyword, instancePath, params, parentSchema }) =>
        keyword !== "unevaluatedProperties" ||
        !failed.has(instancePath) ||
        !this.#knows(parentSchema, params.unevaluatedProperty),
    );
  }

  /** Does any part of a schema that applies to the same object have this field? */
  #knows(schema: unknown, key: string): boolean {
    if (!isObject(schema)) return false;
    if (isExtension(key) || (isObject(schema.properties) && Object.hasOwn(schema.properties, key))) return true;
    const target = typeof schema.$ref === "string" ? valueAt(this.#root, localPath(schema.$ref) ?? [""]) : undefined;
    const dependent = Object.values(schema.dependentSchemas ?? {});
    const parts = [target, schema.then, schema.else, schema.allOf, schema.anyOf, schema.oneOf, dependent].flat();
    return parts.some((part) => this.#knows(part, key));
  }
}

/** What else an object needs depends on its `in` or `type`. While that is wrong or absent, the rest is a guess.
 * So is the lack of a status beside a misspelled one. */
function withoutGuesses(errors: ErrorObject[]): ErrorObject[] {
  const lacks = ({ params }: ErrorObject, ...fields: string[]): boolean =>
    fields.includes(String(params.missingProperty));
  const undecided = new Set<string>();
  for (const error of errors) {
    if (error.instancePath.endsWith("/responses") && error.keyword === "unevaluatedProperties")
      undecided.add(error.instancePath);
    if (lacks(error, "in", "type")) undecided.add(error.instancePath);
    if (error.keyword === "enum" && /\/(?:in|type)$/.test(error.instancePath)) {
      undecided.add(error.instancePath.replace(/\/\w+$/, ""));
    }
  }
  const isGuess = (error: ErrorObject): boolean =>
    error.keyword === "oneOf" || (error.keyword === "required" && !lacks(error, "in", "type", "name"));
  return errors.filter((error) => !undecided.has(error.instancePath) || !isGuess(error));
}

function errorsOf(validate: ValidateFunction | undefined, value: unknown): ErrorObject[] {
  return !validate || validate(value) ? [] : (validate.errors ?? []);
}

function likeliest(alternatives: ErrorObject[][], value: unknown): ErrorObject[] {
  const isReference = isObject(value) && "$ref" in value;
  const weigh = ({ keyword, instancePath, params }: ErrorObject): number => {
    if (instancePath === "" && params.missingProperty === "$ref") return 1e9;
    if (instancePath === "" && keyword === "type") return 1e6;
    if (isReference && params.additionalProperty === "$ref") return 1e6;
    const picksOther = SELECTOR.test(instancePath) && (keyword === "enum" || keyword === "const");
    return picksOther ? (instancePath === "/in" ? 2e3 : 1e3) : 1;
  };
  const costs = alternatives.map((errors) => errors.reduce((sum, error) => sum + weigh(error), 0));
  const least = Math.min(...costs);
  const best = alternatives[costs.indexOf(least)] ?? [];
  const within = (most: number): ErrorObject[][] => alternatives.filter((_, index) => (costs[index] as number) <= most);
  return best.map((error) => widen(error, within(error.keyword === "enum" ? Math.max(1e5, least) : least)));
}

/** Where every alternative fails in the same way, the message should offer what any of them would take. */
function widen(error: ErrorObject, alternatives: ErrorObject[][]): ErrorObject {
  const key = { enum: "allowedValues", type: "type", required: "missingProperty" }[error.keyword];
  const isTwin = (other: ErrorObject): boolean =>
    other.keyword === error.keyword && other.instancePath === error.instancePath;
  const twins = alternatives.map((errors) => errors.filter(isTwin));
  if (!key || twins.some((each) => each.length !== 1)) return error;
  return { ...error, params: { [key]: [...new Set(twins.flat().flatMap(({ params }) => params[key]))] } };
}
