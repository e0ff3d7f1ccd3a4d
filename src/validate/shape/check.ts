// Checks a part of the document against the official schema of its version.
import type { Release } from "../../openapi/version.js";
import { isReference, type Part } from "../outline.js";
import type { Report } from "../place.js";
import { compileSchemas } from "./compile.js";
import type { Check, Fault } from "./fault.js";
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

/**
 * The check of the document takes in all of its parts but two kinds, which have their own: strays, and from 3.1 each
 * Schema Object, without the schemas inside it.
 */
export function shapeChecker(release: Release, report: Report): (part: Part) => void {
  const checkAt = compileSchemas(DOCUMENT_SCHEMAS[release]);
  const checkSchemaObject = compileSchemas(SCHEMA_OBJECT_SCHEMAS)("#");

  function checkFor(part: Part): Check | undefined {
    if (part.kind === "schema" && release >= 3.1) return part.isForeign ? undefined : checkSchemaObject;
    // In 2.0 a reference cannot stand for one, which is reported where it tries to.
    if (part.kind === "securityScheme" && release < 3) return undefined;
    const hasOwn = part.kind === "document" || (part.isStray && !isReference(part));
    return hasOwn ? checkAt(definitionOf(part.kind, release)) : undefined;
  }

  return (part) => {
    const faults: Fault[] = [];
    checkFor(part)?.(part.place, faults);
    if (faults.length > 0) for (const fault of withoutGuesses(faults)) report(fault.place, messageFor(fault));
  };
}
