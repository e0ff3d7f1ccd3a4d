import { describe, expect, it } from "vitest";
import { z } from "zod";
import { makeSpec, roundTrip, VERSIONS, withPlugin } from "../support/specs.js";

const Cat = z.object({ legs: z.int().default(4) });

describe.each(VERSIONS)("in %s", (version) => {
  it.each([
    ["its name", "Cat", "CatInput"],
    ["another word", "Feline", "FelineInput"],
    ["several words", "A cat", "A cat Input"],
  ])("gives the input schema of a split component a different title when the title is %s", (_, title, inputTitle) => {
    const { schemas } = roundTrip(Cat.meta({ id: "Cat", title }), makeSpec(version));
    expect([schemas.Cat.title, schemas.CatInput.title]).toEqual([title, inputTitle]);
  });

  it("keeps the title of a schema that is not split", () => {
    const { schemas } = roundTrip(z.object({}).meta({ id: "Cat", title: "Cat" }), makeSpec(version));
    expect(Object.values(schemas).map(({ title }) => title)).toEqual(["Cat"]);
  });

  it("reports names that differ only in case, at the same component in either order of registration", () => {
    const [first, second] = [
      ["signUp", "SignUp"],
      ["SignUp", "signUp"],
    ].map((names) => {
      const spec = makeSpec(version);
      for (const name of names) spec.components.schema(name, { type: "string" });
      return spec.diagnostics();
    });
    expect(first).toMatchObject([{ severity: "info", code: "name-case", pointer: expect.stringMatching(/\/signUp$/) }]);
    expect(second).toEqual(first);
  });
});

it("applies inputName to a title that equals the schema's name", () => {
  const spec = withPlugin({ inputName: (name) => `New${name}` });
  expect(roundTrip(Cat.meta({ id: "Cat", title: "Cat" }), spec).schemas.NewCat.title).toBe("NewCat");
});
