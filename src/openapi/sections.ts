import { own } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { localPath, toPointer } from "../support/pointer.js";
import type { ReferenceObject } from "./schema-types.js";
import type { Release } from "./version.js";

/** The kinds of reusable component. */
export type ComponentKind =
  | "schema"
  | "response"
  | "parameter"
  | "example"
  | "requestBody"
  | "header"
  | "securityScheme"
  | "link"
  | "callback"
  | "pathItem"
  | "mediaType";

interface ComponentSection {
  /** The section's key under `components` in OpenAPI 3.x. */
  name: string;
  /** The section's top-level key in OpenAPI 2.0, if that version has the section. */
  swagger?: string;
  since: Release;
}

export const SECTIONS: Readonly<Record<ComponentKind, ComponentSection>> = {
  schema: { name: "schemas", swagger: "definitions", since: 2.0 },
  response: { name: "responses", swagger: "responses", since: 2.0 },
  parameter: { name: "parameters", swagger: "parameters", since: 2.0 },
  example: { name: "examples", since: 3.0 },
  requestBody: { name: "requestBodies", since: 3.0 },
  header: { name: "headers", since: 3.0 },
  securityScheme: { name: "securitySchemes", swagger: "securityDefinitions", since: 2.0 },
  link: { name: "links", since: 3.0 },
  callback: { name: "callbacks", since: 3.0 },
  pathItem: { name: "pathItems", since: 3.1 },
  mediaType: { name: "mediaTypes", since: 3.2 },
};

export const COMPONENT_KINDS = Object.keys(SECTIONS) as ComponentKind[];

/** Matches a valid component name. */
export const COMPONENT_NAME = /^[A-Za-z0-9._-]+$/;

/**
 * Whether a value in a discriminator's `mapping` is a component name and not a reference. A value such as `pet.yaml`
 * could be either, and is treated as a reference to a file.
 */
export function isMappedName(target: string): boolean {
  return COMPONENT_NAME.test(target) && !/\.(?:json|ya?ml)$/.test(target);
}

export function hasSection(kind: string, release: Release): kind is ComponentKind {
  return (own(SECTIONS, kind)?.since ?? Number.POSITIVE_INFINITY) <= release;
}

/** Returns the error message for a kind of component that is unknown, or that needs a later OpenAPI version. */
export function whyNoSection(kind: string): string {
  const since = own(SECTIONS, kind)?.since;
  return since
    ? `${kind} components need OpenAPI ${since.toFixed(1)} or later. Raise openapiVersion, or write the object in place.`
    : `"${kind}" is not a kind of component. Use one of ${COMPONENT_KINDS.join(", ")}.`;
}

/** Returns the path to the section for a kind of component, such as `["components", "schemas"]`. */
export function sectionPath(kind: ComponentKind, release: number): string[] {
  const { name, swagger = name } = SECTIONS[kind];
  return release < 3 ? [swagger] : ["components", name];
}

export function refTo(kind: ComponentKind, release: number, name: string): string {
  const key = COMPONENT_NAME.test(name) ? name : encodeURIComponent(toPointer([name]).slice(1));
  return `#/${sectionPath(kind, release).join("/")}/${key}`;
}

/**
 * Finds the component that a `$ref` points to or into.
 * `#/components/schemas/Pet/properties/id` gives `{ kind: "schema", name: "Pet" }`.
 */
export function parseRef(ref: string, release: Release): { kind: ComponentKind; name: string } | undefined {
  const path = localPath(ref) ?? [];
  const [section, name] = release < 3 ? path : path[0] === "components" ? path.slice(1) : [];
  const kind = COMPONENT_KINDS.find((each) => SECTIONS[each][release < 3 ? "swagger" : "name"] === section);
  return kind && name !== undefined ? { kind, name } : undefined;
}

/**
 * Returns a Reference Object that points to a component. `major` is the major OpenAPI version: 2 or 3.
 *
 * @example
 * buildReference("schema", 3, "Pet"); // { $ref: "#/components/schemas/Pet" }
 */
export function buildReference(kind: ComponentKind, major: number, name: string): ReferenceObject {
  if (!hasSection(kind, major < 3 ? 2.0 : 3.2)) throw new APISpecError(`buildReference: ${whyNoSection(kind)}`);
  return { $ref: refTo(kind, major, name) };
}

export function perKind<T>(make: (kind: ComponentKind) => T): Record<ComponentKind, T> {
  return Object.fromEntries(COMPONENT_KINDS.map((kind) => [kind, make(kind)])) as Record<ComponentKind, T>;
}
