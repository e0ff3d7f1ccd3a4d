import { isMappedName, sectionPath } from "../openapi/sections.js";
import { type Kind, structureOf } from "../openapi/structure.js";
import type { Release } from "../openapi/version.js";
import { Walker } from "../openapi/walker.js";
import { type Dict, isObject, mapValues } from "../support/dict.js";
import type { ValidationIssue } from "../support/errors.js";
import { localPath, type Path, toPointer, valueAt } from "../support/pointer.js";
import { checkSchemaObject } from "./official.js";
import { dereference } from "./templates.js";

const KNOWN_DIALECT = /^https:\/\/(?:json-schema\.org\/draft\/2020-12|spec\.openapis\.org\/oas\/3\.[12])\//;

/** Walks a document for the faults that no JSON Schema can see. */
export class Inspector extends Walker {
  readonly #document: Dict;
  readonly #issues: ValidationIssue[] = [];
  readonly #operations = new Map<unknown, string>();
  readonly #anchors = new Set<unknown>();
  readonly #anchorUses: [string, ValidationIssue][] = [];
  /** What `#/…` is relative to: the document, or the nearest schema with an `$id`. */
  #resource: Dict;
  #dialect: unknown;

  constructor(document: Dict, release: Release) {
    super(release);
    this.#document = document;
    this.#resource = document;
    this.#dialect = document.jsonSchemaDialect;
  }

  run(): ValidationIssue[] {
    this.node("document", this.#document);
    const dangling = this.#anchorUses.filter(([anchor]) => !this.#anchors.has(anchor));
    return [...this.#issues, ...dangling.map(([, issue]) => issue)];
  }

  override node(kind: Kind, value: unknown): unknown {
    const [resource, dialect] = [this.#resource, this.#dialect];
    if (kind === "schema" && this.release >= 3.1) this.#schema(value);
    if (kind === "mappingTarget" && typeof value === "string") this.#mappingTarget(value);
    if (isObject(value)) {
      if (typeof value.$ref === "string") this.#reference(value.$ref, ["$ref"]);
      if (kind === "link" && typeof value.operationRef === "string")
        this.#reference(value.operationRef, ["operationRef"]);
      if (kind === "operation") this.#operationId(value.operationId);
      if (kind === "operation" || kind === "document") this.#security(value.security);
      if (kind === "operation" || kind === "pathItem") this.#parameters(value.parameters);
      this.fields(kind, value);
    }
    [this.#resource, this.#dialect] = [resource, dialect];
    return null;
  }

  #issue(message: string, below: Path): ValidationIssue {
    return { pointer: toPointer([...this.path, ...below]), message };
  }

  #report(message: string, below: Path): void {
    this.#issues.push(this.#issue(message, below));
  }

  #schema(schema: unknown): void {
    if (isObject(schema)) {
      if (typeof schema.$id === "string") this.#resource = schema;
      this.#dialect = schema.$schema ?? this.#dialect;
      this.#anchors.add(schema.$anchor).add(schema.$dynamicAnchor);
    }
    if (typeof this.#dialect === "string" && !KNOWN_DIALECT.test(this.#dialect)) return;
    for (const { pointer, message } of checkSchemaObject(isObject(schema) ? withoutSubschemas(schema) : schema)) {
      this.#issues.push({ pointer: toPointer(this.path) + pointer, message });
    }
  }

  #reference(ref: string, below: Path): void {
    const path = localPath(ref);
    const message = `refers to "${ref}", which is not in the document. Define it, or correct the reference.`;
    if (!path) {
      if (/^#./.test(ref)) this.#anchorUses.push([ref.slice(1), this.#issue(message, below)]);
    } else if ((valueAt(this.#resource, path) ?? valueAt(this.#document, path)) === undefined) {
      this.#report(message, below);
    }
  }

  #mappingTarget(target: string): void {
    this.#reference(isMappedName(target) ? `#/components/schemas/${target}` : target, []);
  }

  #operationId(id: unknown): void {
    if (typeof id !== "string") return;
    const first = this.#operations.get(id);
    if (first)
      this.#report(`"${id}" is a duplicate: it is also the operationId of ${first}. Rename one.`, ["operationId"]);
    else this.#operations.set(id, toPointer(this.path));
  }

  #security(requirements: unknown): void {
    const section = sectionPath("securityScheme", this.release);
    for (const [index, requirement] of Array.isArray(requirements) ? requirements.entries() : []) {
      for (const name of isObject(requirement) ? Object.keys(requirement) : []) {
        // From 3.2, a scheme may be named by its URI.
        if (this.release >= 3.2 && /[/#:]/.test(name)) this.#reference(name, ["security", index, name]);
        else if (valueAt(this.#document, [...section, name]) === undefined) {
          const message = `the security scheme "${name}" is not defined. Add it to ${section.join(".")}.`;
          this.#report(message, ["security", index, name]);
        }
      }
    }
  }

  #parameters(parameters: unknown): void {
    const seen = new Set<string>();
    for (const [index, each] of Array.isArray(parameters) ? parameters.entries() : []) {
      const { name, in: location } = dereference(this.#document, each) ?? {};
      if (typeof name !== "string") continue;
      const label = `"${name}" in ${location}`;
      if (seen.has(label))
        this.#report(`has a duplicate parameter, ${label}, at index ${index}. Remove one.`, ["parameters"]);
      seen.add(label);
    }
  }
}

/** Each subschema is judged when the walk reaches it, so its parent is judged with `true` in its place. */
function withoutSubschemas(schema: Dict): Dict {
  const slots = structureOf(3.1).schema;
  return mapValues(schema, (value, key) => {
    const slot = slots.get(key);
    if (slot?.kind !== "schema") return value;
    if (slot.shape === "list") return Array.isArray(value) ? value.map(() => true) : value;
    if (slot.shape === "map") return isObject(value) ? mapValues(value, () => true) : value;
    return key === "items" && Array.isArray(value) ? value : true;
  });
}
