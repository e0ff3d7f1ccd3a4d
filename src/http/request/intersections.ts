// Keeps an intersection from ending the process. Zod 4 throws if the two sides of an intersection disagree on a value,
// which a client can bring about. During async parsing, such a throw abandons the promises of earlier fields and items.
// If one of those rejects later, nothing handles the rejection, and Node exits.
import { orElse } from "../../support/lazy.js";
import { copyOfDef, holdsSchemas, type Run, type Zod4 } from "./schema-copy.js";

/** Wraps an intersection's `run`, so that during async parsing it returns a rejected promise instead of throwing. */
export function rejectingWhenAsync(run: Run): Run {
  return (payload, context) => {
    if (!context.async) return run(payload, context);
    return orElse(
      () => run(payload, context),
      (error) => Promise.reject(error),
    );
  };
}

const COPIES = new WeakMap<object, object>();

/** Returns a copy of a Zod 4 schema in which every intersection is wrapped by `rejectingWhenAsync`. */
export function withSafeIntersections<T extends object>(schema: T): T {
  if (!("_zod" in schema) || !holdsSchemas(schema)) return schema;
  if (!COPIES.has(schema)) {
    const { def, constr } = (schema as Zod4)._zod;
    const copy = new constr(copyOfDef(def, withSafeIntersections));
    copy._zod.parent = schema as Zod4;
    if (def.type === "intersection") copy._zod.run = rejectingWhenAsync(copy._zod.run);
    COPIES.set(schema, copy);
  }
  return COPIES.get(schema) as T;
}
