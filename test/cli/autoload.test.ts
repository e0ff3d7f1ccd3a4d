// The app of examples/autoload, whose `.ts` routes @fastify/autoload imports by itself.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { load } from "js-yaml";
import { expect, it } from "vitest";
import { ROOT } from "../support/project.js";

function underTsx(...args) {
  const tsx = join(ROOT, "node_modules/tsx/dist/cli.mjs");
  // @fastify/autoload takes `.ts` files whenever it finds Vitest's variables, which a user's shell lacks.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("VITEST")));
  return spawnSync(process.execPath, [tsx, ...args], { cwd: join(ROOT, "examples/autoload"), env, encoding: "utf8" });
}

it("generate documents the routes that @fastify/autoload finds, when it runs under tsx", () => {
  const { status, stdout, stderr } = underTsx(join(ROOT, "dist/cli/main.js"), "generate", "app.ts", "--strict");
  expect(status, stderr).toBe(0);
  const { paths, components } = load(stdout);
  expect(Object.keys(paths)).toEqual(["/pets/{id}"]);
  expect(paths["/pets/{id}"].get.operationId).toBe("getPetsById");
  expect(components.schemas.Pet.required).toEqual(["id", "name"]);
});

it("the routes that @fastify/autoload finds are checked", () => {
  const program = `import("./app.ts").then(async ({ app }) => {
    for (const url of ["/pets/7", "/pets/x"]) console.log(String((await app.inject(url)).statusCode));
  })`;
  const { stdout, stderr } = underTsx("--eval", program);
  expect(stdout, stderr).toBe("200\n400\n");
});
