import { describe, expect, it } from "vitest";
import { z } from "zod";
import { expectValid, makeSpec, ref, roundTrip, VERSIONS } from "../support/specs.js";

const Pet = z.object({ petType: z.string(), legs: z.int().default(4) });
const Dog = Pet.and(z.object({ barks: z.boolean() }));
const Puppy = Dog.and(z.object({ weeks: z.int() }));
const to = (...pairs) => Object.fromEntries(pairs.map(([tag, name]) => [tag, ref(name).$ref]));

function family(version, discriminator = "petType") {
  const spec = makeSpec(version);
  spec.components.schema("Pet", { discriminator }, { schema: Pet }).schema("Dog", Dog).schema("Puppy", Puppy);
  return spec;
}

describe.each(VERSIONS.slice(1))("in %s", (version) => {
  it("leads each tag to a schema of its own side, down the generations", async () => {
    const { schemas, codes, document } = roundTrip(Pet, family(version));
    expect(schemas.PetInput.discriminator.mapping).toEqual(
      to(["Dog", "DogInput"], ["Pet", "PetInput"], ["Puppy", "PuppyInput"]),
    );
    expect([schemas.DogInput.allOf[0], schemas.PuppyInput.allOf[0]]).toEqual([ref("PetInput"), ref("DogInput")]);
    expect([schemas.Pet.discriminator, codes]).toEqual([{ propertyName: "petType" }, []]);
    await expectValid(document);
  });

  it("keeps the user's own tags", () => {
    const { schemas } = roundTrip(Pet, family(version, { propertyName: "petType", mapping: { dog: "Dog" } }));
    expect(schemas.Pet.discriminator.mapping).toEqual({ dog: "Dog" });
    expect(schemas.PetInput.discriminator.mapping).toEqual(
      to(["dog", "DogInput"], ["Pet", "PetInput"], ["Puppy", "PuppyInput"]),
    );
  });

  it("splits a parent whose child alone differs, and no family that is alike", () => {
    const Base = z.object({ t: z.string() }).meta({ id: "Base", discriminator: "t" });
    const namesWith = (n) => {
      const spec = makeSpec(version);
      spec.components.schema("Child", { allOf: [Base, z.object({ n })] });
      return Object.keys(roundTrip(Base, spec).schemas).sort();
    };
    expect(namesWith(z.int().default(1))).toEqual(["Base", "BaseInput", "Child", "ChildInput"]);
    expect(namesWith(z.int())).toEqual(["Base", "Child"]);
  });

  it("maps the members of a choice that is written in place", () => {
    const Cat = z.object({ petType: z.string() }).meta({ id: "Cat" });
    const choice = { oneOf: [Pet.meta({ id: "Pet" }), Cat], discriminator: { propertyName: "petType" } };
    const { request, response } = roundTrip(choice, makeSpec(version));
    expect(request.discriminator.mapping).toEqual(to(["Cat", "Cat"], ["Pet", "PetInput"]));
    expect(response.discriminator).toEqual({ propertyName: "petType" });
  });
});

it("warns in 2.0, which has no mapping", () => {
  expect(roundTrip(Pet, family("2.0")).diagnostics).toMatchObject([
    { severity: "warning", code: "discriminator", pointer: "/definitions/PetInput/discriminator" },
  ]);
  expect(family("2.0").diagnostics()).toEqual([]);
});

it.each(VERSIONS)("warns of a property that is missing in %s, and finds one that is inherited", (version) => {
  expect(family(version, "kind").diagnostics()).toMatchObject([{ message: expect.stringContaining('"kind"') }]);
  const spec = makeSpec(version);
  spec.components.schema("Pet", Pet).schema("Dog", { discriminator: "petType" }, { schema: Dog });
  expect(spec.diagnostics()).toEqual([]);
});

it("warns in 2.0 of a child that alone differs, and of an optional tag where that is invalid", () => {
  const Base = z.object({ t: z.string() }).meta({ id: "Base", discriminator: "t" });
  const spec = makeSpec("2.0");
  spec.components.schema("Child", Base.and(z.object({ n: z.int().default(1) })));
  expect(roundTrip(Base, spec).codes).toEqual(["discriminator"]);
  const Loose = Base.partial().meta({ id: "Loose", discriminator: "t" });
  expect(VERSIONS.map((version) => roundTrip(Loose, makeSpec(version)).codes.length)).toEqual([1, 0, 0, 1]);
});

it("lets a written $ref to the parent follow the side", () => {
  const spec = family("3.1.0");
  spec.components.schema("Cat", { allOf: [ref("Pet"), { type: "object" }] });
  const { schemas, codes } = roundTrip(Pet, spec);
  expect([schemas.Cat.allOf[0], schemas.CatInput.allOf[0], codes]).toEqual([ref("Pet"), ref("PetInput"), []]);
});
