import { defineConfig } from "tsup";

export default defineConfig({
  entry: { index: "src/index.ts" },
  format: ["esm", "cjs"],
  target: "node20",
  dts: { compilerOptions: { stripInternal: true } },
  clean: true,
  // Without these three, the CommonJS entries get their own copies of the classes, or renamed ones.
  splitting: true,
  treeshake: true,
  removeNodeProtocol: false,
});
