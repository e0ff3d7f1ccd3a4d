// Finds the installed swagger-ui-dist package and reads its files.
import { valueAt } from "../support/pointer.js";
import { type PageFile, pageFile } from "./page.js";

export interface SwaggerUI {
  version: string;
  /** Swagger UI's files, by file name. */
  files: Map<string, PageFile>;
}

export const ASSETS = {
  "swagger-ui.css": "text/css",
  "swagger-ui-bundle.js": "text/javascript",
  "oauth2-redirect.js": "text/javascript",
};

/** Resolves swagger-ui-dist from each file in `near`, then from the working directory, then from this package. */
export async function findSwaggerUI(...near: string[]): Promise<SwaggerUI | undefined> {
  const starts = [...near.map((file) => () => file), () => `${process.cwd()}/package.json`, () => import.meta.url];
  for (const start of starts) {
    try {
      return await readBeside(start());
    } catch {
      // Try the next location. On a runtime with no file system, every location fails and the result is `undefined`.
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

/**
 * Loads a Node built-in module in a way that bundlers cannot detect, so that builds for edge runtimes do not fail.
 * `process.getBuiltinModule` needs Node 20.16, so older versions use a dynamic `import`.
 */
async function builtin<T>(name: string): Promise<T> {
  return (
    (process.getBuiltinModule?.(name) as T | undefined) ?? import(/* webpackIgnore: true */ /* @vite-ignore */ name)
  );
}

/** The OpenAPI versions that need a Swagger UI newer than 5.0.0, each with the first release that supports it. */
const FIRST_RELEASES = [
  { openapi: /^3\.0\.(?![0-3]$)/, release: "5.19.0" },
  { openapi: /^3\.2\./, release: "5.32.0" },
];

/** Returns a message that asks for an upgrade if the installed Swagger UI is too old for the document, or else `[]`. */
export function releaseProblems({ version }: SwaggerUI, document: unknown): string[] {
  const openapi = String(valueAt(document, ["openapi"]));
  const needed = FIRST_RELEASES.find((each) => each.openapi.test(openapi))?.release;
  if (!needed || version.localeCompare(needed, "en", { numeric: true }) >= 0) return [];
  return [
    `swagger-ui-dist ${version} cannot show OpenAPI ${openapi}, which needs ${needed} or later. ` +
      "Run this, and start the server again:\n  npm install swagger-ui-dist@5",
  ];
}
