import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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
};
/**
 * Not exported. With this as an entry, all that `route()` needs gets chunks of its own, and a user's bundler can
 * drop the others whole: discovery, the docs page and YAML.
 */
const routeAlone = { "internal/route": "src/http/route.ts" };
const commandLine = { "cli/main": "src/cli/main.ts", "cli/worker": "src/cli/worker.ts" };

const shared: Options = {
  target: "node20",
  external: ["#zod-compiler"],
  // Without these three, the CommonJS entries get their own copies of the classes, or renamed ones.
  splitting: true,
  treeshake: true,
  removeNodeProtocol: false,
};

// tsup's own `clean` would let one of the builds delete another's files.
rmSync("dist", { recursive: true, force: true });

/** The validator's schemas are copied into the build, so their credits and licences go with them. */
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

/** One run of the compiler writes the declarations of both formats. It is most of the build, and `--no-dts` skips it. */
const types: Options = {
  entry: library,
  format: ["esm", "cjs"],
  dts: { only: true, compilerOptions: { stripInternal: true } },
};

export default defineConfig(({ dts }) => [
  { ...shared, format: "esm", entry: { ...library, ...routeAlone, ...commandLine } },
  { ...shared, format: "cjs", entry: library, shims: true },
  ...(dts === false ? [] : [types]),
]);
