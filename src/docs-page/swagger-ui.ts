// Finds the installed swagger-ui-dist.
import { valueAt } from "../support/pointer.js";
import { type PageFile, pageFile } from "./page.js";

export interface SwaggerUI {
  version: string;
  /** By name. */
  files: Map<string, PageFile>;
}

export const ASSETS = {
  "swagger-ui.css": "text/css",
  "swagger-ui-bundle.js": "text/javascript",
  "oauth2-redirect.js": "text/javascript",
};

/** Looks beside each of the files `near`, in the working folder, and beside this package. */
export async function findSwaggerUI(...near: string[]): Promise<SwaggerUI | undefined> {
  const starts = [...near.map((file) => () => file), () => `${process.cwd()}/package.json`, () => import.meta.url];
  for (const start of starts) {
    try {
      return await readBeside(start());
    } catch {
      // The next one may have it. A runtime with no file system fails at each.
    }
  }
  return undefined;
}

async function readBeside(file: string): Promise<SwaggerUI> {
  const { createRequire } = await builtin<typeof import("node:module")>("module");
  const { existsSync, readFileSync } = await builtin<typeof import("node:fs")>("fs");
  const manifest = createRequire(file).resolve("swagger-ui-dist/package.json");
  const { version } = JSON.parse(readFileSync(manifest, "utf8"));
  const files = new Map<string, PageFile>();
  for (const [name, type] of Object.entries(ASSETS)) {
    const path = manifest.replace(/package\.json$/, name);
    if (existsSync(path)) files.set(name, pageFile(type, readFileSync(path, "utf8"), { ETag: `"${version}"` }));
  }
  return { version, files };
}

/** Loads a module of Node's where no bundler sees it. Before Node 20.16, only `import` can. */
async function builtin<T>(name: string): Promise<T> {
  return (
    (process.getBuiltinModule?.(name) as T | undefined) ?? import(/* webpackIgnore: true */ /* @vite-ignore */ name)
  );
}

/** The first release that shows each version of OpenAPI. 5.0.0 shows all the others. */
const FIRST_RELEASES = [
  { openapi: /^3\.0\.(?![0-3]$)/, release: "5.19.0" },
  { openapi: /^3\.2\./, release: "5.32.0" },
];

/** Says what to do if this release cannot show the document. */
export function releaseProblems({ version }: SwaggerUI, document: unknown): string[] {
  const openapi = String(valueAt(document, ["openapi"]));
  const needed = FIRST_RELEASES.find((each) => each.openapi.test(openapi))?.release;
  if (!needed || version.localeCompare(needed, "en", { numeric: true }) >= 0) return [];
  return [
    `swagger-ui-dist ${version} cannot show OpenAPI ${openapi}, which needs ${needed} or later. ` +
      "Run this, and start the server again:\n  npm install swagger-ui-dist@5",
  ];
}
