// What `docs()` serves, for any framework.
import type { APISpec } from "../core/spec.js";
import { isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { once } from "../support/lazy.js";
import { DUMP_YAML } from "../support/symbols.js";
import { type PageFile, pageFile, renderLoginReturn, renderPage, SCRIPT } from "./page.js";
import { contentPolicy, serversOf } from "./policy.js";
import { ASSETS, findSwaggerUI, releaseProblems } from "./swagger-ui.js";

/** What `docs()` takes beside the spec. */
export interface DocsOptions {
  /** The URL of a folder with the files of swagger-ui-dist, for where there is no file system. */
  assetsUrl?: string;
  /** JSON settings of Swagger UI, such as `{ persistAuthorization: true }`. */
  swaggerUi?: Record<string, unknown>;
  /** JSON settings for its `initOAuth`, such as `{ clientId }`. Every reader of the page can see them. */
  oauth?: Record<string, unknown>;
}

/** The docs page and its files, for a framework to serve below a path of the user's choice. */
export interface DocsSite {
  /** All that is served, such as `openapi.json`. The page's own name is empty. */
  readonly files: readonly string[];
  /** Answers a GET, or gives nothing if there is no such file. No request's path ever reaches the file system. */
  serve(request: {
    /** What follows the user's path and its slash. */
    file: string;
    /** The whole path as it was sent, with or without the query. */
    url: string;
    /** The value of that header. */
    ifNoneMatch?: string | undefined;
  }): Promise<{ status: 200 | 304; headers: Record<string, string>; body: string } | undefined>;
}

const NOT_INSTALLED =
  "This page needs Swagger UI. Run this, and start the server again:\n  npm install swagger-ui-dist\n" +
  "Where there is no file system, give the URL of a copy of that package: docs(spec, { assetsUrl }).";

/** What a framework's `docs()` is made of. The spec is rendered at the first request. */
export function docsSite(spec: APISpec, options: DocsOptions = {}): DocsSite {
  checkArguments(spec, options);
  const settings = JSON.stringify({ swaggerUi: options.swaggerUi, oauth: options.oauth }, onlyJson);
  const assetsUrl = options.assetsUrl?.replace(/\/?$/, "/");
  const document = once(() => spec.toDict());
  const policy = once(() => contentPolicy(serversOf(document()), assetsUrl));
  const installed = once(async () => (assetsUrl ? undefined : findSwaggerUI()));

  const page = async (url: string): Promise<PageFile> => {
    const path = url.split("?")[0] as string;
    // At "/docs", a plain "page.js" would mean "/page.js". A redirect could loop where trailing slashes are trimmed.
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
    ["oauth2-redirect.html", () => renderLoginReturn(assetsUrl ?? "")],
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
    throw new APISpecError(`docs: "${stray}" is not an option. They are "assetsUrl", "swaggerUi" and "oauth".`);
  if (!isObject(swaggerUi) || !isObject(oauth))
    throw new APISpecError('docs: "swaggerUi" and "oauth" must be objects.');
  if (assetsUrl !== undefined && !(typeof assetsUrl === "string" && /^(?:https?:\/)?\//i.test(assetsUrl))) {
    throw new APISpecError(
      'docs: "assetsUrl" must be a string that starts with "https://", "http://" or "/". ' +
        "Give the folder that holds swagger-ui-bundle.js.",
    );
  }
}
