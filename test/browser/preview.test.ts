import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, it } from "vitest";
import { makeProject, ROOT } from "../support/project.js";

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser"].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
const example = (name) => readFileSync(join(ROOT, "examples/petstore", name), "utf8");
const eventually = (read) => expect.poll(() => read().catch(() => ""), { timeout: 30_000 });

let browser: Browser;
beforeAll(async () => {
  if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to a browser's path.");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());

/** Opens the page, and records each request that leaves for another origin in place of sending it. */
async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 1000 } });
  const foreign = [];
  await page.route(
    (target) => !target.href.startsWith(url),
    (route) => foreign.push(route.request().url()) && route.abort(),
  );
  await page.goto(url);
  return { page, foreign };
}

it("shows the pet store, and follows an edit to an imported schema", async () => {
  const project = makeProject({ "spec.ts": example("spec.ts"), "models.ts": example("models.ts") });
  const { page, foreign } = await open(await project.serve("spec.ts"));
  const operation = page.locator("#operations-pets-getPet");
  await operation.locator(".opblock-summary-control").click();
  await eventually(() => operation.innerText()).toMatch(/"petType".*"name".*"status"/s);
  // SCREENSHOT=docs/preview.png npm run test:browser
  if (process.env.SCREENSHOT)
    await page.screenshot({
      path: process.env.SCREENSHOT,
      clip: { x: 0, y: 0, width: 1100, height: 1400 },
      fullPage: true,
    });

  project.write("models.ts", "export const <b>broken</b>");
  await eventually(() => page.locator("#problems").innerText()).toContain("models.ts:1");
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
