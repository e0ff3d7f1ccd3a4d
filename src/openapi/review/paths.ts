// Finds the everyday mistakes in a finished document's paths. It is quick, and runs at each render; validateSpec
// is the thorough check.

import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension } from "../../support/dict.js";
import { localPath, toPointer, valueAt, withinDocument } from "../../support/pointer.js";
import { METHODS } from "../methods.js";
import { findDuplicate, inEffect } from "../parameter-lists.js";
import { withBraces } from "../templates.js";
import type { Release } from "../version.js";
import { type Reviewed, RULES } from "./rules.js";

/** A cycle of references has no end. */
const MAX_HOPS = 16;

const NAMELESS = warning("bad-parameter", "A parameter has no name, and its schema names no Zod object. Add a name.");

const isNameless = (each: unknown): boolean => isDict(each) && each.name === undefined && each.$ref === undefined;

const itself = (value: unknown): unknown => value;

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
    const cured = template.includes(":") ? withBraces(template) : template;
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
    const ofPath = this.#parameters(item.parameters);
    const visit = (operation: Dict): void => {
      const own = this.#parameters(operation.parameters);
      const subject = { operation, needed, parameters: ofPath.length > 0 ? inEffect(ofPath, own, itself) : own };
      for (const rule of RULES[this.release]) rule(subject, this);
      if (operation.callbacks) this.each(operation, ["callbacks"], this.callback);
    };
    for (const method in item) {
      if (!METHODS.includes(method)) continue;
      this.path.push(method);
      visit(item[method] as Dict);
      this.path.pop();
    }
    if (item.additionalOperations) this.each(item, ["additionalOperations"], visit);
  }

  /** Checks a list of parameters, and gives it with its references followed. */
  #parameters(given: unknown): Dict[] {
    if (!Array.isArray(given)) return [];
    if (given.some(isNameless)) this.report(NAMELESS);
    const parameters = given.map(this.#follow).filter(isDict);
    const duplicate = findDuplicate(parameters, itself);
    if (duplicate) this.report(warning("bad-parameter", `The parameter ${duplicate} is listed twice. Remove one.`));
    return parameters;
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
