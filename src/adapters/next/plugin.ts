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
 * Documents each `route()` of a Next.js App Router. It takes the route modules by file, as an eager `import.meta.glob`
 * gives them. A key starts at or below `app/`. The modules' exports are read at each render.
 *
 * @example
 * const plugins = [new NextPlugin({ "./app/api/pets/[id]/route.ts": pet }), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class NextPlugin extends RoutesPlugin {
  readonly #files: { path: RoutePath; module: object }[] = [];

  constructor(modules: Readonly<Record<string, unknown>>, options?: RoutesPluginOptions) {
    super(options);
    if (typeof modules !== "object" || modules === null || Array.isArray(modules)) {
      throw new APISpecError(`NextPlugin: pass the route modules by file, as ${GLOB} gives them.`);
    }
    checkStarts(Object.keys(modules));
    for (const [key, module] of Object.entries(modules)) {
      const folders = foldersOf(key);
      if (!folders) continue;
      if (typeof module !== "object" || module === null || module instanceof Promise) {
        throw new APISpecError(`NextPlugin: "${key}" is not a loaded module. Make the glob eager: ${GLOB}.`);
      }
      this.#files.push({ path: routePath(`/${folders.join("/")}`, parseFolders(folders)), module });
    }
    // Next.js tries `[id]` before a `[...rest]` beside it, and the document has room for only one of them.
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

/** "./app/", "../src/app/", or from the project's root, "/apps/web/app/" */
const APP_FOLDER = /^(?:(?:\.\.?\/)*(?:src\/)?|\/(?:.*?\/)??)app\//;
/** "(group)", "@slot", and what a relative path starts with */
const NOT_IN_URL = /^(?:\(.*\)|@.*|\.{0,2})$/;

/** A glob in app/api/spec.ts gives "./pets/route.ts" and "../health/route.ts", and the first has lost its "api". */
function checkStarts(keys: string[]): void {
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
 * "./app/(shop)/pets/[id]/route.ts"  ["pets", "[id]"]
 * "./api/%5Fhealth/route.js"         ["api", "_health"]
 * "./app/_drafts/route.ts"           nothing, since the folder is private
 * "./app/pets/page.tsx"              nothing
 */
function foldersOf(key: string): string[] | undefined {
  const folders = key.replaceAll("\\", "/").replace(APP_FOLDER, "").split("/");
  const isRoute = /^route\.\w+$/.test(folders.pop() as string);
  if (!isRoute || folders.some((folder) => folder.startsWith("_"))) return undefined;
  return folders.filter((folder) => !NOT_IN_URL.test(folder)).map((folder) => folder.replace(/%5F/g, "_"));
}

/**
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
