import type { APISpec } from "../core/spec.js";
import type { Finding } from "../support/diagnostics.js";
import type { Reader } from "../zod/read/node.js";

/** What is needed to write a route's operation into one document. */
export interface OperationContext {
  readonly spec: APISpec;
  /** All routes share this reader, so that a schema that several routes use is read only once. */
  readonly reader: Reader;
  /** Registers a lazy component and returns its name. Repeated calls for the same name register it only once. */
  share(kind: "schema" | "response", name: string, component: object): string;
  /** Reports a diagnostic that points to the operation. */
  report(finding: Finding): void;
}
