// Which hosts the browser lets the page call.
import { isObject } from "../support/dict.js";
import { valueAt } from "../support/pointer.js";

/**
 * Nothing in a document, such as an image in a description or a remote `$ref`, can make the page call another host.
 * The page may call the `servers`, and load Swagger UI from `assetsUrl`.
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

/** The URLs that "Try it out" and "Authorize" call. `*` stands for a variable that the reader may fill in. */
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

const MOST_SPELLINGS = 100;

function fillIn(url: string, server: unknown): string[] {
  const variables = valueAt(server, ["variables"]);
  let urls = [url];
  for (const [name, variable] of Object.entries(isObject(variables) ? variables : {})) {
    const choices = valuesAt(variable, "enum");
    const values = new Set([valueAt(variable, ["default"]), ...(choices.length > 0 ? choices : ["*"])]);
    const filled = urls.flatMap((each) => [...values].map((value) => each.split(`{${name}}`).join(String(value))));
    urls = [...new Set(filled)].slice(0, MOST_SPELLINGS);
  }
  return urls;
}

// Only what a policy can spell gets through, so a document cannot write into the header.
const ORIGIN = /^(?:https?:)?\/\/(?:\*\.)?[a-z\d.-]+(?::(?:\d+|\*))?(?=[/?#]|$)/i;

function sourcesOf(urls: readonly string[]): Set<string> {
  return new Set(urls.flatMap((url) => ORIGIN.exec(url)?.[0].replace(/^\/\//, "") ?? []));
}

// `serve` shows documents that are not valid too, so no shape is taken for granted.
function valuesAt(root: unknown, ...path: string[]): unknown[] {
  const value = valueAt(root, path);
  return typeof value === "object" && value !== null ? Object.values(value) : [];
}

function textAt(root: unknown, key: string): string[] {
  const value = valueAt(root, [key]);
  return typeof value === "string" ? [value] : [];
}
