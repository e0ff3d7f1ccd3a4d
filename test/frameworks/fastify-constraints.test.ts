// Fastify's routes that differ only by a constraint, such as a version or a host.
import Fastify from "fastify";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { FastifyPlugin, route } from "zod-apispec/fastify";
import { validateSpec } from "zod-apispec/validate";
import * as z3 from "zod3";
import { expectValid, VERSIONS } from "../support/specs.js";
import { specWith } from "./apps.js";

const V2 = { version: "2.1.0" };

/** Each route is a GET /x that answers with its summary. */
async function appWith(routes, { options, version, app = Fastify() } = {}) {
  const spec = specWith(new FastifyPlugin(app, options), version);
  for (const [summary, constraints, more] of routes) {
    app.get("/x", route({ summary, responses: { 200: z.string() }, ...more }, { constraints }), async () => summary);
  }
  await app.ready();
  return { app, spec, operation: () => spec.toDict().paths["/x"].get };
}

const picking = (summary) => ({ options: { include: ({ definition }) => definition.summary === summary } });

describe.each([
  ["a version", { version: "1.0.0" }, V2],
  ["a host", { host: "a.example" }, { host: "b.example" }],
  ["a host's pattern", { host: /^a\./ }, { host: /^b\./ }],
  ["having a version", undefined, V2],
])("two routes that differ by %s", (_, first, second) => {
  const routes = [
    ["first", first],
    ["second", second],
  ];

  it.each(["first", "second"])("are documented as the %s if include picks it", async (summary) => {
    const { spec, operation } = await appWith(routes, picking(summary));
    expect([operation().summary, spec.diagnostics()]).toEqual([summary, []]);
  });

  it("cause a warning that suggests include if both are included", async () => {
    const { spec, operation } = await appWith(routes);
    expect(operation().summary).toBe("first");
    expect(spec.diagnostics()).toMatchObject([
      { code: "shadowed-route", message: expect.stringContaining(String(Object.values(second)[0])) },
    ]);
    expect(spec.diagnostics()[0].message).toContain("include");
  });
});

describe("Accept-Version", () => {
  it.each(VERSIONS)("is a required header of a valid document in %s", async (version) => {
    const { spec, operation } = await appWith([["v2", V2]], { version });
    expect(operation().parameters).toMatchObject([{ name: "Accept-Version", in: "header", required: true }]);
    expect(spec.diagnostics()).toEqual([]);
    await expectValid(spec.toDict());
    await validateSpec(spec);
  });

  it("reaches the route with its example and with a range, and not when it is missing", async () => {
    const { app, operation } = await appWith(
      [
        ["v1", { version: "1.0.0" }],
        ["v2", V2],
      ],
      picking("v2"),
    );
    const [{ example, schema, description }] = operation().parameters;
    expect([schema, description]).toEqual([{ type: "string" }, expect.stringContaining("2.x")]);
    const send = (value) => app.inject({ url: "/x", headers: value ? { "accept-version": value } : {} });
    const [exact, range, missing] = await Promise.all([send(example), send("2.x"), send()]);
    expect([exact.json(), range.json(), missing.statusCode]).toEqual(["v2", "v2", 404]);
  });

  it("is not added to a route that has only a host constraint", async () => {
    const { operation } = await appWith([["a", { host: "a.example" }]]);
    expect(operation().parameters).toBeUndefined();
  });

  it.each([
    ["headers", { headers: z.object({ "accept-version": z.string().describe("Mine") }) }],
    ["Zod 3's headers", { headers: z3.object({ "Accept-Version": z3.string().describe("Mine") }) }],
    ["parameters", { parameters: [{ name: "ACCEPT-VERSION", in: "header", description: "Mine", schema: z.string() }] }],
  ])("is not added to a route that already describes it in %s", async (_, more) => {
    const { operation } = await appWith([["v2", V2, more]]);
    expect(operation().parameters).toMatchObject([{ description: "Mine" }]);
  });

  it("is not added when the path item already refers to a component for it", async () => {
    const { spec, operation } = await appWith([["v2", V2]]);
    spec.components.parameter("Version", "header", { name: "accept-version", schema: z.string() });
    spec.path("/x", { parameters: ["Version"] });
    expect(operation().parameters).toBeUndefined();
  });

  it("is listed after the route's other headers", async () => {
    const { operation } = await appWith([["v2", V2, { headers: z.object({ "x-trace": z.string() }) }]]);
    expect(operation().parameters.map(({ name }) => name)).toEqual(["x-trace", "Accept-Version"]);
  });

  it("follows a version that a later onRoute hook sets", async () => {
    const app = Fastify();
    const spec = specWith(new FastifyPlugin(app));
    app.addHook("onRoute", (options) => Object.assign(options, { constraints: V2 }));
    await app.post("/x", route({}), async () => "").ready();
    expect(spec.toDict().paths["/x"].post.parameters).toMatchObject([{ example: "2.1.0" }]);
  });

  it("is not documented where the app has a strategy of its own for versions", async () => {
    const app = Fastify();
    const deriveConstraint = ({ headers }) => headers["x-api"];
    app.addConstraintStrategy({ name: "version", storage: () => new Map(), deriveConstraint });
    const routes = [
      ["v1", { version: "1" }],
      ["v2", { version: "2" }],
    ];
    const { operation } = await appWith(routes, { app, ...picking("v2") });
    expect((await app.inject({ url: "/x", headers: { "x-api": "2" } })).json()).toBe("v2");
    expect(operation().parameters).toBeUndefined();
  });
});
