import { valueAt } from "../support/pointer.js";
import type { Snapshot } from "./watch.js";

/** Nothing in a document, such as an image in a description or a remote `$ref`, can make the page call another host. */
export const CONTENT_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'";

export const SCRIPT = `const { revision, hasDocument } = document.body.dataset;
new EventSource("events").onmessage = ({ data }) => data !== revision && location.reload();
if (hasDocument === "true") {
  SwaggerUIBundle({
    url: "openapi.json",
    dom_id: "#swagger-ui",
    deepLinking: true,
    validatorUrl: null,
    supportedSubmitMethods: [],
  });
}
`;

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

export function renderPage({ document, problems }: Snapshot, revision: string): string {
  const title = valueAt(document, ["info", "title"]);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(typeof title === "string" ? title : "zod-apispec")}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="swagger-ui.css">
<style>
body { margin: 0 }
#problems { margin: 0; padding: 16px 20px; background: #fdecea; color: #611a15; white-space: pre-wrap }
</style>
</head>
<body data-revision="${revision}" data-has-document="${document !== undefined}">
${problems.length > 0 ? `<pre id="problems" role="alert">${escapeHtml(problems.join("\n"))}</pre>` : ""}
<div id="swagger-ui"></div>
<script src="swagger-ui-bundle.js"></script>
<script src="preview.js"></script>
</body>
</html>
`;
}
