import { defineConfig } from "orval";

export default defineConfig({
  pets: { input: "./openapi.yaml", output: { target: "clients/orval.ts", client: "fetch" } },
});
