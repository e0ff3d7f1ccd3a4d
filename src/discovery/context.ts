import type { APISpec } from "../core/spec.js";
import type { Finding } from "../support/diagnostics.js";
import type { Reader } from "../zod/read/node.js";

/** What is needed to write a route's operation into one document. */
export interface OperationContext {
  readonly spec: APISpec;
  /** Reads the structure of Zod schemas, and caches it. All routes share one reader, so each schema is read once. */
  readonly reader: Reader;
  /**
   * Registers a component that appears in the document only if something refers to it, and returns its name. Repeated
   * calls for the same name register it only once.
   */
  share(kind: "schema" | "response", name: string, component: object): string;
  /** Reports a diagnostic that points to the operation. */
  report(finding: Finding): void;
}
