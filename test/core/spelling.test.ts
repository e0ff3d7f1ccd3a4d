import { expect, it } from "vitest";
import { z } from "zod";
import { route } from "zod-apispec/hono";
import { makeSpec, operationOf, roundTrip } from "../support/specs.js";

it.each([
  ["smumary", "summary"],
  ["Tags", "tags"],
  ["desc", "description"],
  ["operationName", "operationId"],
])("corrects the misspelled key %s to %s, in spec.path and in route()", (typed, meant) => {
  const spec = makeSpec();
  operationOf({ [typed]: "x" }, spec);
  expect(spec.diagnostics()[0].message).toContain(`Write "${meant}"`);
  expect(() => route({ [typed]: "x" }, () => {})).toThrow(`Did you mean "${meant}"?`);
});

it("warns of a misspelled metadata key, but not of a key that only starts like a keyword", () => {
  expect(roundTrip(z.string().meta({ formatter: "x" })).codes).toEqual([]);
  expect(roundTrip(z.string().meta({ fromat: "x" })).codes).toEqual(["unread-metadata"]);
});
