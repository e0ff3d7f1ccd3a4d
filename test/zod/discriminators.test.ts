import { describe, expect, it } from "vitest";
import { z } from "zod";
import { validateSpec } from "zod-apispec/validate";
import { codesOf, expectValid, makeSpec, ref, roundTrip, VERSIONS } from "../support/specs.js";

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
  it("maps each tag in a request to the input schema of its subtype, including grandchildren", async () => {
    const { schemas, codes, document } = roundTrip(Pet, family(version));
    expect(schemas.PetInput.discriminator.mapping).toEqual(
      to(["Dog", "DogInput"], ["Pet", "PetInput"], ["Puppy", "PuppyInput"]),
    );
    expect([schemas.DogInput.allOf[0], schemas.PuppyInput.allOf[0]]).toEqual([ref("PetInput"), ref("DogInput")]);
    expect([schemas.Pet.discriminator, codes]).toEqual([{ propertyName: "petType" }, []]);
    await expectValid(document);
  });

  it("keeps the entries of the user's own mapping", () => {
    const { schemas } = roundTrip(Pet, family(version, { propertyName: "petType", mapping: { dog: "Dog" } }));
    expect(schemas.Pet.discriminator.mapping).toEqual({ dog: "Dog" });
    expect(schemas.PetInput.discriminator.mapping).toEqual(
      to(["dog", "DogInput"], ["Pet", "PetInput"], ["Puppy", "PuppyInput"]),
    );
  });

  it("splits a parent into input and output only if one of its children differs between them", () => {
    const Base = z.object({ t: z.string() }).meta({ id: "Base", discriminator: "t" });
    const namesWith = (n) => {
      const spec = makeSpec(version);
      spec.components.schema("Child", { allOf: [Base, z.object({ n })] });
      return Object.keys(roundTrip(Base, spec).schemas).sort();
    };
    expect(namesWith(z.int().default(1))).toEqual(["Base", "BaseInput", "Child", "ChildInput"]);
    expect(namesWith(z.int())).toEqual(["Base", "Child"]);
  });

  it("maps the members of an inline oneOf", () => {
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

it.each(VERSIONS)("warns of a missing discriminator property in %s, and finds an inherited one", (version) => {
  expect(family(version, "kind").diagnostics()).toMatchObject([{ message: expect.stringContaining('"kind"') }]);
  const spec = makeSpec(version);
  spec.components.schema("Pet", Pet).schema("Dog", { discriminator: "petType" }, { schema: Dog });
  expect(codesOf(spec)).toEqual(["no-subtype"]);
});

it("warns of a split child in 2.0, and of an optional tag in the versions that forbid it", () => {
  const Base = z.object({ t: z.string() }).meta({ id: "Base", discriminator: "t" });
  const spec = makeSpec("2.0");
  spec.components.schema("Child", Base.and(z.object({ n: z.int().default(1) })));
  expect(roundTrip(Base, spec).codes).toEqual(["discriminator"]);
  const Loose = Base.partial().meta({ id: "Loose", discriminator: "t" });
  const isWarned = (version) => roundTrip(Loose, makeSpec(version)).codes.includes("discriminator");
  expect(VERSIONS.map(isWarned)).toEqual([true, false, false, true]);
});

it("points a hand-written $ref to the parent at the parent's input schema in requests", () => {
  const spec = family("3.1.0");
  spec.components.schema("Cat", { allOf: [ref("Pet"), { type: "object" }] });
  const { schemas, codes } = roundTrip(Pet, spec);
  expect([schemas.Cat.allOf[0], schemas.CatInput.allOf[0], codes]).toEqual([ref("Pet"), ref("PetInput"), []]);
});

const tagged = (id, kind) => z.object({ kind }).meta({ id });
const [A, B] = [tagged("A", z.literal("a")), tagged("B", z.enum(["b", "c"]))];

describe.each(VERSIONS.slice(1))("a given discriminator in %s", (version) => {
  function either(schema, discriminator = "kind") {
    const spec = makeSpec(version);
    spec.components.schema("Either", { discriminator }, { schema });
    return { ...spec.toDict().components.schemas.Either.discriminator, diagnostics: spec.diagnostics() };
  }

  it.each([
    ["its members", z.union([A, B])],
    ["described members", z.union([A.describe("First"), B.describe("Second")])],
    ["a union that may be null", z.union([A, B, z.null()])],
  ])("maps the literal tags of %s", (_, union) => {
    expect(either(union)).toMatchObject({ mapping: to(["a", "A"], ["b", "B"], ["c", "B"]), diagnostics: [] });
  });

  it("maps the tags of a union inside a union, and those of a named enum", () => {
    const union = z.union([z.union([A, B]).meta({ id: "AB" }), tagged("D", z.enum(["d"]).meta({ id: "Kind" }))]);
    expect(either(union).mapping).toEqual(to(["a", "AB"], ["b", "AB"], ["c", "AB"], ["d", "D"]));
  });

  it("keeps the given entries", () => {
    const { mapping } = either(z.union([A, B]), { propertyName: "kind", mapping: { c: "A" } });
    expect(mapping).toEqual({ c: "A", ...to(["a", "A"], ["b", "B"]) });
  });

  it("adds no mapping to a hand-written document", () => {
    const spec = makeSpec(version);
    const discriminator = { propertyName: "kind" };
    spec.components
      .schema("A", { properties: { kind: { enum: ["a"] } }, required: ["kind"] })
      .schema("Either", { oneOf: [ref("A")], discriminator });
    expect(spec.toDict().components.schemas.Either.discriminator).toEqual(discriminator);
  });

  it("warns of a mapping to a schema that is not a member", () => {
    const { diagnostics } = either(z.union([A, B]), {
      propertyName: "kind",
      mapping: { d: tagged("D", z.literal("d")) },
    });
    expect(diagnostics).toMatchObject([{ severity: "warning", message: expect.stringContaining('"D"') }]);
  });

  it("warns of a mapping to a schema that does not inherit, and not of one to the parent or a grandchild", () => {
    const spec = family(version, { propertyName: "petType", mapping: { pet: "Pet", puppy: "Puppy", cat: "Cat" } });
    spec.components.schema("Cat", Pet.extend({ lives: z.int() }));
    expect(spec.diagnostics()).toMatchObject([
      {
        severity: "warning",
        pointer: "/components/schemas/Pet/discriminator",
        message: expect.stringContaining('"Cat"'),
      },
    ]);
  });
});

describe("a discriminated union", () => {
  const Optional = tagged("Optional", z.literal("o").optional());

  it("makes the member whose tag may be absent its defaultMapping in 3.2", async () => {
    const { request, document, codes } = roundTrip(z.discriminatedUnion("kind", [A, Optional]), makeSpec("3.2.0"));
    expect([request.discriminator.defaultMapping, codes]).toEqual([ref("Optional").$ref, []]);
    await validateSpec(document);
  });

  it("has a defaultMapping only in requests, and only if Zod fills the default in", () => {
    const union = z.discriminatedUnion("kind", [A, tagged("D", z.literal("d").default("d"))]);
    const { request, response } = roundTrip(union, makeSpec("3.2.0"));
    const expected = union.safeParse({}).success ? ref("DInput").$ref : undefined;
    expect([request.discriminator.defaultMapping, response.discriminator.defaultMapping]).toEqual([
      expected,
      undefined,
    ]);
  });

  it("gets a defaultMapping for a given discriminator too", () => {
    const union = z.union([A, Optional]).meta({ discriminator: "kind" });
    expect(roundTrip(union, makeSpec("3.2.0")).request.discriminator.defaultMapping).toBe(ref("Optional").$ref);
  });

  it.each([
    ["a member has no name", z.object({ kind: z.literal("x") })],
    ["a tag is not a string", tagged("One", z.literal(1))],
    ["a tag may be absent", Optional],
    ["does not tell its members apart", tagged("T", z.literal("t").transform(String).pipe(z.string()))],
  ])("says why it has no discriminator: %s", (why, member) => {
    const { response, diagnostics } = roundTrip(z.discriminatedUnion("kind", [A, member]));
    expect(response.discriminator).toBeUndefined();
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ severity: "info", code: "no-discriminator", message: expect.stringContaining(why) }),
    );
  });
});
