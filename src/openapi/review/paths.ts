// Finds common mistakes in the paths of a rendered document. These checks run on every render, so they must be fast.
// `validateSpec` does the complete validation.

import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension } from "../../support/dict.js";
import { localPath, toPointer, valueAt, withinDocument } from "../../support/pointer.js";
import { METHODS } from "../methods.js";
import { findDuplicate, inEffect } from "../parameter-lists.js";
import { withBraces } from "../templates.js";
import type { Release } from "../version.js";
import { type Reviewed, RULES } from "./rules.js";

/** The most references to follow in a row. The limit stops the loop when references form a cycle. */
const MAX_HOPS = 16;

const NAMELESS = warning("bad-parameter", "A parameter has no name, and its schema is not a Zod object. Add a name.");

const isNameless = (each: unknown): boolean => isDict(each) && each.name === undefined && each.$ref === undefined;

const identity = (value: unknown): unknown => value;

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

  /**
   * Calls `visit` for each object in the map found at `keys` inside `holder`. Keys that start with `x-` are skipped.
   */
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
    const corrected = template.includes(":") ? withBraces(template) : template;
    if (corrected !== template) {
      const message = `OpenAPI reads "${template}" as a path without parameters. Use braces: "${corrected}".`;
      this.report(warning("router-path", message));
    }
    const pathVariables = (template.match(/\{[^{}]+\}/g) ?? []).map((name) => name.slice(1, -1));
    this.#operations(item, corrected === template && item.$ref === undefined ? pathVariables : undefined);
  };

  readonly otherItem = (item: Dict): void => this.#operations(item, undefined);

  readonly callback = (callback: Dict): void => this.each(callback, [], this.otherItem);

  #operations(item: Dict, pathVariables: string[] | undefined): void {
    const ofPath = this.#parameters(item.parameters);
    const visit = (operation: Dict): void => {
      const own = this.#parameters(operation.parameters);
      const subject = {
        operation,
        pathVariables,
        parameters: ofPath.length > 0 ? inEffect(ofPath, own, identity) : own,
      };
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

  /** Reports nameless and duplicate parameters in a list, and returns the list with its references resolved. */
  #parameters(given: unknown): Dict[] {
    if (!Array.isArray(given)) return [];
    if (given.some(isNameless)) this.report(NAMELESS);
    const parameters = given.map(this.#follow).filter(isDict);
    const duplicate = findDuplicate(parameters, identity);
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
