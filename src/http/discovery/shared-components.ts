import type { APISpec } from "../../core/spec.js";
import type { SchemaObject } from "../../openapi/schema-types.js";
import type { Describing } from "../mark.js";

/** Registers for one render what its routes have in common. A name that the user has taken gets a number. */
export function sharedIn({ components }: APISpec): Describing["shared"] {
  const names = new Map<string, string>();
  return (kind, wanted, component) => {
    const key = `${kind} ${wanted}`;
    let name = names.get(key);
    if (name) return name;
    name = wanted;
    for (let number = 2; components.has(kind, name); number++) name = `${wanted}${number}`;
    components[kind as "schema"](name, component as SchemaObject, { lazy: true });
    names.set(key, name);
    return name;
  };
}
