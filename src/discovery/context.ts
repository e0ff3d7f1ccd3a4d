import type { APISpec } from "../core/spec.js";
import type { Finding } from "../support/diagnostics.js";
import type { Reader } from "../zod/read/node.js";

/** The document that a route's operation is written for. */
export interface OperationContext {
  readonly spec: APISpec;
  /** One for all routes, so that a schema that they share is read once. */
  readonly reader: Reader;
  /** Registers a lazy component, once however often it is asked, and returns the name to refer to it by. */
  share(kind: "schema" | "response", name: string, component: object): string;
  /** Adds a diagnostic at the operation. */
  report(finding: Finding): void;
}
