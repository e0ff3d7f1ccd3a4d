// Makes private copies of a user's Zod schemas, so that a request can be parsed differently without changing them.
import type { Dict } from "../../support/dict.js";
import { type MaybePromise, once } from "../../support/lazy.js";
import { isZodSchema } from "../../zod/read/node.js";

export interface RawIssue {
  continue?: boolean;
  errors?: RawIssue[][];
}

export interface Payload {
  value: unknown;
  issues: RawIssue[];
}

export type Run = (payload: Payload, context: { async?: boolean }) => MaybePromise<Payload>;

/** The internals of a Zod 4 schema that a copy needs. */
export interface Zod4 {
  _zod: { def: Dict; run: Run; parent?: Zod4; constr: new (def: Dict) => Zod4 };
}

export interface Input {
  data: unknown;
  path: unknown[];
  parent: { common: { issues: unknown[]; async: boolean } };
}

/** The internals of a Zod 3 schema that a copy needs. */
export interface Zod3 {
  _def: Dict;
  _parse(input: Input): unknown;
  constructor: new (def: Dict) => Zod3;
}

export const defOf = (schema: object): Dict => ("_zod" in schema ? (schema as Zod4)._zod.def : (schema as Zod3)._def);

const HOLDS_SCHEMAS = [
  "shape",
  "getter",
  "options",
  "items",
  "element",
  "valueType",
  "innerType",
  "left",
  "in",
  "schema",
];

/** Says whether a schema has other schemas inside it. One that has none never needs to be copied. */
export function holdsSchemas(schema: object): boolean {
  const def = defOf(schema);
  return HOLDS_SCHEMAS.some((key) => key in def) || isZodSchema(def.type);
}

/** Returns the schema to use in place of one that a definition holds under `key`. */
type Replace = (schema: object, key: string) => object;

/** Copies a definition, and replaces each schema in it. Getters stay lazy, since a schema may hold itself. */
export function copyOfDef(def: Dict, replace: Replace): Dict {
  const properties = Object.getOwnPropertyDescriptors(def);
  const copyOf = (key: string, value: unknown): unknown => {
    if (key === "getter") return once(() => replace((value as () => object)(), key));
    if (key === "shape" && typeof value === "function") return () => copyOfShape(value(), replace);
    if (key === "shape") return copyOfShape(def.shape as Dict, replace);
    // Zod Mini's `z.meta()` is a check. It would put the copy in Zod's registry, in place of the user's schema.
    if (key === "checks") return (value as Zod4[] | undefined)?.filter(({ _zod }) => _zod?.def.check !== "meta");
    if (key === "options" || key === "items") return (value as object[]).map((each) => replace(each, key));
    if (key === "optionsMap")
      return new Map([...(value as Map<unknown, object>)].map(([tag, each]) => [tag, replace(each, key)]));
    return isZodSchema(value) ? replace(value, key) : undefined;
  };
  delete properties._cachedInner;
  for (const [key, { value }] of Object.entries(properties)) {
    const copy = copyOf(key, value);
    if (copy) properties[key] = { value: copy, enumerable: true, configurable: true, writable: true };
  }
  return Object.defineProperties({}, properties);
}

function copyOfShape(shape: Dict, replace: Replace): Dict {
  const fields = { ...shape };
  for (const key of Object.keys(shape)) {
    let field: object | undefined;
    Object.defineProperty(fields, key, { get: () => (field ??= replace(shape[key] as object, "shape")) });
  }
  return fields;
}
