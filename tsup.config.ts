import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, resolve } from "node:path";
import { type GetManualChunk, rollup } from "rollup";
import { defineConfig, type Options } from "tsup";

const library = {
  index: "src/index.ts",
  validate: "src/validate/index.ts",
  helpers: "src/helpers/index.ts",
  comments: "src/comments/index.ts",
  adapter: "src/adapter.ts",
  express: "src/adapters/express/index.ts",
  fastify: "src/adapters/fastify/index.ts",
  hono: "src/adapters/hono/index.ts",
  next: "src/adapters/next/index.ts",
  nest: "src/adapters/nest/index.ts",
};
/**
 * An entry that the package does not export. It makes esbuild put the code that `route()` needs in separate chunks. A
 * user's bundler can then drop the remaining chunks: route discovery, the docs page and YAML.
 */
const routeAlone = { route: "src/http/route.ts" };
const commandLine = { "cli/main": "src/cli/main.ts", "cli/worker": "src/cli/worker.ts" };
const modules = { ...library, ...routeAlone, ...commandLine };

const isChunk = (file: string): boolean => basename(file).startsWith("chunk-");

/**
 * Assigns each chunk that the adapters load to one of six merged chunks. Code that imports Zod gets chunks of its
 * own, because the validator and the command line share the other code and must run without Zod. Code that `route()`
 * does not use is kept apart too, so that it stays out of a worker's bundle.
 */
const joinedName: GetManualChunk = (file, { getModuleInfo }) => {
  const reached = (direction: "importers" | "importedIds"): Set<string> => {
    const files = new Set([file]);
    for (const each of files) for (const next of getModuleInfo(each)?.[direction] ?? []) files.add(next);
    return files;
  };
  const isUsedBy = (entry: string): boolean => reached("importers").has(resolve(`dist/${entry}.js`));
  if (!isChunk(file) || !isUsedBy("adapter")) return undefined;
  if (!isUsedBy("index")) return isUsedBy("route") ? "chunk-route" : "chunk-discovery";
  if (reached("importedIds").has("zod/v4/core")) return isUsedBy("route") ? "chunk-zod" : "chunk-zod-documents";
  return isUsedBy("route") ? "chunk-support" : "chunk-openapi";
};

/**
 * Merges esbuild's chunks with Rollup. esbuild makes many small chunks, and every extra file slows down a cold start.
 */
async function joinChunks(): Promise<void> {
  const bundle = await rollup({
    input: Object.fromEntries(Object.keys(modules).map((name) => [name, resolve(`dist/${name}.js`)])),
    external: (id) => !id.startsWith(".") && !isAbsolute(id),
    treeshake: false,
  });
  for (const file of bundle.watchFiles.filter(isChunk)) rmSync(file);
  await bundle.write({
    dir: "dist",
    manualChunks: joinedName,
    chunkFileNames: "[name].js",
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  });
}

const shared: Options = {
  target: "node20",
  external: ["#zod-compiler"],
  // Without these three options, each CommonJS entry would get its own copy of the classes, or renamed classes.
  splitting: true,
  treeshake: true,
  removeNodeProtocol: false,
};

// Clear dist here: the builds run in parallel, so tsup's `clean` option would let one delete the files of another.
rmSync("dist", { recursive: true, force: true });

/** Credits and licences for the JSON Schemas that the build bundles into the validator. */
const NOTICES = {
  "The schemas of OpenAPI 2.0 to 3.2 are the OpenAPI Initiative's, copyright The Linux Foundation. Their licence":
    "swagger-ui-dist/LICENSE", // Any copy of the Apache License 2.0 would do.
  "They are taken from @seriousme/openapi-schema-validator, which adapted them. Its licence":
    "@seriousme/openapi-schema-validator/LICENSE.txt",
  "The JSON Schema 2020-12 meta-schemas are by the JSON Schema authors, and taken from ajv. Its licence": "ajv/LICENSE",
  "The JSON Schema draft 4 meta-schema is by the JSON Schema authors, and taken from ajv-draft-04. Its licence":
    "ajv-draft-04/LICENSE",
};
const notices = Object.entries(NOTICES).map(
  ([credit, file]) => `${credit}:\n\n${readFileSync(`node_modules/${file}`)}`,
);
mkdirSync("dist");
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join("\n\n"));

writeFileSync("dist/no-compiler.cjs", "// Stands in for Zod's compiler outside Node.\nmodule.exports = {};\n");

/** Builds the type declarations for ESM and CommonJS in one compiler run. `--no-dts` skips this slow step. */
const types: Options = {
  entry: library,
  format: ["esm", "cjs"],
  dts: { only: true, compilerOptions: { stripInternal: true } },
};

export default defineConfig(({ dts }) => [
  { ...shared, format: "esm", entry: modules, onSuccess: joinChunks },
  { ...shared, format: "cjs", entry: library, shims: true },
  ...(dts === false ? [] : [types]),
]);
