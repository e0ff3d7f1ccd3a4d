// The fields of an operation.
import { isExtension, own } from "../support/dict.js";
import { meantBy } from "../support/spelling.js";

/** The fields of an Operation Object, in any version. */
export const OPERATION_FIELDS = [
  ...["tags", "summary", "description", "externalDocs", "operationId", "parameters", "requestBody", "responses"],
  ...["callbacks", "deprecated", "security", "servers", "consumes", "produces", "schemes"],
];

const KEYS = new Set([...OPERATION_FIELDS, "$ref"]);

const located = (location: string): string => `Write parameters: [{ in: "${location}", schema }]`;

/** What other tools, and route(), call the parts of an operation. */
const CURES: Record<string, string> = {
  body: 'Write "requestBody"',
  response: 'Write "responses", with one entry for each status',
  request: `${located("query")} for each location, and "requestBody" for the body`,
  requestParams: `${located("query")} for each location`,
  params: located("path"),
  query: located("query"),
  querystring: located("query"),
  headers: located("header"),
  cookies: located("cookie"),
};

/** What is wrong with a key that an Operation Object does not have, and the cure. Nothing for a key that it has. */
export function whyNotInOperation(key: string): string | undefined {
  if (KEYS.has(key) || isExtension(key)) return undefined;
  const meant = meantBy(key, KEYS);
  const cure = own(CURES, key) ?? (meant ? `Write "${meant}"` : `Correct it, or name it "x-${key}"`);
  return `an operation has no field "${key}". ${cure}.`;
}
