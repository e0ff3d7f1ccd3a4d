// What `zod-apispec/adapter` gives the plugin and the docs page of another framework.
import { describe, expect, it } from "vitest";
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

it("accepts an array of methods, and gives a path template's parameters their schemas", () => {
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

it("reports the plugin's own warnings, and warns of a route() in middleware", () => {
  const middleware = [[route({})], [() => {}]].map((handlers, index) => ({ method: [], path: `/${index}`, handlers }));
  expect(specOf(middleware, (warn) => warn("unread", "Not ready.")).diagnostics()).toMatchObject([
    { severity: "warning", code: "unread", message: "Not ready.", pointer: "/paths" },
    { code: "unplaced-route", message: expect.stringContaining("/0") },
  ]);
});

it.each([
  ["has no path", {}],
  ["has an array of paths", { path: ["/a"] }],
  ["has no method", { path: "/a", method: undefined }],
  ["has handlers that are not an array", { path: "/a", handlers: route({}) }],
])("throws for a listed route that %s", (_, incomplete) => {
  expect(() => specOf([incomplete]).toDict()).toThrow("needs a method, one path and a list of handlers");
});

describe("docsSite", () => {
  const { files, serve } = docsSite(specOf([{ path: "/a" }]));

  it("lists the page, the document and the assets", () => {
    expect(files).toEqual(expect.arrayContaining(["", "openapi.json", "swagger-ui.css"]));
  });

  it.each(files)("serves the listed file %j", async (file) => {
    expect((await serve({ file, url: `/docs/${file}` })).status).toBe(200);
  });

  it("does not serve a file that it does not list", async () => {
    expect(await serve({ file: "package.json", url: "/docs/package.json" })).toBeUndefined();
  });
});
