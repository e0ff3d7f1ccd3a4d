import { isError } from "./dict.js";
import { describePath, type Path } from "./pointer.js";

/** The base class of this package's errors. The message says where the problem is and how to fix it. */
export class APISpecError extends Error {
  override name = "APISpecError";
}

/** Thrown when a component is registered under a name that another component of the same kind already has. */
export class DuplicateComponentNameError extends APISpecError {
  override name = "DuplicateComponentNameError";
}

/** Thrown when a list of parameters has two with the same name and location. */
export class DuplicateParameterError extends APISpecError {
  override name = "DuplicateParameterError";
}

/** Thrown when a parameter has no name, or its `in` is missing or is not a valid location. */
export class InvalidParameterError extends APISpecError {
  override name = "InvalidParameterError";
}

/** Throw this from a plugin's hook to say that the plugin does not implement the hook. The spec then skips the hook. */
export class PluginMethodNotImplementedError extends APISpecError {
  override name = "PluginMethodNotImplementedError";
}

/** One validation error in an OpenAPI document. */
export interface ValidationIssue {
  /** Where the error is in the document, as a JSON Pointer. An empty string means the document as a whole. */
  pointer: string;
  /** Describes the error. */
  message: string;
}

export function formatIssue({ pointer, message }: ValidationIssue): string {
  return `${pointer || "(document)"}: ${message}`;
}

/** Thrown when a document is not valid OpenAPI, for example by `validateSpec`. */
export class OpenAPIError extends APISpecError {
  override name = "OpenAPIError";
  /** The validation errors that were found, each with its location. */
  readonly issues: ValidationIssue[];

  constructor(message?: string, issues: ValidationIssue[] = []) {
    super(message);
    this.issues = issues;
  }
}

/** Throws an error whose message starts with the location, as in `paths["/pets"].get: <problem>`. */
export function failAt(path: Path, problem: string, Type: typeof APISpecError = APISpecError): never {
  throw new Type(`${describePath(path)}: ${problem}`);
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}
