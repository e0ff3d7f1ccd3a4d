// Checks a part of the document against the official schema of its version.
import type { Release } from "../../openapi/version.js";
import type { Report } from "../issue-list.js";
import type { Part } from "../outline.js";
import { compileSchemas } from "./compile.js";
import type { Fault } from "./fault.js";
import { withoutGuesses } from "./guesses.js";
import { messageFor } from "./messages.js";
import { DOCUMENT_SCHEMAS, SCHEMA_OBJECT_SCHEMAS } from "./official-schemas.js";

/** Where each version's schema defines a kind of object. */
function definitionOf(kind: string, release: Release): string {
  if (kind === "document") return "#";
  if (release < 3) return `#/definitions/${kind}`;
  if (release < 3.1) return `#/definitions/${kind.replace(/./, (first) => first.toUpperCase())}`;
  return `#/$defs/${kind === "callback" ? "callbacks" : kind.replace(/[A-Z]/, "-$&").toLowerCase()}`;
}

/** From 3.1, the check of a Schema Object leaves out the schemas inside it. Any other check takes in all below it. */
export function shapeChecker(release: Release, report: Report): (part: Part) => void {
  const checkAt = compileSchemas(DOCUMENT_SCHEMAS[release]);
  const checkSchemaObject = compileSchemas(SCHEMA_OBJECT_SCHEMAS)("#");
  return ({ kind, place }) => {
    const faults: Fault[] = [];
    (kind === "schema" && release >= 3.1 ? checkSchemaObject : checkAt(definitionOf(kind, release)))(place, faults);
    for (const fault of withoutGuesses(faults)) report(fault.place, messageFor(fault));
  };
}
