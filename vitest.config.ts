import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/**
 * Redirects imports of Zod to the folder named by ZOD_RELEASES. `npm run test:zod` installs other Zod releases there,
 * under the names `zod3` and `zod4`.
 */
const otherReleases: Plugin = {
  name: "other-zod-releases",
  enforce: "pre",
  resolveId(id) {
    const folder = process.env.ZOD_RELEASES;
    if (!folder || !/^zod3?(\/|$)/.test(id)) return null;
    return this.resolve(id.replace(/^zod(?!3)/, "zod4"), join(folder, "package.json"));
  },
};

/**
 * Redirects imports of the frameworks to the folder named by FRAMEWORK_RELEASES. `npm run test:oldest` installs the
 * oldest supported releases there.
 */
const oldestFrameworks: Plugin = {
  name: "oldest-frameworks",
  enforce: "pre",
  resolveId(id) {
    const folder = process.env.FRAMEWORK_RELEASES;
    // Hono 4.0 lacks these two modules, so the tests import them from the project's own Hono.
    const isLater = id === "hono/body-limit" || id === "hono/mount";
    if (!folder || !/^(express4|express52|fastify|hono)(\/|$)/.test(id) || isLater) return null;
    return this.resolve(id, join(folder, "package.json"));
  },
};

export default defineConfig({
  plugins: [otherReleases, oldestFrameworks],
  resolve: {
    alias: [
      { find: /^zod-apispec$/, replacement: source("index.ts") },
      { find: /^zod-apispec\/adapter$/, replacement: source("adapter.ts") },
      { find: /^zod-apispec\/(validate|helpers|comments)$/, replacement: source("$1/index.ts") },
      { find: /^zod-apispec\/(express|fastify|hono|next|nest)$/, replacement: source("adapters/$1/index.ts") },
    ],
  },
  test: {
    // Some tests start processes or the compiler, which takes a while on a small machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // By default, Vitest leaves one core idle and reloads Zod, Ajv and the source for each test file.
    maxWorkers: "100%",
    isolate: false,
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/{browser,package,types}/**"] },
      },
      { extends: true, test: { name: "tooling", include: ["test/{package,types}/**/*.test.ts"] } },
      // Each file starts and closes the browser when it imports browser.ts.
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"], isolate: true } },
    ],
  },
});
