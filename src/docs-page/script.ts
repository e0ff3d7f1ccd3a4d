/** Starts Swagger UI in the browser. It is a file of its own, since the page's policy allows no inline script. */
export const SCRIPT = `const folder = new URL(".", document.currentScript.src);
const { path, tryItOut, hasDocument, revision } = document.body.dataset;

// The server says at which path it saw the page. What the browser has before that is a proxy's prefix.
const prefix = path && location.pathname.endsWith(path) ? location.pathname.slice(0, -path.length) : "";
const prefixed = (api) => {
  if (!prefix || api.servers?.length || api.host || api.basePath) return api;
  return api.swagger ? { ...api, basePath: prefix } : { ...api, servers: [{ url: location.origin + prefix }] };
};
const updateJsonSpec = (update) => (api) => update(prefixed(api));

if (revision) new EventSource("events").onmessage = ({ data }) => data !== revision && location.reload();
if (hasDocument === "true") {
  SwaggerUIBundle({
    url: new URL("openapi.json", folder).href,
    oauth2RedirectUrl: new URL("oauth2-redirect.html", folder).href,
    dom_id: "#swagger-ui",
    deepLinking: true,
    validatorUrl: null,
    plugins: [() => ({ statePlugins: { spec: { wrapActions: { updateJsonSpec } } } })],
    ...(tryItOut === "true" ? {} : { supportedSubmitMethods: [] }),
  });
}
`;
