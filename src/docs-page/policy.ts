// Builds the docs page's Content-Security-Policy, which limits the hosts that the page may contact.
import { isObject } from "../support/dict.js";
import { valueAt } from "../support/pointer.js";

/**
 * Returns a policy that lets the page contact only its own origin and `servers`, and load Swagger UI from `assetsUrl`.
 * An image in a description or a remote `$ref` therefore cannot make the browser contact any other host.
 */
export function contentPolicy(servers: readonly string[], assetsUrl = ""): string {
  const own = ["'self'", ...sourcesOf([assetsUrl])].join(" ");
  return [
    "default-src 'self'",
    `script-src ${own}`,
    `style-src ${own} 'unsafe-inline'`,
    "img-src 'self' data: blob:",
    `connect-src ${["'self'", ...sourcesOf(servers)].join(" ")}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/**
 * Returns the URLs that Swagger UI's "Try it out" and "Authorize" buttons call. A server variable that can take any
 * value is replaced with `*`.
 */
export function serversOf(document: unknown): string[] {
  const items = [...valuesAt(document, "paths"), ...valuesAt(document, "components", "pathItems")];
  const operations = items.flatMap((item) => [...valuesAt(item), ...valuesAt(item, "additionalOperations")]);
  const servers = [document, ...items, ...operations].flatMap((owner) => valuesAt(owner, "servers"));
  const schemes = [
    ...valuesAt(document, "components", "securitySchemes"),
    ...valuesAt(document, "securityDefinitions"),
  ];
  const logins = schemes.flatMap((scheme) => [scheme, ...valuesAt(scheme, "flows")]);
  return [
    ...servers.flatMap((server) => textAt(server, "url").flatMap((url) => fillIn(url, server))),
    ...textAt(document, "host").flatMap((host) => [`http://${host}`, `https://${host}`]),
    ...logins.flatMap((login) => [...textAt(login, "tokenUrl"), ...textAt(login, "openIdConnectUrl")]),
  ];
}

const MAX_URLS = 100;

/** Expands the variables in a server's URL into each combination of their values, up to `MAX_URLS` results. */
function fillIn(url: string, server: unknown): string[] {
  const variables = valueAt(server, ["variables"]);
  let urls = [url];
  for (const [name, variable] of Object.entries(isObject(variables) ? variables : {})) {
    const choices = valuesAt(variable, "enum");
    const values = new Set([valueAt(variable, ["default"]), ...(choices.length > 0 ? choices : ["*"])]);
    const filled = urls.flatMap((each) => [...values].map((value) => each.split(`{${name}}`).join(String(value))));
    urls = [...new Set(filled)].slice(0, MAX_URLS);
  }
  return urls;
}

// Matches only characters that are valid in a CSP source, so that a document cannot inject text into the header.
const ORIGIN = /^(?:https?:)?\/\/(?:\*\.)?[a-z\d.-]+(?::(?:\d+|\*))?(?=[/?#]|$)/i;

function sourcesOf(urls: readonly string[]): Set<string> {
  return new Set(urls.flatMap((url) => ORIGIN.exec(url)?.[0].replace(/^\/\//, "") ?? []));
}

// Returns the values of the object or array at `path`, or `[]` for anything else: `serve` also shows invalid documents.
function valuesAt(root: unknown, ...path: string[]): unknown[] {
  const value = valueAt(root, path);
  return typeof value === "object" && value !== null ? Object.values(value) : [];
}

function textAt(root: unknown, key: string): string[] {
  const value = valueAt(root, [key]);
  return typeof value === "string" ? [value] : [];
}
