// The page that `docs()` and the command line's `serve` both show.
import { valueAt } from "../support/pointer.js";

/** Something that the page's server sends. */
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
  /** Without one, the page shows only its problems. */
  document: unknown;
  problems: readonly string[];
  /** The value of the Content-Security-Policy header. */
  policy: string;
  tryItOut: boolean;
  /** The relative URL of the folder with the page's own files, where the page's URL does not end in it. */
  folder?: string;
  /** The URL of the folder with Swagger UI's files. Without one, the page links to the document. */
  assets: string | undefined;
  /** The page's path as the server saw it. */
  path?: string;
  /** The page reloads when the stream at `events` sends another. */
  revision?: string;
  /** `{ swaggerUi, oauth }` as JSON. */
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

/** Where a login server sends the user back to. It must have the page's origin, wherever the assets are. */
export function renderLoginReturn(assets: string): PageFile {
  const script = `<script src="${escapeHtml(assets)}oauth2-redirect.js"></script>`;
  return pageFile("text/html", `<!doctype html>\n<title>Logging in</title>\n${script}\n`);
}

/** Starts Swagger UI in the browser. It is a file of its own, since the page's policy allows no inline script. */
export const SCRIPT = `const folder = new URL(".", document.currentScript.src);
const { path, tryItOut, hasDocument, revision, settings } = document.body.dataset;
const { swaggerUi, oauth } = JSON.parse(settings);

// The server says at which path it saw the page. What the browser has before that is a proxy's prefix.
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
