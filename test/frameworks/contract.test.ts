// What `zod-apispec/adapter` gives the plugin and the docs page of another framework.
import { expect, it } from "vitest";
import { z } from "zod";
import { docsSite, RoutesPlugin, routePath } from "zod-apispec/adapter";
import { route } from "zod-apispec/hono";
import { validateSpec } from "zod-apispec/validate";
import { codesOf, listed, specWith } from "./apps.js";

function specOf(routes, before = () => {}) {
  class TablePlugin extends RoutesPlugin {
    listRoutes(warn) {
      before(warn);
      return routes.map((each) => ({ method: "GET", handlers: [route({})], ...each }));
    }
  }
  return specWith(new TablePlugin());
}

it.each([
  ["/pets/:id", ["/pets/{id}"]],
  ["/pets/{id}", ["/pets/{id}"]],
  ["/pets/{pet-id}:cancel", ["/pets/{pet-id}:cancel"]],
  ["/{file}.{ext}", ["/{file}.{ext}"]],
  ["/pets{/:id}", ["/pets/{id}", "/pets"]],
  ["/pets{.json}", ["/pets.json", "/pets"]],
  ["/pet{s}/:id", ["/pets/{id}", "/pet/{id}"]],
  [routePath("/pets/<id>", [["/pets/", { name: "id" }]]), ["/pets/{id}"]],
  ["pets", []],
  ["{id}/pets", []],
  [/pets/, []],
  [routePath("/pe+ts", []), []],
])("lists the path %s as %j", async (path, expected) => {
  const spec = specOf([{ path }]);
  expect(Object.keys(spec.toDict().paths)).toEqual(expected);
  expect(codesOf(spec)).toEqual(expected.length > 0 ? [] : ["unwritable-path"]);
  await validateSpec(spec);
});

it("takes a list of methods, and gives a template's parameters their schemas", () => {
  const handlers = [() => {}, route({ params: z.object({ id: z.int() }) })];
  const spec = specOf([{ method: ["GET", "put"], path: "/{id}", handlers }]);
  expect(listed(spec)).toEqual(["get /{id}", "put /{id}"]);
  expect(spec.toDict().paths["/{id}"].put.parameters).toMatchObject([{ name: "id", schema: { type: "integer" } }]);
});

it("finds a shadowed route only where routes are tried in order", () => {
  const routes = [{ path: "/:id", handlers: [route({}), (_context) => {}] }, { path: "/mine" }];
  expect(codesOf(specOf(routes))).toEqual([]);
  expect(codesOf(specOf(routes.map((each) => ({ ...each, nextIndex: 1 }))))).toEqual(["shadowed-route"]);
});

it("passes on warnings, warns of a route() in a middleware, and refuses half a route", () => {
  const middleware = [[route({})], [() => {}]].map((handlers, index) => ({ method: [], path: `/${index}`, handlers }));
  expect(specOf(middleware, (warn) => warn("unread", "Not ready.")).diagnostics()).toMatchObject([
    { severity: "warning", code: "unread", message: "Not ready.", pointer: "/paths" },
    { code: "unplaced-route", message: expect.stringContaining("/0") },
  ]);
  for (const half of [{}, { path: ["/a"] }, { path: "/a", method: undefined }, { path: "/a", handlers: route({}) }]) {
    expect(() => specOf([half]).toDict()).toThrow("needs a method, one path and a list of handlers");
  }
});

it("serves the files that it lists, and no other", async () => {
  const { files, serve } = docsSite(specOf([{ path: "/a" }]));
  expect(files).toEqual(expect.arrayContaining(["", "openapi.json", "swagger-ui.css"]));
  for (const file of files) expect((await serve({ file, url: `/docs/${file}` })).status, file).toBe(200);
  expect(await serve({ file: "package.json", url: "/docs/package.json" })).toBeUndefined();
});
