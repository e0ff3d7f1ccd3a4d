import { isError } from "./dict.js";
import { describePath, type Path } from "./pointer.js";

/** The base of every error that this package throws. Its message names the place and the cure. */
export class APISpecError extends Error {
  override name = "APISpecError";
}

/** A component of this kind and name is already registered. */
export class DuplicateComponentNameError extends APISpecError {
  override name = "DuplicateComponentNameError";
}

/** One list holds two parameters with the same name and location. */
export class DuplicateParameterError extends APISpecError {
  override name = "DuplicateParameterError";
}

/** A parameter has no name, or no location that OpenAPI knows. */
export class InvalidParameterError extends APISpecError {
  override name = "InvalidParameterError";
}

/** A plugin's hook throws this to be skipped. */
export class PluginMethodNotImplementedError extends APISpecError {
  override name = "PluginMethodNotImplementedError";
}

/** One fault in a document. */
export interface ValidationIssue {
  /** A JSON Pointer into the document. */
  pointer: string;
  message: string;
}

export function formatIssue({ pointer, message }: ValidationIssue): string {
  return `${pointer || "(document)"}: ${message}`;
}

/** A document is not valid OpenAPI. */
export class OpenAPIError extends APISpecError {
  override name = "OpenAPIError";
  /** One entry per fault. */
  readonly issues: ValidationIssue[];

  constructor(message?: string, issues: ValidationIssue[] = []) {
    super(message);
    this.issues = issues;
  }
}

/** Throws an error whose message starts with the place. */
export function failAt(path: Path, problem: string, Type: typeof APISpecError = APISpecError): never {
  throw new Type(`${describePath(path)}: ${problem}`);
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}
