// The framework-independent part of `docs()`: it maps a file name to a response.
import type { APISpec } from "../core/spec.js";
import { isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { once } from "../support/lazy.js";
import { DUMP_YAML } from "../support/symbols.js";
import { type PageFile, pageFile, renderOAuthRedirect, renderPage, SCRIPT } from "./page.js";
import { contentPolicy, serversOf } from "./policy.js";
import { ASSETS, findSwaggerUI, releaseProblems } from "./swagger-ui.js";

/** Options for `docs()`. */
export interface DocsOptions {
  /**
   * The URL of a folder that serves the files of swagger-ui-dist, such as a CDN. Set it on a runtime that has no file
   * system. By default, the files are read from the installed package.
   */
  assetsUrl?: string;
  /** Settings for Swagger UI, such as `{ persistAuthorization: true }`. They must be JSON values, not functions. */
  swaggerUi?: Record<string, unknown>;
  /** Settings for Swagger UI's `initOAuth`, such as `{ clientId }`. Anyone who can open the page can read them. */
  oauth?: Record<string, unknown>;
}

/** The docs page and its files. An adapter serves them under the path where the user mounts `docs()`. */
export interface DocsSite {
  /** The names of all files that are served, such as `openapi.json`. The empty string is the HTML page itself. */
  readonly files: readonly string[];
  /**
   * Returns the response to a GET request, or `undefined` if there is no such file. The name is looked up in a fixed
   * list, and is never used as a path on disk.
   */
  serve(request: {
    /** The part of the path after the mount path and its slash: `openapi.json` for `/docs/openapi.json`. */
    file: string;
    /** The full path of the request, as it was sent. It may include the query string. */
    url: string;
    /** The value of the request's `If-None-Match` header. */
    ifNoneMatch?: string | undefined;
  }): Promise<{ status: 200 | 304; headers: Record<string, string>; body: string } | undefined>;
}

const NOT_INSTALLED =
  "This page needs Swagger UI. Run this, and start the server again:\n  npm install swagger-ui-dist\n" +
  "Where there is no file system, give the URL of a copy of that package: docs(spec, { assetsUrl }).";

/** Creates the docs site on which an adapter builds its `docs()`. The spec is rendered once, on the first request. */
export function docsSite(spec: APISpec, options: DocsOptions = {}): DocsSite {
  checkArguments(spec, options);
  const settings = JSON.stringify({ swaggerUi: options.swaggerUi, oauth: options.oauth }, onlyJson);
  const assetsUrl = options.assetsUrl?.replace(/\/?$/, "/");
  const document = once(() => spec.toDict());
  const policy = once(() => contentPolicy(serversOf(document()), assetsUrl));
  const installed = once(async () => (assetsUrl ? undefined : findSwaggerUI()));

  const page = async (url: string): Promise<PageFile> => {
    const path = url.split("?")[0] as string;
    // On a page at "/docs", the link "page.js" would resolve to "/page.js", so links get the prefix "./docs/".
    // Redirecting to "/docs/" instead would loop forever on a server that strips trailing slashes.
    const folder = path.endsWith("/") ? "" : `./${path.slice(path.lastIndexOf("/") + 1)}/`;
    const swaggerUI = await installed();
    const shown = { document: document(), policy: policy(), tryItOut: true, folder, path, settings };
    if (swaggerUI) return renderPage({ ...shown, assets: folder, problems: releaseProblems(swaggerUI, document()) });
    return renderPage({ ...shown, assets: assetsUrl, problems: assetsUrl ? [] : [NOT_INSTALLED] });
  };
  const own = new Map<string, (url: string) => PageFile | Promise<PageFile>>([
    ["", page],
    ["openapi.json", once(() => pageFile("application/json", JSON.stringify(document())))],
    ["openapi.yaml", once(() => pageFile("application/yaml", spec[DUMP_YAML](document())))],
    ["page.js", () => pageFile("text/javascript", SCRIPT)],
    ["oauth2-redirect.html", () => renderOAuthRedirect(assetsUrl ?? "")],
  ]);

  const serve: DocsSite["serve"] = async ({ file: name, url, ifNoneMatch }) => {
    const file = (await own.get(name)?.(url)) ?? (await installed())?.files.get(name);
    if (!file) return undefined;
    const isCurrent = file.headers.ETag !== undefined && ifNoneMatch?.includes(file.headers.ETag);
    return isCurrent ? { ...file, status: 304, body: "" } : { ...file, status: 200 };
  };
  return { files: [...own.keys(), ...Object.keys(ASSETS)], serve };
}

function onlyJson(key: string, value: unknown): unknown {
  if (typeof value !== "function") return value;
  throw new APISpecError(`docs: the setting "${key}" is a function, and only JSON reaches the browser. Remove it.`);
}

function checkArguments(spec: APISpec, options: DocsOptions): void {
  if (typeof spec?.toDict !== "function") {
    throw new APISpecError("docs: pass an APISpec, as in docs(spec). For a document, use APISpec.fromDict(document).");
  }
  if (!isObject(options)) throw new APISpecError("docs: the options must be an object, such as { assetsUrl }.");
  const { assetsUrl, swaggerUi = {}, oauth = {}, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray)
    throw new APISpecError(`docs: "${stray}" is not an option. The options are "assetsUrl", "swaggerUi" and "oauth".`);
  if (!isObject(swaggerUi) || !isObject(oauth))
    throw new APISpecError('docs: "swaggerUi" and "oauth" must be objects.');
  if (assetsUrl !== undefined && !(typeof assetsUrl === "string" && /^(?:https?:\/)?\//i.test(assetsUrl))) {
    throw new APISpecError(
      'docs: "assetsUrl" must be a string that starts with "https://", "http://" or "/". ' +
        "Give the folder that holds swagger-ui-bundle.js.",
    );
  }
}
