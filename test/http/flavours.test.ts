// `npm run test:zod` runs this file with other releases of Zod.
import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod3";
import { faultsOf, listen, SERVERS } from "./servers.js";

const { serve } = listen();

describe.each(SERVERS)("%s", (server) => {
  it.each([
    ["Zod 4", z],
    ["Zod 3", z3],
  ])("runs a refinement of %s once, async or not", async (_, zod) => {
    let runs = 0;
    const isFree = (name) => {
      runs++;
      return name === "boom" ? Promise.reject(new Error("down")) : Promise.resolve(name !== "taken");
    };
    const call = await serve(server, { query: zod.object({ name: zod.string().refine(isFree, "Taken") }) });
    expect((await call("/x?name=free")).status).toBe(204);
    expect((await call("/x?name=taken")).body.errors).toEqual([{ in: "query", pointer: "/name", message: "Taken" }]);
    expect(await call("/x?name=boom")).toMatchObject({ status: 500, error: { message: "down" }, received: undefined });
    expect(runs).toBe(3);
  });

  it.each([
    ["Zod 4", z],
    ["Zod Mini", mini],
    ["Zod 3", z3],
  ])("works with %s", async (_, zod) => {
    const query = zod.object({
      n: zod.number(),
      on: zod.optional(zod.boolean()),
      tags: zod.array(zod.string()),
      at: zod.object({ x: zod.number() }),
    });
    const call = await serve(server, {
      query,
      responses: { 200: query },
      answer: ({ query }) => ({ status: 200, body: { ...query, more: 1 } }),
    });
    expect((await call("/x?n=1&on=false&tags=a&at[x]=2")).body).toEqual({ n: 1, on: false, tags: ["a"], at: { x: 2 } });
    expect(faultsOf(await call("/x?n=x&tags=a&at[x]=2"))).toEqual(["query /n"]);
  });

  describe.each([
    ["Zod 4", z],
    ["Zod 3", z3],
  ])("a response schema of %s", (_, zod) => {
    const body = zod.object({
      ids: zod.array(zod.number().int().transform(String)).min(1),
      name: zod
        .string()
        .min(2)
        .refine((name) => name !== "no"),
    });
    const good = { ids: ["1"], name: "ok" };
    async function respondWith(json) {
      const call = await serve(server, {
        body: zod.any(),
        responses: { 200: body },
        answer: ({ body }) => ({ status: 200, body }),
      });
      return call("/x", { json });
    }

    it("sends a valid body without its undeclared fields", async () => {
      expect((await respondWith({ ...good, more: 1 })).body).toEqual(good);
    });

    it.each([
      ["an array's minimum length", { ids: [] }],
      ["a string's minimum length", { name: "x" }],
      ["a refinement", { name: "no" }],
    ])("causes a 500 for a body that fails %s", async (_, bad) => {
      expect((await respondWith({ ...good, ...bad })).status).toBe(500);
    });
  });
});
