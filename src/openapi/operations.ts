// Recognizes the fields of an Operation Object, and suggests a fix for an unknown field.
import { isExtension, own } from "../support/dict.js";
import { meantBy } from "../support/spelling.js";

/** The fields of an Operation Object, in any version. */
export const OPERATION_FIELDS = [
  ...["tags", "summary", "description", "externalDocs", "operationId", "parameters", "requestBody", "responses"],
  ...["callbacks", "deprecated", "security", "servers", "consumes", "produces", "schemes"],
];

const KEYS = new Set([...OPERATION_FIELDS, "$ref"]);

const writeParameterIn = (location: string): string => `Write parameters: [{ in: "${location}", schema }]`;

/** Advice for field names that `route()` or other tools use, but that an OpenAPI operation does not have. */
const ADVICE: Record<string, string> = {
  body: 'Write "requestBody"',
  response: 'Write "responses", with one entry for each status',
  request: `${writeParameterIn("query")} for each location, and "requestBody" for the body`,
  requestParams: `${writeParameterIn("query")} for each location`,
  params: writeParameterIn("path"),
  query: writeParameterIn("query"),
  querystring: writeParameterIn("query"),
  headers: writeParameterIn("header"),
  cookies: writeParameterIn("cookie"),
};

/** Returns an error message with a suggested fix if `key` is not a field of an operation, or else `undefined`. */
export function whyNotInOperation(key: string): string | undefined {
  if (KEYS.has(key) || isExtension(key)) return undefined;
  const meant = meantBy(key, KEYS);
  const advice = own(ADVICE, key) ?? (meant ? `Write "${meant}"` : `Correct it, or name it "x-${key}"`);
  return `an operation has no field "${key}". ${advice}.`;
}
