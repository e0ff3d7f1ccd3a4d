// Rules that warn about parts of an operation which the document's OpenAPI version forbids or ignores.
import { type Finding, warning } from "../../support/diagnostics.js";
import type { Dict } from "../../support/dict.js";
import { comparePathParameters } from "../parameter-lists.js";
import type { Release } from "../version.js";

interface ReviewedOperation {
  readonly operation: Dict;
  /** The parameters of the operation and of its path, with references resolved. */
  readonly parameters: readonly Dict[];
  /**
   * The `{names}` in the operation's path. This is `undefined` when they cannot be compared with the parameters, as for
   * a webhook, a callback or a path item that has a `$ref`.
   */
  readonly pathVariables: readonly string[] | undefined;
}

export interface Reviewed {
  readonly document: Dict;
  /** The location of the current operation in the document. */
  readonly path: readonly string[];
  report(finding: Finding, ...below: string[]): void;
}

type Rule = (subject: ReviewedOperation, review: Reviewed) => void;

const pathParameters: Rule = ({ pathVariables, parameters }, review) => {
  if (!pathVariables || parameters.some(({ name }) => name === undefined)) return;
  const { missing, extra } = comparePathParameters(pathVariables, parameters);
  for (const name of missing) {
    const advice = `Add { name: "${name}", in: "path", schema } to the parameters`;
    review.report(warning("path-parameter", `The path has {${name}}, but no parameter describes it. ${advice}.`));
  }
  for (const name of extra) {
    review.report(
      warning(
        "path-parameter",
        `The path has no {${name}}, but a path parameter has that name. Add it to the path, or correct the name.`,
      ),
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
    const advice = IGNORED_HEADERS.get(header);
    const security = [operation.security ?? review.document.security].flat();
    const hasSecurityScheme = header === "authorization" && security.some((each) => Object.keys(each ?? {}).length > 0);
    if (advice && !hasSecurityScheme)
      review.report(warning("ignored-header", `OpenAPI ignores the header "${name}". ${advice}.`));
  }
};

export const IGNORED_CONTENT_TYPE = warning(
  "ignored-header",
  'OpenAPI ignores the header "Content-Type" here. List the media types in the content, or in contentType.',
);

const ignoredBody: Rule = ({ operation }, review) => {
  const method = String(review.path.at(-1));
  if (!operation.requestBody || !["get", "head", "delete", "trace"].includes(method)) return;
  const advice = "Use parameters or another method, or raise openapiVersion to 3.1";
  review.report(
    warning("ignored-body", `OpenAPI 3.0 ignores a body on ${method.toUpperCase()}. ${advice}.`),
    "requestBody",
  );
};

const onePayload: Rule = ({ parameters }, review) => {
  const bodies = parameters.filter((each) => each.in === "body").length;
  if (bodies + Number(parameters.some((each) => each.in === "formData")) < 2) return;
  review.report(
    warning(
      "two-payloads",
      "OpenAPI 2.0 allows one body or one form, counting the path's parameters too. Keep only one.",
    ),
  );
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
