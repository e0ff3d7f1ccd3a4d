export { OpenAPIError, type ValidationIssue } from "../support/errors.js";
export { validateSpec } from "./validate-spec.js";
