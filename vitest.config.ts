import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// `npm run test:zod` points these at other releases of Zod.
const { ZOD4_PATH, ZOD3_PATH } = process.env;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^zod-apispec$/, replacement: source("index.ts") },
      { find: /^zod-apispec\/(validate|helpers)$/, replacement: source("$1/index.ts") },
      ...(ZOD4_PATH ? [{ find: /^zod(\/.*)?$/, replacement: `${ZOD4_PATH}$1` }] : []),
      ...(ZOD3_PATH ? [{ find: /^zod3$/, replacement: ZOD3_PATH }] : []),
    ],
  },
  test: {
    // Some tests start processes or the compiler, which takes a while on a small machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/browser/**"] } },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
    ],
  },
});
