// What `docs()` serves, for any framework.
import type { APISpec } from "../core/spec.js";
import { once } from "../http/cache.js";
import { mark } from "../http/mark.js";
import { isObject } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { dictToYaml } from "../yaml/dump.js";
import { type PageFile, pageFile } from "./file.js";
import { renderLoginReturn, renderPage } from "./html.js";
import { contentPolicy, serversOf } from "./policy.js";
import { SCRIPT } from "./script.js";
import { ASSETS, findSwaggerUI, releaseProblems } from "./swagger-ui.js";

/** What `docs()` takes beside the spec. */
export interface DocsOptions {
  /** The URL of a folder with the files of swagger-ui-dist, for where there is no file system. */
  assetsUrl?: string;
}

export interface DocsRequest {
  /** One of `FILE_NAMES`. */
  name: string;
  /** The whole path as it was sent, with or without the query. */
  url: string;
  ifNoneMatch: string | undefined;
}

/** Answers a request, or gives nothing for an asset that is not installed. */
export type Site = (request: DocsRequest) => Promise<(PageFile & { status: 200 | 304 }) | undefined>;

/** All that is served; the page's name is empty. No request's path ever reaches the file system. */
export const FILE_NAMES = [
  "",
  "openapi.json",
  "openapi.yaml",
  "page.js",
  "oauth2-redirect.html",
  ...Object.keys(ASSETS),
];

/** Keeps a route of the page's out of every document and its diagnostics. */
export function unlisted<T extends object>(target: T): T {
  return mark(target, {
    hidden: true,
    params: undefined,
    describe: () => ({ fields: {}, parameters: [], requestBody: undefined, responses: {} }),
  });
}

const NOT_INSTALLED =
  "This page needs Swagger UI. Run this, and start the server again:\n  npm install swagger-ui-dist\n" +
  "Where there is no file system, give the URL of a copy of that package: docs(spec, { assetsUrl }).";

export function docsSite(spec: APISpec, options: DocsOptions = {}): Site {
  checkArguments(spec, options);
  const assetsUrl = options.assetsUrl?.replace(/\/?$/, "/");
  const document = once(() => spec.toDict());
  const policy = once(() => contentPolicy(serversOf(document()), assetsUrl));
  const installed = once(async () => (assetsUrl ? undefined : findSwaggerUI()));

  const page = async (url: string): Promise<PageFile> => {
    const path = url.split("?")[0] as string;
    // At "/docs", a plain "page.js" would mean "/page.js". A redirect could loop where trailing slashes are trimmed.
    const folder = path.endsWith("/") ? "" : `./${path.slice(path.lastIndexOf("/") + 1)}/`;
    const swaggerUI = await installed();
    const shown = { document: document(), policy: policy(), tryItOut: true, folder, path };
    if (swaggerUI) return renderPage({ ...shown, assets: folder, problems: releaseProblems(swaggerUI, document()) });
    return renderPage({ ...shown, assets: assetsUrl, problems: assetsUrl ? [] : [NOT_INSTALLED] });
  };
  const own = new Map<string, (url: string) => PageFile | Promise<PageFile>>([
    ["", page],
    ["openapi.json", once(() => pageFile("application/json", JSON.stringify(document())))],
    ["openapi.yaml", once(() => pageFile("application/yaml", dictToYaml(document())))],
    ["page.js", () => pageFile("text/javascript", SCRIPT)],
    ["oauth2-redirect.html", () => renderLoginReturn(assetsUrl ?? "")],
  ]);

  return async ({ name, url, ifNoneMatch }) => {
    const file = (await own.get(name)?.(url)) ?? (await installed())?.files.get(name);
    if (!file) return undefined;
    const isCurrent = file.headers.ETag !== undefined && ifNoneMatch?.includes(file.headers.ETag);
    return isCurrent ? { ...file, status: 304, body: "" } : { ...file, status: 200 };
  };
}

function checkArguments(spec: APISpec, options: DocsOptions): void {
  if (typeof spec?.toDict !== "function") {
    throw new APISpecError("docs: pass an APISpec, as in docs(spec). For a document, use APISpec.fromDict(document).");
  }
  if (!isObject(options)) throw new APISpecError("docs: the options must be an object, such as { assetsUrl }.");
  const { assetsUrl, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray) throw new APISpecError(`docs: "${stray}" is not an option. The only one is "assetsUrl".`);
  if (assetsUrl !== undefined && !(typeof assetsUrl === "string" && /^(?:https?:\/)?\//i.test(assetsUrl))) {
    throw new APISpecError(
      'docs: "assetsUrl" must be a string that starts with "https://", "http://" or "/". ' +
        "Give the folder that holds swagger-ui-bundle.js.",
    );
  }
}
