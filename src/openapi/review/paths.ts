// Finds the everyday mistakes in a finished document's paths. It is quick, and runs at each render; validateSpec
// is the thorough check.
import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension } from "../../support/dict.js";
import { localPath, toPointer, valueAt, withinDocument } from "../../support/pointer.js";
import { findDuplicate, inEffect } from "../parameter-lists.js";
import { METHODS } from "../structure.js";
import type { Release } from "../version.js";
import { type Reviewed, RULES } from "./rules.js";

/** A cycle of references has no end. */
const MAX_HOPS = 16;

const ROUTER_PARAMETER = /(?<=[/.-]):(\w+)\??/g;

const NAMELESS = warning("bad-parameter", "A parameter has no name, and its schema names no Zod object. Add a name.");

const isNameless = (each: unknown): boolean => isDict(each) && each.name === undefined && each.$ref === undefined;

class Review implements Reviewed {
  readonly found: Diagnostic[] = [];
  readonly document: Dict;
  readonly release: Release;
  readonly path: string[] = [];

  constructor(document: Dict, release: Release) {
    this.document = document;
    this.release = release;
  }

  report(finding: Finding, ...below: string[]): void {
    this.found.push({ ...finding, pointer: toPointer([...this.path, ...below]) });
  }

  readonly #follow = (given: unknown): unknown => {
    let value = given as Dict | undefined;
    for (let hop = 0; hop < MAX_HOPS && typeof value?.$ref === "string"; hop++) {
      const path = localPath(withinDocument(value.$ref, this.document.$self));
      value = ((path && valueAt(this.document, path)) ?? value) as Dict;
    }
    return value;
  };

  /** Visits each object of the record at `keys`, but for extensions. */
  each(holder: Dict, keys: string[], visit: (value: Dict, name: string) => void): void {
    const record = valueAt(holder, keys);
    if (!isDict(record)) return;
    for (const name of Object.keys(record)) {
      const value = record[name];
      this.path.push(...keys, name);
      if (isDict(value) && !isExtension(name)) visit(value, name);
      this.path.length -= keys.length + 1;
    }
  }

  readonly pathItem = (item: Dict, template: string): void => {
    const cured = template.includes(":") ? template.replace(ROUTER_PARAMETER, "{$1}") : template;
    if (cured !== template) {
      const message = `OpenAPI takes "${template}" letter for letter. Write its parameters in braces: "${cured}".`;
      this.report(warning("router-path", message));
    }
    const needed = (template.match(/\{[^{}]+\}/g) ?? []).map((name) => name.slice(1, -1));
    this.#operations(item, cured === template && item.$ref === undefined ? needed : undefined);
  };

  readonly otherItem = (item: Dict): void => this.#operations(item, undefined);

  readonly callback = (callback: Dict): void => this.each(callback, [], this.otherItem);

  #operations(item: Dict, needed: string[] | undefined): void {
    this.#list(item.parameters);
    for (const method in item) {
      if (!METHODS.includes(method)) continue;
      this.path.push(method);
      this.#operation(item[method] as Dict, item, needed);
      this.path.pop();
    }
    if (item.additionalOperations)
      this.each(item, ["additionalOperations"], (each) => this.#operation(each, item, needed));
  }

  #operation(operation: Dict, item: Dict, needed: string[] | undefined): void {
    const subject = { operation, needed, parameters: inEffect(item.parameters, operation.parameters, this.#follow) };
    this.#list(operation.parameters);
    for (const rule of RULES[this.release]) rule(subject, this);
    if (operation.callbacks) this.each(operation, ["callbacks"], this.callback);
  }

  #list(parameters: unknown): void {
    if (!Array.isArray(parameters)) return;
    if (parameters.some(isNameless)) this.report(NAMELESS);
    const duplicate = findDuplicate(parameters, this.#follow);
    if (duplicate) this.report(warning("bad-parameter", `The parameter ${duplicate} is listed twice. Remove one.`));
  }
}

export function reviewPaths(document: Dict, release: Release): Diagnostic[] {
  const review = new Review(document, release);
  review.each(document, ["paths"], review.pathItem);
  review.each(document, ["webhooks"], review.otherItem);
  review.each(document, ["components", "pathItems"], review.otherItem);
  review.each(document, ["components", "callbacks"], review.callback);
  return review.found;
}
