import type { APISpec } from "../core/spec.js";
import type { Describing } from "../http/mark.js";
import type { SchemaObject } from "../openapi/schema-types.js";

/** Registers for one render what its routes have in common. A name that the user has taken gets a number. */
export function sharedIn({ components }: APISpec): Describing["shared"] {
  const names = { schema: new Map<string, string>(), response: new Map<string, string>() };
  return (kind, wanted, make) => {
    let name = names[kind].get(wanted);
    if (name) return name;
    name = wanted;
    for (let number = 2; components.has(kind, name); number++) name = `${wanted}${number}`;
    components[kind as "schema"](name, make() as SchemaObject, { lazy: true });
    names[kind].set(wanted, name);
    return name;
  };
}
