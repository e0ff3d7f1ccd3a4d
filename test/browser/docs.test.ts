import { request } from "node:http";
import { join } from "node:path";
import express from "express";
import { expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { makeApp } from "../frameworks/apps.js";
import { listen } from "../support/listen.js";
import { ROOT } from "../support/project.js";
import { authorize, eventually, open, tryOut } from "./browser.js";

/** Serves the origin below /shop, and nothing else. */
const proxyTo = (origin) =>
  listen((incoming, outgoing) => {
    const { url, method, headers } = incoming;
    if (!url.startsWith("/shop/")) return outgoing.writeHead(404).end();
    const forward = request(origin + url.slice("/shop".length), { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forward);
  });

it.each([
  ["express", "/docs"],
  ["fastify", "/shop/docs/"],
  ["hono", "/shop/docs"],
])("the %s example at %s sends a list, an object, a token and an upload", async (name, path) => {
  const server = await (await import(`../../examples/servers/${name}.ts`)).start(0);
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { page, foreign } = await open((path.startsWith("/shop") ? await proxyTo(origin) : origin) + path);

  const found = await tryOut(page, "listPets", async (operation) => {
    for (const tag of ["dog", "cat"]) {
      await operation.locator(".json-schema-form-item-add").click();
      await operation.locator(".json-schema-form-item input").last().fill(tag);
    }
    await operation.locator('[data-param-name="filter"] textarea').fill('{ "city": "Oslo", "maxAge": 9 }');
  });
  expect(found).toMatchObject({ status: 200, body: [{ name: "Rex" }, { name: "Tom" }] });

  expect(await tryOut(page, "addPet")).toEqual({ status: 401, body: { title: "Unauthorized", status: 401 } });
  await authorize(page, "demo");
  const file = { name: "rex.png", mimeType: "image/png", buffer: Buffer.from([0, 255, 1]) };
  const sent = await tryOut(page, "addPhoto", (operation) => operation.locator("[type=file]").setInputFiles(file));
  expect(sent).toEqual({ status: 200, body: { pet: "Rex", name: "rex.png", bytes: 3 } });
  // SCREENSHOT=page.png npm run test:browser -- docs
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  expect(foreign).toEqual([]);

  expect(await (await fetch(`${origin}/pets/1/walk`)).text()).toMatch(/^event: step\n.*data: Rex is home.\n\n$/s);
  const missing = await fetch(`${origin}/pets/99/walk`);
  expect([missing.status, await missing.json()]).toEqual([404, { message: "No such pet" }]);
});

it.each(["2.0", "3.0.4", "3.2.0"])("shows %s from assetsUrl behind a proxy, and loads no image", async (version) => {
  const assetsUrl = await listen(express().use(express.static(join(ROOT, "node_modules/swagger-ui-dist"))));
  const info = { description: "![a](http://127.0.0.1:1/a.png)" };
  const { add, docs, ready, spec } = makeApp("Hono", version, { title: "<i>T</i>", info });
  add("get", "/a", { operationId: "getA" });
  docs("/docs", spec, { assetsUrl });
  const { page, foreign } = await open(`${await proxyTo(await listen(await ready()))}/shop/docs`, assetsUrl);
  await eventually(() => page.locator(".info .title").innerText()).toContain("<i>T</i>");
  expect([await tryOut(page, "getA"), foreign]).toEqual([{ status: 200, body: {} }, []]);
});

it("sends a form whose optional upload is left empty", async () => {
  const { add, docs, ready, spec } = makeApp("Hono");
  const body = z.object({ name: z.string(), photo: z.file().optional() });
  add("post", "/a", { operationId: "postA", body });
  docs("/docs", spec);
  const { page } = await open(`${await listen(await ready())}/docs`);
  expect(await tryOut(page, "postA")).toEqual({ status: 200, body: {} });
});

it("logs in by OAuth at the document's login server", async () => {
  const login = express()
    .get("/authorize", ({ query }, res) => res.redirect(`${query.redirect_uri}?code=1&state=${query.state}`))
    .post("/token", (_req, res) => res.set("Access-Control-Allow-Origin", "*").json({ access_token: "secret" }));
  const origin = await listen(login);
  const authorizationCode = { authorizationUrl: `${origin}/authorize`, tokenUrl: `${origin}/token`, scopes: {} };
  const { docs, ready, spec } = makeApp("Express 5");
  spec.components.securityScheme("login", { type: "oauth2", flows: { authorizationCode } });
  docs("/docs", spec);
  const { page, foreign } = await open(`${await listen(await ready())}/docs`, origin);
  await page.locator(".btn.authorize").click();
  await page.locator(".modal-btn.authorize").click();
  await eventually(() => page.locator(".auth-container").innerText()).toContain("Authorized");
  expect(foreign).toEqual([]);
});

it("passes its settings to Swagger UI, and escapes the HTML in them", async () => {
  const text = `"'></script><script>window.ran = true</script><img id="injected">&amp;`;
  const { add, docs, ready, spec } = makeApp("Fastify");
  const authorizationCode = { authorizationUrl: "/authorize", tokenUrl: "/token", scopes: {} };
  spec.components.securityScheme("login", { type: "oauth2", flows: { authorizationCode } });
  add("get", "/a", { operationId: "getA", tags: [text] });
  add("get", "/b", { operationId: "getB", tags: ["other"] });
  docs("/docs", spec, { swaggerUi: { filter: text, displayOperationId: true }, oauth: { clientId: text } });
  const { page } = await open(`${await listen(await ready())}/docs`);

  await eventually(() => page.locator(".opblock-summary-operation-id").allInnerTexts()).toEqual(["getA"]);
  expect(await page.locator(".operation-filter-input").inputValue()).toBe(text);
  await page.locator(".auth-wrapper .authorize").click();
  expect(await page.locator('[data-name="clientId"]').inputValue()).toBe(text);
  expect([await page.locator("#injected").count(), await page.locator("script:not([src])").count()]).toEqual([0, 0]);
});
