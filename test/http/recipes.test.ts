// The error handler that docs/fastify.md shows, taken from that page and given the request that it names.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import Fastify from "fastify";
import { expect, it } from "vitest";
import { faultsOf, listen } from "./servers.js";

const { use } = listen();

const page = readFileSync(new URL("../../docs/fastify.md", import.meta.url), "utf8");

/** Runs the sample that declares `name`, and gives that constant. */
function sample(name, scope) {
  const block = page.split("```").find((text) => text.includes(`const ${name}`));
  const { code } = transformSync(block.replace(/^ts/, ""), { loader: "ts" });
  return new Function(...Object.keys(scope), `${code}; return ${name};`)(...Object.values(scope));
}

it("responds to a malformed path in the documented problem format, with the recipe for Fastify", async () => {
  const app = await sample("guarded", { Fastify })
    .get("/pets/:id", () => "")
    .ready();
  const answer = await use(app.routing)("/pets/%zz");
  expect([answer.status, answer.type, faultsOf(answer)]).toEqual([400, "application/problem+json", ["path "]]);
});
