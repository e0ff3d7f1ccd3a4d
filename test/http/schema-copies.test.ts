// A large request, or one with a `readOnly` field, is parsed by a private copy of its schema.
import { Hono } from "hono";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { route } from "zod-apispec/hono";

async function post(schema, body) {
  const app = new Hono().post("/", route({ body: schema }), (c) => c.json(c.req.valid("json")));
  const headers = { "content-type": "application/json" };
  const response = await app.request("/", { method: "POST", headers, body: JSON.stringify(body) });
  return { status: response.status, body: await response.json() };
}

describe.each([
  ["Zod 4", z],
  ["Zod Mini", mini],
])("a large body whose schema is recursive through a getter, in %s", (_, zod) => {
  const treeWith = (fields) => {
    const Tree = zod.object({
      name: zod.string(),
      ...fields,
      get children() {
        return zod.optional(zod.array(Tree));
      },
    });
    return Tree;
  };
  const wide = (child) => ({ name: "root", children: Array(300).fill(child) });

  it("is accepted", async () => {
    const body = wide({ name: "a", children: [{ name: "b" }] });
    expect(await post(treeWith({}), body)).toEqual({ status: 200, body });
  });

  it("is rejected with a pointer to the invalid field", async () => {
    const { body } = await post(treeWith({}), wide({ name: 1 }));
    expect(body.errors[0].pointer).toBe("/children/0/name");
  });

  it("loses its readOnly fields", async () => {
    const Tree = treeWith({ admin: zod.optional(zod.boolean()).check(zod.meta({ readOnly: true })) });
    expect((await post(Tree, wide({ name: "a", admin: true }))).body).toEqual(wide({ name: "a" }));
  });
});

it("leaves the user's schema under its id in Zod's registry", async () => {
  const admin = mini.optional(mini.boolean()).check(mini.meta({ readOnly: true }));
  const User = mini.object({ admin }).check(mini.meta({ id: "CopiedUser" }));
  expect((await post(User, { admin: true })).body).toEqual({});
  expect(mini.globalRegistry._idmap.get("CopiedUser")).toBe(User);
});
