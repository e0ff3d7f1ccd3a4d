// Renders the HTML of the docs page, for both `docs()` and the `serve` command.
import { valueAt } from "../support/pointer.js";

/** The headers and body of one HTTP response of the docs site. */
export interface PageFile {
  headers: Record<string, string>;
  body: string;
}

export function pageFile(type: string, body: string, headers?: Record<string, string>): PageFile {
  const common = {
    "Content-Type": `${type}; charset=utf-8`,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
  };
  return { headers: { ...common, ...headers }, body };
}

export interface Page {
  /** The OpenAPI document. If it is `undefined`, the page shows only the `problems`. */
  document: unknown;
  problems: readonly string[];
  /** The value of the Content-Security-Policy header. */
  policy: string;
  tryItOut: boolean;
  /**
   * The relative URL of the folder that holds page.js and openapi.json. It is needed when the page's URL has no
   * trailing slash.
   */
  folder?: string;
  /** The URL of the folder with Swagger UI's files. If it is `undefined`, the page only links to the document. */
  assets: string | undefined;
  /**
   * The page's URL path as the server received it. The browser compares it with its own URL to detect a proxy prefix.
   */
  path?: string;
  /** Identifies this version of the document. The page reloads when the `events` stream sends a different revision. */
  revision?: string;
  /** The `swaggerUi` and `oauth` options, serialized as one JSON object. */
  settings?: string;
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

export function renderPage(page: Page): PageFile {
  const { document, problems, tryItOut, path = "", revision = "", settings = "{}" } = page;
  const title = valueAt(document, ["info", "title"]);
  const folder = escapeHtml(page.folder ?? "");
  const assets = escapeHtml(page.assets ?? "");
  const swaggerUI = `<link rel="stylesheet" href="${assets}swagger-ui.css">
<div id="swagger-ui"></div>
<script src="${assets}swagger-ui-bundle.js"></script>
<script src="${folder}page.js"></script>`;
  const links = `<ul>
<li><a href="${folder}openapi.json">openapi.json</a></li>
<li><a href="${folder}openapi.yaml">openapi.yaml</a></li>
</ul>`;
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(typeof title === "string" ? title : "zod-apispec")}</title>
<link rel="icon" href="data:,">
<style>
body { margin: 0 }
#problems { position: sticky; top: 0; z-index: 1000; max-height: 40vh; overflow: auto; margin: 0; padding: 16px 20px }
#problems { background: #fdecea; color: #611a15; white-space: pre-wrap }
</style>
</head>
<body data-has-document="${document !== undefined}" data-try-it-out="${tryItOut}" data-path="${escapeHtml(path)}"
  data-revision="${revision}" data-settings="${escapeHtml(settings)}">
${problems.length > 0 ? `<pre id="problems" role="alert">${escapeHtml(problems.join("\n"))}</pre>` : ""}
${page.assets === undefined ? links : swaggerUI}
</body>
</html>
`;
  return pageFile("text/html", html, { "Content-Security-Policy": page.policy });
}

/**
 * Renders the page to which an OAuth server redirects the user after login. This page must have the same origin as the
 * docs page, so it is served here even when Swagger UI's files come from another host.
 */
export function renderOAuthRedirect(assets: string): PageFile {
  const script = `<script src="${escapeHtml(assets)}oauth2-redirect.js"></script>`;
  return pageFile("text/html", `<!doctype html>\n<title>Logging in</title>\n${script}\n`);
}

/**
 * The script that starts Swagger UI. It is a separate file because the Content-Security-Policy forbids inline scripts.
 */
export const SCRIPT = `const folder = new URL(".", document.currentScript.src);
const { path, tryItOut, hasDocument, revision, settings } = document.body.dataset;
const { swaggerUi, oauth } = JSON.parse(settings);

// "path" is the URL path that the server received. Anything before it in the browser's URL is a reverse proxy's prefix.
const prefix = path && location.pathname.endsWith(path) ? location.pathname.slice(0, -path.length) : "";
const prefixed = (api) => {
  if (!prefix || api.servers?.length || api.host || api.basePath) return api;
  return api.swagger ? { ...api, basePath: prefix } : { ...api, servers: [{ url: location.origin + prefix }] };
};
const updateJsonSpec = (update) => (api) => update(prefixed(api));

if (revision) new EventSource("events").onmessage = ({ data }) => data !== revision && location.reload();
if (hasDocument === "true") {
  const ui = SwaggerUIBundle({
    oauth2RedirectUrl: new URL("oauth2-redirect.html", folder).href,
    deepLinking: true,
    validatorUrl: null,
    ...swaggerUi,
    url: new URL("openapi.json", folder).href,
    dom_id: "#swagger-ui",
    plugins: [() => ({ statePlugins: { spec: { wrapActions: { updateJsonSpec } } } })],
    ...(tryItOut === "true" ? {} : { supportedSubmitMethods: [] }),
  });
  if (oauth) ui.initOAuth(oauth);
}
`;
