// The plugins' options `operationId` and `tags`.
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { APISpecError } from "zod-apispec";
import { RoutesPlugin } from "zod-apispec/adapter";
import * as forExpress from "zod-apispec/express";
import * as forFastify from "zod-apispec/fastify";
import * as forHono from "zod-apispec/hono";
import * as forNext from "zod-apispec/next";
import { validateSpec } from "zod-apispec/validate";
import { deepFreeze, VERSIONS } from "../support/specs.js";
import { specWith } from "./apps.js";

const responses = { 204: z.void() };
const done = () => ({ status: 204 });

class TablePlugin extends RoutesPlugin {
  constructor(routes, options) {
    super(options);
    this.routes = routes;
  }

  listRoutes() {
    return this.routes.map(([method, path, definition, group = {}]) => ({
      method,
      path,
      handlers: [forHono.route.group(group)({ responses, ...definition }, done)],
    }));
  }
}

const specOf = (routes, options, version) => specWith(new TablePlugin(routes, options), version);

const operationsOf = (spec) =>
  Object.values(spec.toDict().paths).flatMap(({ additionalOperations, ...others }) =>
    Object.values({ ...others, ...additionalOperations }),
  );

const idsOf = (spec) => operationsOf(spec).map(({ operationId }) => operationId);
const tagsOf = (spec) => operationsOf(spec).map(({ tags }) => tags);

/** Each makes a plugin for an app with GET /pet-owners/{ownerId}/pets. */
const PLUGINS = {
  ExpressPlugin(options) {
    const app = express().get("/pet-owners/:ownerId/pets", forExpress.route({ responses }, done));
    return new forExpress.ExpressPlugin(app, options);
  },
  async FastifyPlugin(options) {
    const app = Fastify();
    const plugin = new forFastify.FastifyPlugin(app, options);
    await app.get("/pet-owners/:ownerId/pets", forFastify.route({ responses }), async () => {}).ready();
    return plugin;
  },
  HonoPlugin: (options) =>
    new forHono.HonoPlugin(new Hono().get("/pet-owners/:ownerId/pets", forHono.route({ responses }, done)), options),
  NextPlugin: (options) =>
    new forNext.NextPlugin(
      { "./app/pet-owners/[ownerId]/pets/route.ts": { GET: forNext.route({ responses }, done) } },
      options,
    ),
  TablePlugin: (options) => new TablePlugin([["GET", "/pet-owners/:ownerId/pets"]], options),
};

describe.each(Object.entries(PLUGINS))("%s", (name, makePlugin) => {
  it.each(VERSIONS)("gives a route an id and tags in %s", async (version) => {
    const spec = specWith(await makePlugin({ operationId: true, tags: ({ path }) => [path.split("/")[1]] }), version);
    expect(operationsOf(spec)).toMatchObject([{ operationId: "getPetOwnersByOwnerIdPets", tags: ["pet-owners"] }]);
    expect(spec.diagnostics()).toEqual([]);
    await validateSpec(spec);
  });

  it.each([
    ["missing", undefined],
    ["turned off", { operationId: false, tags: undefined }],
  ])("adds no id and no tags when the options are %s", async (_, options) => {
    expect(Object.keys(operationsOf(specWith(await makePlugin(options)))[0])).toEqual(["parameters", "responses"]);
  });

  it("passes the same route to include, operationId and tags", async () => {
    const seen = [];
    const note = (route) => void seen.push(route);
    specWith(await makePlugin({ include: (route) => seen.push(route), operationId: note, tags: note })).toDict();
    expect(seen).toEqual(
      Array(3).fill({ method: "get", path: "/pet-owners/{ownerId}/pets", definition: { responses } }),
    );
  });

  it.each([
    ["a string as operationId", { operationId: "getPet" }, '"operationId" must be true, or a function'],
    ["null as operationId", { operationId: null }, '"operationId" must be true, or a function'],
    ["true as tags", { tags: true }, '"tags" must be a list of strings, or a function'],
    ["a string as tags", { tags: "pets" }, '"tags" must be a list of strings, or a function'],
    ["tag objects as tags", { tags: [{ name: "pets" }] }, '"tags" must be a list of strings, or a function'],
    ["an include that is not a function", { include: true }, '"include" must be a function'],
    ["a misspelled option", { operationIds: true }, "include, operationId, tags }"],
    ["null as the options", null, "include, operationId, tags }"],
  ])("throws for %s", async (_, options, message) => {
    const error = await (async () => makePlugin(options))().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(APISpecError);
    expect(error.message).toContain(name);
    expect(error.message).toContain(message);
  });
});

describe("operationId: true", () => {
  it.each([
    ["GET", "/", "getRoot"],
    ["POST", "/pets", "postPets"],
    ["DELETE", "/pets/:id", "deletePetsById"],
    ["GET", "/:tenant/:pet_id", "getByTenantByPetId"],
    ["GET", "/v1/petOwners/top_10/", "getV1PetOwnersTop10"],
    ["GET", "/.well-known/jwks.json", "getWellKnownJwksJson"],
    ["POST", "/pets/{id}:cancel", "postPetsByIdCancel"],
    ["GET", "/files/*path", "getFilesByPath"],
    ["GET", "/pet food", "getPetFood"],
    ["GET", "/élèves/猫", "getÉlèves猫"],
    ["M-SEARCH", "/pets", "mSearchPets"],
  ])("names %s %s as %s", (method, path, id) => {
    expect(idsOf(specOf([[method, path, { summary: "Ignored" }]], { operationId: true }, "3.2.0"))).toEqual([id]);
  });

  it("gives each path and method of one route its own id", () => {
    const spec = specOf([[["GET", "PUT"], "/pets{/:id}"]], { operationId: true });
    expect([idsOf(spec), spec.diagnostics()]).toEqual([["getPetsById", "putPetsById", "getPets", "putPets"], []]);
  });
});

describe("a route's own operationId and tags", () => {
  const fail = () => expect.unreachable();

  it("are kept, and the options' functions are not called", () => {
    const routes = [
      ["GET", "/own", deepFreeze({ operationId: "own", tags: ["own"] })],
      ["GET", "/group", { operationId: "group" }, { tags: ["group"] }],
      ["GET", "/none", { operationId: "none", tags: [] }],
      ["GET", "/hidden", { hidden: true }],
      ["GET", "/excluded"],
    ];
    const spec = specOf(routes, { operationId: fail, tags: fail, include: ({ path }) => path !== "/excluded" });
    expect([idsOf(spec), tagsOf(spec)]).toEqual([
      ["own", "group", "none"],
      [["own"], ["group"], []],
    ]);
  });

  it("are replaced if they are undefined", () => {
    const spec = specOf([["GET", "/a", { operationId: undefined, tags: undefined }]], {
      operationId: true,
      tags: ["x"],
    });
    expect(operationsOf(spec)).toMatchObject([{ operationId: "getA", tags: ["x"] }]);
  });

  it("are not modified, so another document of the same app has no ids", () => {
    const app = new Hono().get("/a", forHono.route({ responses }, done));
    const [first, second] = [{ operationId: true }, {}].map((options) =>
      specWith(new forHono.HonoPlugin(app, options)),
    );
    expect([idsOf(first), idsOf(second), idsOf(first)]).toEqual([["getA"], [undefined], ["getA"]]);
  });
});

it("leaves an operation that was given to spec.path as it is", () => {
  const spec = specOf([["GET", "/a"]], { operationId: true, tags: ["x"] });
  spec.path("/a", { operations: { get: { responses } } });
  expect([idsOf(spec), tagsOf(spec)]).toEqual([[undefined], [undefined]]);
});

describe("a function's result", () => {
  it.each([
    ["listPets", "listPets"],
    [undefined, undefined],
    [null, undefined],
    ["", undefined],
  ])("%j gives the id %j", (result, id) => {
    expect(idsOf(specOf([["GET", "/a"]], { operationId: () => result }))).toEqual([id]);
  });

  it.each([
    [
      ["a", "b", "a"],
      ["a", "b"],
    ],
    ["a", ["a"]],
    [["", undefined, "a"], ["a"]],
    [[], undefined],
    [undefined, undefined],
  ])("%j gives the tags %j", (result, tags) => {
    expect(tagsOf(specOf([["GET", "/a"]], { tags: () => result }))).toEqual([tags]);
  });

  it.each([
    ["operationId", "Number", () => 7],
    ["operationId", "Array", () => ["a"]],
    ["operationId", "Promise", async () => "a"],
    ["tags", "Object", () => [{ name: "a" }]],
    ["tags", "Boolean", () => true],
  ])("causes an error that names the route if %s returns a %s", (option, type, fn) => {
    expect(() => specOf([["GET", "/pets/:id"]], { [option]: fn }).toDict()).toThrow(
      `"${option}" function gave a value of type ${type} for GET /pets/{id}. Return`,
    );
  });
});

describe("ids that collide", () => {
  const warningAt = (pointer) => ({ code: "duplicate-operation-id", severity: "warning", pointer });

  it("are numbered, with a warning, when two paths give one id", async () => {
    const spec = specOf(
      [
        ["GET", "/pet-food"],
        ["GET", "/pet/food"],
        ["GET", "/pet-food/2"],
      ],
      { operationId: true },
    );
    expect(idsOf(spec)).toEqual(["getPetFood", "getPetFood3", "getPetFood2"]);
    expect(spec.diagnostics()).toMatchObject([warningAt("/paths/~1pet~1food/get")]);
    await validateSpec(spec);
  });

  it("let a route keep its own id, even if it comes later", () => {
    const spec = specOf(
      [
        ["GET", "/pets"],
        ["GET", "/animals", { operationId: "getPets" }],
      ],
      { operationId: true },
    );
    expect(idsOf(spec)).toEqual(["getPets2", "getPets"]);
    expect(spec.diagnostics()).toMatchObject([warningAt("/paths/~1pets/get")]);
  });

  it("do not change the number that a route's second path had", () => {
    const routes = [
      ["GET", "/pets/2"],
      ["GET", "/animals{/:id}", { operationId: "getPets" }],
    ];
    expect(idsOf(specOf(routes, {}))).toEqual([undefined, "getPets", "getPets2"]);
    expect(idsOf(specOf(routes, { operationId: true }))).toEqual(["getPets22", "getPets", "getPets2"]);
  });

  it("let an operation from spec.path keep its id", () => {
    const spec = specOf([["GET", "/pets"]], { operationId: true });
    spec.path("/mine", { operations: { get: { operationId: "getPets", responses } } });
    expect(idsOf(spec)).toEqual(["getPets", "getPets2"]);
  });

  it("are numbered with no warning when a function gives one route's paths the same id", () => {
    const spec = specOf([["GET", "/pets{/:id}"]], { operationId: () => "find" });
    expect([idsOf(spec), spec.diagnostics()]).toEqual([["find", "find2"], []]);
  });
});
