import type { APISpec } from "../core/spec.js";
import { type ComponentKind, parseRef } from "../openapi/sections.js";
import { releaseOf } from "../openapi/version.js";
import { isDict } from "../support/dict.js";

/** The component that a name or a `$ref` leads to, or nothing if the spec lacks it. Anything else is itself. */
export function follow(kind: ComponentKind, value: unknown, spec: APISpec, seen: string[] = []): unknown {
  const text = isDict(value) ? value.$ref : value;
  if (typeof text !== "string") return value;
  const name = parseRef(text, releaseOf(spec.openapiVersion))?.name ?? text;
  return seen.includes(name) ? undefined : follow(kind, spec.components.stored(kind, name), spec, [...seen, name]);
}
