// Each router's syntax. The router itself is asked whether each documented path leads to the route.
import { beforeAll, describe, expect, it } from "vitest";
import { validateSpec } from "zod-apispec/validate";
import { listen } from "../http/servers.js";
import { codesOf, makeApp } from "./apps.js";

const server = listen();

const COMMON = {
  "/": ["/"],
  "/pets/": ["/pets/"],
  "/a.b/c-d_e~": ["/a.b/c-d_e~"],
  "/users/:userId/pets/:id": ["/users/{userId}/pets/{id}"],
};

const EXPRESS_5 = {
  "/pets{/:id}": ["/pets/{id}", "/pets"],
  "/pets/{:id}": ["/pets/{id}", "/pets/"],
  "{/:a}{/:b}": ["/{a}/{b}", "/{a}", "/"],
  "/a{/b{/:c}}/d": ["/a/b/{c}/d", "/a/b/d", "/a/d"],
  "/:file{.:ext}": ["/{file}.{ext}", "/{file}"],
  "/:pet-id": ["/{pet}-id"],
  '/:"pet-id"': ["/{pet-id}"],
  "/:größe/:$a": ["/{größe}/{$a}"],
  "/pets/:id\\:cancel": ["/pets/{id}:cancel"],
  "/a\\(b\\)": ["/a(b)"],
  "/files/*path": ["/files/{path}"],
  "/{*rest}": ["/{rest}", "/"],
  "/:id/:id": ["/{id2}/{id}"],
};

const CASES = {
  "Express 4": {
    "/pets/:id?": ["/pets/{id}", "/pets"],
    "/:a?/:b?": ["/{a}/{b}", "/{a}", "/"],
    "/a/:b?/c": ["/a/{b}/c", "/a/c"],
    "/pets/?": ["/pets"],
    "/:file.:ext?": ["/{file}.{ext}", "/{file}"],
    "/:from-:to": ["/{from}-{to}"],
    "/:pet-id": ["/{pet}-id"],
    "/pets/:id(\\d+)?": ["/pets/{id}", "/pets"],
    "/pets/:id\\:cancel": ["/pets/{id}:cancel"],
    "/files/*": ["/files/{wildcard}"],
    "/*/a/*": ["/{wildcard}/a/{wildcard2}"],
    "/files/:path(*)": ["/files/{path}"],
    "*": ["/{wildcard}"],
    "/ab?cd": [],
    "/a(b|c)": [],
    pets: [],
  },
  "Express 5": EXPRESS_5,
  "Express 5.2": EXPRESS_5,
  Fastify: {
    "/pets/:id?": ["/pets/{id}", "/pets"],
    "/:id?": ["/{id}", "/"],
    "/:file.:ext": ["/{file}.{ext}"],
    "/:pet-id": ["/{pet}-id"],
    "/at/:hour(^(?:\\d|1\\d)$)h:minute(^\\d+)m": ["/at/{hour}h{minute}m"],
    "/pets::search": ["/pets:search"],
    "/pets/:id(\\d+)::cancel": ["/pets/{id}:cancel"],
    "/100%/a b/{c}": ["/100%25/a%20b/%7Bc%7D"],
    "/files/*": ["/files/{wildcard}"],
    "*": ["/{wildcard}"],
    "/:id/:id": ["/{id2}/{id}"],
  },
  Hono: {
    "/pets/:id?": ["/pets/{id}", "/pets"],
    "/:a?/:b?": ["/{a}/{b}", "/{a}", "/"],
    "/:pet-id": ["/{pet-id}"],
    "/pets/:id{[0-9]{1,3}}/:part{\\d+}?": ["/pets/{id}/{part}", "/pets/{id}"],
    "/pets:search": ["/pets:search"],
    "/files/:path{.+}": ["/files/{path}"],
    "/:a{[^/]+}/b": ["/{a}/b"],
    "/files/*": ["/files/{wildcard}"],
    "/a/*/b": ["/a/{wildcard}/b"],
    "/:id/:id": ["/{id}/{id2}"],
    "/a*b/c": [],
  },
};

describe.each(Object.keys(CASES))("%s", (name) => {
  it.each(Object.entries({ ...COMMON, ...CASES[name] }))("documents the path %s as %j", async (written, expected) => {
    const { add, ready, spec } = makeApp(name);
    add("get", written, { operationId: "it" });
    const call = server.use(await ready());
    expect(Object.keys(spec.toDict().paths)).toEqual(expected);
    expect(codesOf(spec).filter((code) => code !== "wildcard")).toEqual(expected.length > 0 ? [] : ["unwritable-path"]);
    await validateSpec(spec);
    for (const path of expected) {
      const sent = {};
      const url = path.replace(/\{(.+?)\}/g, (_, key) => (sent[key] = String(Object.keys(sent).length + 1)));
      const { status, body } = await call(url);
      expect(status, url).toBe(200);
      const named = Object.keys(sent).filter((key) => !/^wildcard|2$/.test(key));
      expect(named.map((key) => String(body[key]))).toEqual(named.map((key) => sent[key]));
    }
  });
});

describe.each([
  ["Express 4", "/:id(\\d+)", "^\\d+$"],
  ["Express 4", "/:id(a1|22)", "^(?:a1|22)$"],
  ["Express 4", "/:id([a-z]*)", "^[a-z].*$"],
  ["Express 4", "/:id([\\w-.]+)", "^[\\w\\-.]+$"],
  ["Fastify", "/:id(^\\d{2}$)", "^\\d{2}$"],
  ["Hono", "/:id{[0-9]+}", "^[0-9]+$"],
  ["Hono", "/:id{a1|22}", "^(?:a1|22)$"],
])("%s: the constraint of %s", (name, written, pattern) => {
  let [spec, call] = [null, null];
  beforeAll(async () => {
    const app = makeApp(name);
    app.add("get", written);
    [spec, call] = [app.spec, server.use(await app.ready())];
  });

  it(`is documented as the pattern ${pattern}`, () => {
    expect(spec.toDict().paths["/{id}"].get.parameters[0].schema).toEqual({ type: "string", pattern });
  });

  it.each(["22", "a1", "a12", "122", "a.-", "~"])("agrees with the pattern on whether %s matches", async (value) => {
    expect((await call(`/${value}`)).status === 200).toBe(new RegExp(pattern, "u").test(value));
  });
});
