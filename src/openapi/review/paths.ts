// Finds the everyday mistakes in a finished document's paths. It is quick, and runs at each render; validateSpec
// is the thorough check.

import { type Diagnostic, type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, isDict, isExtension } from "../../support/dict.js";
import { localPath, type Path, toPointer, valueAt, withinDocument } from "../../support/pointer.js";
import { type Follow, findDuplicate, inEffect } from "../parameter-lists.js";
import { METHODS } from "../structure.js";
import type { Release } from "../version.js";
import { OPERATION_RULES } from "./rules.js";

const entriesOf = (value: unknown): [string, Dict][] =>
  isDict(value) ? Object.entries(value).filter((entry): entry is [string, Dict] => isDict(entry[1])) : [];

/** A cycle of references has no end. */
const MAX_HOPS = 16;

const ROUTER_PARAMETER = /(?<=[/.-]):(\w+)\??/g;

export function reviewPaths(document: Dict, release: Release): Diagnostic[] {
  const found: Diagnostic[] = [];
  const report = (finding: Finding, path: Path): void => void found.push({ ...finding, pointer: toPointer(path) });
  const follow: Follow = (given) => {
    let value = given;
    for (let hop = 0; hop < MAX_HOPS && isDict(value) && typeof value.$ref === "string"; hop++) {
      const path = localPath(withinDocument(value.$ref, document.$self));
      value = (path && valueAt(document, path)) ?? value;
    }
    return value;
  };

  function reviewList({ parameters }: Dict, path: Path): void {
    if (!Array.isArray(parameters)) return;
    if (parameters.some((each) => isDict(each) && each.name === undefined && each.$ref === undefined)) {
      report(
        warning("bad-parameter", "A parameter has no name, and its schema names no Zod object. Add a name."),
        path,
      );
    }
    const duplicate = findDuplicate(parameters, follow);
    if (duplicate) report(warning("bad-parameter", `The parameter ${duplicate} is listed twice. Remove one.`), path);
  }

  function reviewOperation(operation: Dict, item: Dict, path: Path, needed?: string[]): void {
    const parameters = inEffect(item.parameters, operation.parameters, follow);
    const subject = { operation, method: String(path.at(-1)), parameters, needed, document, release };
    reviewList(operation, path);
    const reportBelow = (finding: Finding, ...below: string[]): void => report(finding, [...path, ...below]);
    for (const rule of OPERATION_RULES) rule(subject, reportBelow);
    if (!operation.callbacks) return;
    for (const [name, callback] of entriesOf(operation.callbacks)) reviewItems(callback, [...path, "callbacks", name]);
  }

  function reviewItem(item: Dict, path: Path, needed?: string[]): void {
    reviewList(item, path);
    for (const key in item) {
      if (METHODS.includes(key) && isDict(item[key])) reviewOperation(item[key], item, [...path, key], needed);
    }
    for (const [method, operation] of entriesOf(item.additionalOperations)) {
      reviewOperation(operation, item, [...path, "additionalOperations", method], needed);
    }
  }

  function reviewItems(items: unknown, path: Path): void {
    for (const [key, item] of entriesOf(items)) if (!isExtension(key)) reviewItem(item, [...path, key]);
  }

  for (const [template, item] of entriesOf(document.paths).filter(([key]) => !isExtension(key))) {
    const cured = template.replace(ROUTER_PARAMETER, "{$1}");
    if (cured !== template) {
      const message = `OpenAPI takes "${template}" letter for letter. Write its parameters in braces: "${cured}".`;
      report(warning("router-path", message), ["paths", template]);
    }
    const needed = template.match(/(?<=\{)[^{}]+(?=\})/g) ?? [];
    reviewItem(item, ["paths", template], cured === template && item.$ref === undefined ? needed : undefined);
  }
  const { pathItems, callbacks } = isDict(document.components) ? document.components : ({} as Dict);
  reviewItems(document.webhooks, ["webhooks"]);
  reviewItems(pathItems, ["components", "pathItems"]);
  for (const [name, callback] of entriesOf(callbacks)) reviewItems(callback, ["components", "callbacks", name]);
  return found;
}
