import {
  type AppRoute,
  type PathParts,
  type RoutePath,
  RoutesPlugin,
  type RoutesPluginOptions,
  routePath,
} from "../../adapter.js";
import { APISpecError } from "../../support/errors.js";

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
const GLOB = 'import.meta.glob("./app/**/route.ts", { eager: true })';

/**
 * Adds each `route()` of a Next.js App Router project to the document. The plugin reads the exports of the route
 * modules each time that the document is rendered.
 *
 * @example
 * const plugins = [new NextPlugin({ "./app/api/pets/[id]/route.ts": pet }), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class NextPlugin extends RoutesPlugin {
  readonly #files: { path: RoutePath; module: object }[] = [];

  /**
   * @param modules Maps the path of each route file to its loaded module, as an eager `import.meta.glob` does. A path
   * either includes the `app/` folder or is relative to that folder.
   */
  constructor(modules: Readonly<Record<string, unknown>>, options?: RoutesPluginOptions) {
    super(options);
    if (typeof modules !== "object" || modules === null || Array.isArray(modules)) {
      throw new APISpecError(`NextPlugin: pass the route modules by file, as ${GLOB} gives them.`);
    }
    checkSameBaseFolder(Object.keys(modules));
    for (const [key, module] of Object.entries(modules)) {
      const folders = foldersOf(key);
      if (!folders) continue;
      if (typeof module !== "object" || module === null || module instanceof Promise) {
        throw new APISpecError(`NextPlugin: "${key}" is not a loaded module. Make the glob eager: ${GLOB}.`);
      }
      this.#files.push({ path: routePath(`/${folders.join("/")}`, parseFolders(folders)), module });
    }
    // Catch-all routes are sorted last. Next.js prefers `[id]` to a `[...rest]` in the same folder, and OpenAPI can
    // list only one of the two.
    const rank = ({ label }: RoutePath): number => Number(label.includes("[..."));
    this.#files.sort((a, b) => rank(a.path) - rank(b.path));
  }

  protected override *listRoutes(warn: (code: string, message: string) => void): Iterable<AppRoute> {
    if (this.#files.length === 0) {
      warn("no-route-files", 'NextPlugin has no file such as "./app/pets/route.ts". Check the pattern of the glob.');
    }
    for (const { path, module } of this.#files) {
      for (const method of METHODS) {
        const handler: unknown = Reflect.get(module, method);
        if (typeof handler === "function") yield { method, path, handlers: [handler] };
      }
    }
  }
}

/** Matches a file path up to its `app` folder, such as "./app/", "../src/app/" or "/apps/web/app/". */
const APP_FOLDER = /^(?:(?:\.\.?\/)*(?:src\/)?|\/(?:.*?\/)??)app\//;
/** Matches the folder names that are not part of the URL: "(group)", "@slot", "." and "..". */
const NOT_IN_URL = /^(?:\(.*\)|@.*|\.{0,2})$/;

/**
 * Throws if the keys are relative to different folders, because their URLs cannot be known then. For example, a glob in
 * app/api/spec.ts returns "./pets/route.ts" and "../health/route.ts", and the first key lacks its "api" folder.
 */
function checkSameBaseFolder(keys: string[]): void {
  const [first = "", ...others] = keys.filter((key) => !APP_FOLDER.test(key) && foldersOf(key));
  const depthOf = (key: string): number => key.split("../").length;
  const other = others.find((key) => depthOf(key) !== depthOf(first));
  if (other === undefined) return;
  throw new APISpecError(
    `NextPlugin: "${first}" and "${other}" start in different folders, so their paths are unknown. ` +
      'Start the glob at the project\'s root, as in "/app/**/route.ts".',
  );
}

/**
 * Returns the folders that make up a route file's URL, or undefined if the file is not a public route.
 *
 * "./app/(shop)/pets/[id]/route.ts"  ["pets", "[id]"]
 * "./api/%5Fhealth/route.js"         ["api", "_health"]
 * "./app/_drafts/route.ts"           undefined, since the folder is private
 * "./app/pets/page.tsx"              undefined
 */
function foldersOf(key: string): string[] | undefined {
  const folders = key.replaceAll("\\", "/").replace(APP_FOLDER, "").split("/");
  const isRoute = /^route\.\w+$/.test(folders.pop() as string);
  if (!isRoute || folders.some((folder) => folder.startsWith("_"))) return undefined;
  return folders.filter((folder) => !NOT_IN_URL.test(folder)).map((folder) => folder.replace(/%5F/g, "_"));
}

/**
 * Parses folder names into path variants. An optional catch-all folder has two variants.
 *
 * ["pets", "[id]"]         ["/pets", "/", { name: "id" }]
 * ["[...path]"]            ["/", { name: "path", isWildcard: true }]
 * ["shop", "[[...path]]"]  ["/shop", "/", { name: "path", isWildcard: true }] and ["/shop"]
 */
function parseFolders(folders: string[]): PathParts[] {
  const partsOf = (folder: string): PathParts => {
    const [, dots, name] = /^\[\[?(\.\.\.)?([^\]]+)\]\]?$/.exec(folder) ?? [];
    return name ? ["/", { name, isWildcard: dots !== undefined }] : [`/${folder}`];
  };
  const variants = folders.at(-1)?.startsWith("[[") ? [folders, folders.slice(0, -1)] : [folders];
  return variants.map((variant) => variant.flatMap(partsOf));
}
