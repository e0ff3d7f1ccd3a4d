// What an operation may say that its version forbids or ignores.
import { type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, isDict } from "../../support/dict.js";
import { whyNotInOperation } from "../operation-keys.js";
import type { Follow } from "../parameter-lists.js";
import type { Release } from "../version.js";

interface Subject {
  readonly operation: Dict;
  readonly method: string;
  /** Its own and its path's, with references followed. */
  readonly parameters: readonly Dict[];
  /** Its path, if it is known to have this one and no other parameters. */
  readonly template: string | undefined;
  readonly document: Dict;
  readonly release: Release;
  readonly follow: Follow;
}

type Rule = (subject: Subject, report: (finding: Finding, ...below: string[]) => void) => void;

const unknownKeys: Rule = ({ operation }, report) => {
  for (const key of Object.keys(operation)) {
    const problem = whyNotInOperation(key);
    if (problem) report(warning("unknown-field", `A${problem.slice(1)}`), key);
  }
};

const pathParameters: Rule = ({ template, parameters }, report) => {
  if (template === undefined || parameters.some(({ name }) => name === undefined)) return;
  const declared = parameters.filter((each) => each.in === "path").map(({ name }) => String(name));
  const needed = template.match(/(?<=\{)[^{}]+(?=\})/g) ?? ([] as string[]);
  for (const name of needed.filter((each) => !declared.includes(each))) {
    const cure = `Add { name: "${name}", in: "path", schema } to the parameters`;
    report(warning("path-parameter", `The path has {${name}}, but no parameter describes it. ${cure}.`));
  }
  for (const name of declared.filter((each) => !needed.includes(each))) {
    report(warning("path-parameter", `The path has no {${name}} for that parameter. Add it, or correct the name.`));
  }
};

const IGNORED_HEADERS = new Map([
  ["accept", "List the media types in the responses' content"],
  ["content-type", "List the media types in the requestBody's content"],
  ["authorization", "Register it with components.securityScheme(), and name that in the operation's security"],
]);

const ignoredHeaders: Rule = ({ operation, parameters, document, release, follow }, report) => {
  if (release < 3) return;
  for (const { name } of parameters.filter((each) => each.in === "header")) {
    const header = String(name).toLowerCase();
    const cure = IGNORED_HEADERS.get(header);
    const security = [operation.security ?? document.security].flat();
    const isCovered = header === "authorization" && security.some((each) => Object.keys(each ?? {}).length > 0);
    if (cure && !isCovered) report(warning("ignored-header", `OpenAPI ignores the header "${name}". ${cure}.`));
  }
  for (const [status, given] of Object.entries(operation.responses ?? {})) {
    const response = follow(given);
    if (!isDict(response) || !isDict(response.headers)) continue;
    for (const name of Object.keys(response.headers).filter((each) => each.toLowerCase() === "content-type")) {
      const message = `OpenAPI ignores the header "${name}". List the media types in the response's content.`;
      report(warning("ignored-header", message), "responses", status);
    }
  }
};

const ignoredBody: Rule = ({ operation, method, release }, report) => {
  if (release !== 3 || !operation.requestBody || !["get", "head", "delete", "trace"].includes(method)) return;
  const cure = "Use parameters or another method, or raise openapiVersion to 3.1";
  report(warning("ignored-body", `OpenAPI 3.0 ignores a body on ${method.toUpperCase()}. ${cure}.`), "requestBody");
};

const onePayload: Rule = ({ parameters, release }, report) => {
  if (release >= 3) return;
  const bodies = parameters.filter((each) => each.in === "body").length;
  if (bodies + Number(parameters.some((each) => each.in === "formData")) < 2) return;
  report(warning("two-payloads", "OpenAPI 2.0 allows one body or one form, the path's included. Keep one."));
};

const statusRanges: Rule = ({ operation, release }, report) => {
  if (release >= 3) return;
  for (const status of Object.keys(operation.responses ?? {}).filter((key) => /^\dXX$/i.test(key))) {
    const message = `OpenAPI 2.0 has no status ranges such as "${status}". List each status, or use "default".`;
    report(warning("status-range", message));
  }
};

export const OPERATION_RULES = [unknownKeys, pathParameters, ignoredHeaders, ignoredBody, onePayload, statusRanges];
