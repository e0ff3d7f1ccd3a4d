// What an operation may say that its version forbids or ignores.
import { type Finding, warning } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import { comparePathParameters } from "../parameter-lists.js";
import type { Release } from "../version.js";

interface Subject {
  readonly operation: Dict;
  /** Its own and its path's, with references followed. */
  readonly parameters: readonly Dict[];
  /** The names in its path's braces, if it is known to have this path and no other parameters. */
  readonly needed: readonly string[] | undefined;
}

export interface Reviewed {
  readonly document: Dict;
  /** Of the operation. */
  readonly path: readonly string[];
  report(finding: Finding, ...below: string[]): void;
}

type Rule = (subject: Subject, review: Reviewed) => void;

const pathParameters: Rule = ({ needed, parameters }, review) => {
  if (!needed || parameters.some(({ name }) => name === undefined)) return;
  const { missing, extra } = comparePathParameters(needed, parameters);
  for (const name of missing) {
    const cure = `Add { name: "${name}", in: "path", schema } to the parameters`;
    review.report(warning("path-parameter", `The path has {${name}}, but no parameter describes it. ${cure}.`));
  }
  for (const name of extra) {
    review.report(
      warning("path-parameter", `The path has no {${name}} for that parameter. Add it, or correct the name.`),
    );
  }
};

const IGNORED_HEADERS = new Map([
  ["accept", "List the media types in the responses' content"],
  ["content-type", "List the media types in the requestBody's content"],
  ["authorization", "Register it with components.securityScheme(), and name that in the operation's security"],
]);

const ignoredHeaders: Rule = ({ operation, parameters }, review) => {
  for (const { name, in: location } of parameters) {
    if (location !== "header") continue;
    const header = String(name).toLowerCase();
    const cure = IGNORED_HEADERS.get(header);
    const security = [operation.security ?? review.document.security].flat();
    const isCovered = header === "authorization" && security.some((each) => Object.keys(each ?? {}).length > 0);
    if (cure && !isCovered) review.report(warning("ignored-header", `OpenAPI ignores the header "${name}". ${cure}.`));
  }
};

export const IGNORED_CONTENT_TYPE = warning(
  "ignored-header",
  'OpenAPI ignores the header "Content-Type" here. List the media types in the content, or in contentType.',
);

const ignoredBody: Rule = ({ operation }, review) => {
  const method = String(review.path.at(-1));
  if (!operation.requestBody || !["get", "head", "delete", "trace"].includes(method)) return;
  const cure = "Use parameters or another method, or raise openapiVersion to 3.1";
  review.report(
    warning("ignored-body", `OpenAPI 3.0 ignores a body on ${method.toUpperCase()}. ${cure}.`),
    "requestBody",
  );
};

const onePayload: Rule = ({ parameters }, review) => {
  const bodies = parameters.filter((each) => each.in === "body").length;
  if (bodies + Number(parameters.some((each) => each.in === "formData")) < 2) return;
  review.report(warning("two-payloads", "OpenAPI 2.0 allows one body or one form, the path's included. Keep one."));
};

const statusRanges: Rule = ({ operation }, review) => {
  for (const status of Object.keys(operation.responses ?? {}).filter((key) => /^\dXX$/i.test(key))) {
    const message = `OpenAPI 2.0 has no status ranges such as "${status}". List each status, or use "default".`;
    review.report(warning("status-range", message));
  }
};

export const RULES: Readonly<Record<Release, readonly Rule[]>> = {
  2: [pathParameters, onePayload, statusRanges],
  3: [pathParameters, ignoredHeaders, ignoredBody],
  3.1: [pathParameters, ignoredHeaders],
  3.2: [pathParameters, ignoredHeaders],
};
