import { describe, expect, it } from "vitest";
import { z } from "zod";
import { validateSpec } from "zod-apispec/validate";
import { codesOf, makeSpec, operationOf, roundTrip, withPlugin } from "../support/specs.js";

describe("OpenAPI 2.0", () => {
  const links = { next: { operationId: "x" } };

  it("omits links and callbacks, and reports them", async () => {
    const spec = makeSpec("2.0");
    spec.components.response("Linked", { description: "OK", links });
    const callbacks = { done: { "{$url}": { post: { requestBody: z.int(), responses: { 200: z.int() } } } } };
    const responses = { 200: { schema: z.int(), links }, 201: "Linked" };
    operationOf({ operationId: "x", callbacks, responses }, spec);
    expect(JSON.stringify(spec)).not.toMatch(/links|callbacks/);
    expect(spec.diagnostics().map(({ code, pointer }) => `${code} ${pointer}`)).toEqual([
      "version-lacks /paths/~1x/post",
      "version-lacks /paths/~1x/post/responses/200",
      "version-lacks /responses/Linked",
    ]);
    await validateSpec(spec);
  });

  it("keeps the descriptions of literals", () => {
    const State = z.union([z.literal("P").describe("Pending"), z.literal("S"), z.literal("X").describe("Lost")]);
    const { response, codes } = roundTrip(State, makeSpec("2.0"));
    expect(response).toEqual({ type: "string", enum: ["P", "S", "X"], "x-enum-descriptions": ["Pending", "", "Lost"] });
    expect(codes).toEqual([]);
  });

  it("says that the titles of literals are lost", () => {
    const State = z.union([z.literal(1).meta({ title: "One" }), z.literal(2)]);
    expect(roundTrip(State, makeSpec("2.0")).codes).toEqual(["version-lacks"]);
  });

  it("says that it shows only the first of a schema's examples", () => {
    const { response, codes } = roundTrip(z.int().meta({ examples: [1, 2] }), makeSpec("2.0"));
    expect([response.example, codes]).toEqual([1, ["version-lacks"]]);
  });
});

describe("the metadata key ref", () => {
  const Pet = z.object({ name: z.string() }).meta({ ref: "Pet" });

  it("causes a warning that suggests id", () => {
    const [diagnostic] = roundTrip(Pet).diagnostics;
    expect(diagnostic).toMatchObject({ code: "unread-metadata", message: expect.stringContaining(".meta({ id })") });
  });

  it("causes no warning when schemaNameResolver reads it", () => {
    const spec = withPlugin({ schemaNameResolver: (_, { meta }) => meta.ref });
    expect([Object.keys(roundTrip(Pet, spec).schemas), codesOf(spec)]).toEqual([["Pet"], []]);
  });
});
