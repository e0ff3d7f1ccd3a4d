import { rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

const library = {
  index: "src/index.ts",
  validate: "src/validate/index.ts",
  helpers: "src/helpers/index.ts",
  comments: "src/comments/index.ts",
  express: "src/frameworks/express/index.ts",
  fastify: "src/frameworks/fastify/index.ts",
  hono: "src/frameworks/hono/index.ts",
};
const commandLine = { "cli/main": "src/cli/main.ts", "cli/worker": "src/cli/worker.ts" };

const shared: Options = {
  target: "node20",
  dts: { entry: library, compilerOptions: { stripInternal: true } },
  // Without these three, the CommonJS entries get their own copies of the classes, or renamed ones.
  splitting: true,
  treeshake: true,
  removeNodeProtocol: false,
};

// tsup's own `clean` would let one of the two builds delete the other's files.
rmSync("dist", { recursive: true, force: true });

export default defineConfig([
  { ...shared, format: "esm", entry: { ...library, ...commandLine } },
  { ...shared, format: "cjs", entry: library, shims: true },
]);
