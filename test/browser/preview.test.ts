import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { listen } from "../support/listen.js";
import { makeProject, ROOT } from "../support/project.js";
import { eventually, open, tryOut } from "./browser.js";

const example = (name) => readFileSync(join(ROOT, "examples/petstore", name), "utf8");

it("shows the pet store, and follows an edit to an imported schema", async () => {
  const project = makeProject({ "spec.ts": example("spec.ts"), "models.ts": example("models.ts") });
  const { page, foreign } = await open(await project.serve("spec.ts"));
  const operation = page.locator("#operations-pets-getPet");
  await operation.locator(".opblock-summary-control").click();
  await eventually(() => operation.innerText()).toMatch(/"petType".*"name".*"status"/s);
  expect(await page.locator(".try-out__btn").count()).toBe(0);
  // SCREENSHOT=docs/preview.png npm run test:browser
  if (process.env.SCREENSHOT)
    await page.screenshot({
      path: process.env.SCREENSHOT,
      clip: { x: 0, y: 0, width: 1100, height: 1400 },
      fullPage: true,
    });

  project.write("models.ts", "export const <b>broken</b>");
  await eventually(() => page.locator("#problems").innerText()).toContain("models.ts:1");
  await page.locator(".models").scrollIntoViewIfNeeded();
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(100);
  expect((await page.locator("#problems").boundingBox()).y).toBe(0);
  project.write("models.ts", example("models.ts").replace("born:", "nickname: z.string(), born:"));
  await eventually(() => operation.innerText()).toContain('"nickname"');
  expect(await page.locator("#problems").count()).toBe(0);
  expect(foreign).toEqual([]);
});

it.each(["swagger: 2.0", "openapi: 3.0.3", "openapi: 3.2.0"])(
  "keeps HTML as text and loads no image, with %s",
  async (version) => {
    const title = "</title><i id=injected>x</i>";
    const info = { title, version: "1", description: "![a](http://127.0.0.1:1/a.png)" };
    const project = makeProject({ "a.yaml": `${version}\ninfo: ${JSON.stringify(info)}\npaths: {}` });
    const { page, foreign } = await open(await project.serve("a.yaml"));
    await eventually(() => page.locator(".info .title").innerText()).toContain(title);
    expect([await page.title(), await page.locator("#injected").count(), foreign]).toEqual([title, 0, []]);
  },
);

it("calls the document's server with --try-it-out, and no other host", async () => {
  const api = await listen((_request, response) =>
    response.writeHead(200, { "Access-Control-Allow-Origin": "*", "Content-Type": "application/json" }).end("[1]"),
  );
  const responses = { 200: { description: "OK" }, 404: { $ref: "http://127.0.0.1:1/a.yaml" } };
  const paths = { "/a": { get: { operationId: "getA", responses } } };
  const document = { openapi: "3.0.3", info: { title: "T", version: "1" }, servers: [{ url: api }], paths };
  const project = makeProject({ "a.json": JSON.stringify(document) });
  const { page, foreign } = await open(await project.serve("a.json", "--try-it-out"), api);
  expect(await tryOut(page, "getA")).toEqual({ status: 200, body: [1] });
  expect(foreign).toEqual([]);
});
