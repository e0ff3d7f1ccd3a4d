import { describe, expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { APISpec } from "zod-apispec";
import { validateSpec } from "zod-apispec/validate";
import { z as zod3 } from "zod3";
import { validatorFor } from "../support/judges.js";
import {
  codesOf,
  expectValid,
  json,
  makeSpec,
  ref,
  roundTrip,
  schemasOf,
  VERSIONS,
  withPlugin,
} from "../support/specs.js";

const Pet = z.object({ petType: z.string(), name: z.string() });
const Dog = Pet.extend({ petType: z.literal("dog"), packSize: z.int() });
const Cat = Pet.extend({ petType: z.literal("cat"), lives: z.int().optional() });
const INTEGER = { type: "integer" };

const to = (names) => Object.fromEntries(Object.entries(names).map(([tag, name]) => [tag, ref(name).$ref]));
const schemas = (spec) => schemasOf(spec.toDict());
const warnings = (spec) => spec.diagnostics().filter(({ severity }) => severity === "warning");

/** A spec with `Pet` and its subtypes. Each subtype is a schema, or a schema and its further options. */
function family(subtypes, { version = "3.1.0", parent = Pet, fields = { discriminator: "petType" } } = {}) {
  const spec = makeSpec(version);
  spec.components.schema("Pet", fields, { schema: parent });
  for (const [name, given] of Object.entries(subtypes)) {
    const [schema, options] = [given].flat();
    spec.components.schema(name, {}, { schema, extends: "Pet", ...options });
  }
  return spec;
}

/** The tag of each subtype of a schema, from its mapping or, in 2.0, from the subtypes themselves. */
function tagsOf(spec, parent = "Pet") {
  const all = schemas(spec);
  const nameIn = (text) => text?.replace(/.*\//, "");
  const { mapping } = all[parent].discriminator;
  if (mapping) return Object.fromEntries(Object.entries(mapping).map(([tag, target]) => [tag, nameIn(target)]));
  const inherits = (schema) => {
    const name = nameIn(schema.allOf?.[0].$ref);
    return name === parent || (name !== undefined && !all[name].discriminator && inherits(all[name]));
  };
  const tagged = Object.entries(all).filter(([, schema]) => schema["x-discriminator-value"] && inherits(schema));
  return Object.fromEntries(tagged.map(([name, schema]) => [schema["x-discriminator-value"], name]));
}

describe.each(VERSIONS)("in %s", (version) => {
  const MiniPet = mini.object({ petType: mini.string(), name: mini.string() });
  const Pet3 = zod3.object({ petType: zod3.string(), name: zod3.string() });

  it.each([
    ["Zod 4", Pet, Dog],
    ["Zod Mini", MiniPet, mini.extend(MiniPet, { petType: mini.literal("dog"), packSize: mini.int() })],
    ["Zod 3", Pet3, Pet3.extend({ petType: zod3.literal("dog"), packSize: zod3.number().int() })],
    ["an intersection", Pet, Pet.and(z.object({ petType: z.literal("dog"), packSize: z.int() }))],
    ["an object written anew", Pet, z.object({ petType: z.literal("dog"), name: z.string(), packSize: z.int() })],
  ])("writes a subtype of %s as its parent and what it adds", async (_, parent, dog) => {
    const spec = family({ Dog: dog }, { version, parent });
    const own = { type: "object", properties: { packSize: INTEGER }, required: ["packSize"] };
    const tag = version === "2.0" ? { "x-discriminator-value": "dog" } : {};
    expect(schemas(spec).Dog).toEqual({ allOf: [ref("Pet", version), own], ...tag });
    expect(schemas(spec).Pet.discriminator).toEqual(
      version === "2.0" ? "petType" : { propertyName: "petType", mapping: to({ dog: "Dog" }) },
    );
    expect(spec.diagnostics()).toMatchObject([{ severity: "info", code: "subtype-tag" }]);
    await expectValid(spec.toDict());
    await validateSpec(spec);
  });

  it("gives one document in every order of calls, with the parent as a name or as a schema", () => {
    const Puppy = Dog.extend({ petType: z.literal("puppy"), weeks: z.int().default(1) });
    const calls = [
      (spec) => spec.components.schema("Pet", { discriminator: "petType" }, { schema: Pet }),
      (spec) => spec.components.schema("Dog", Dog, { extends: Pet }),
      (spec) => spec.components.schema("Puppy", Puppy, { extends: "Dog", lazy: true }),
      (spec) => spec.path("/x", { operations: { post: { requestBody: Pet, responses: { 200: Dog } } } }),
    ];
    const ordersOf = (list) =>
      list.length < 2 ? [list] : list.flatMap((x) => ordersOf(list.filter((y) => y !== x)).map((rest) => [x, ...rest]));
    const results = ordersOf(calls).map((order) => {
      const spec = makeSpec(version);
      for (const call of order) call(spec);
      const sorted = Object.entries(schemas(spec)).sort(([a], [b]) => a.localeCompare(b));
      return JSON.stringify([
        sorted,
        spec
          .diagnostics()
          .map((each) => JSON.stringify(each))
          .sort(),
      ]);
    });
    expect(new Set(results).size).toBe(1);
  });

  it("keeps the tag in the subtype where there is no discriminator", () => {
    const spec = family({ Dog }, { version, fields: {} });
    expect(Object.keys(schemas(spec).Dog.allOf[1].properties)).toEqual(["petType", "packSize"]);
    expect(spec.diagnostics()).toEqual([]);
  });

  it("uses the component name as the tag of a subtype that has no literal", () => {
    const spec = family({ Fish: Pet.extend({ fins: z.int() }) }, { version });
    expect([tagsOf(spec), spec.diagnostics()]).toEqual([{ Fish: "Fish" }, []]);
  });

  it("lets the user's mapping override a component name and a literal", () => {
    const discriminator = { propertyName: "petType", mapping: { goldfish: "Fish", dog: ref("Wolf").$ref } };
    const subtypes = { Dog, Fish: Pet.extend({ fins: z.int() }), Wolf: Dog.extend({ howls: z.boolean() }) };
    const spec = family(subtypes, { version, fields: { discriminator } });
    expect([tagsOf(spec), warnings(spec)]).toEqual([{ goldfish: "Fish", dog: "Wolf" }, []]);
  });

  it("maps the tags of a chain in the nearest discriminator", () => {
    const Puppy = Dog.extend({ petType: z.literal("puppy") });
    const spec = family({ Dog, Puppy: [Puppy, { extends: "Dog" }] }, { version });
    expect(schemas(spec).Puppy.allOf).toEqual([ref("Dog", version)]);
    expect([tagsOf(spec), warnings(spec)]).toEqual([{ dog: "Dog", puppy: "Puppy" }, []]);
  });

  it("keeps a tag mapped to the child when a grandchild only inherits it, and reports the grandchild", () => {
    const spec = family({ Dog, Beagle: [Dog.extend({ ears: z.int() }), { extends: Dog }] }, { version });
    expect([tagsOf(spec), warnings(spec)]).toEqual([{ dog: "Dog" }, []]);
    expect(spec.diagnostics().map(({ message }) => message)).toContainEqual(expect.stringContaining('"Beagle" has no'));
  });

  it("gives a second discriminator the subtypes below it", () => {
    const Bred = Dog.extend({ breed: z.string() }).meta({ discriminator: "breed" });
    const Pug = Bred.extend({ breed: z.literal("pug") });
    const spec = family({ Dog: Bred, Pug: [Pug, { extends: "Dog" }] }, { version });
    expect([tagsOf(spec), tagsOf(spec, "Dog"), warnings(spec)]).toEqual([{ dog: "Dog" }, { pug: "Pug" }, []]);
    expect(schemas(spec).Pug.allOf).toEqual([ref("Dog", version)]);
  });

  it("warns of two subtypes that have the same tag", () => {
    const spec = family({ Wolf: Dog.extend({}), Dog }, { version });
    expect(tagsOf(spec)).toEqual({ dog: "Dog" });
    expect(warnings(spec)).toMatchObject([{ code: "discriminator", message: expect.stringContaining('"Wolf"') }]);
  });

  it("publishes a lazy subtype only if its parent has a discriminator", () => {
    const subtypes = { Dog: [Dog, { lazy: true }] };
    expect(Object.keys(schemas(family(subtypes, { version })))).toEqual(["Pet", "Dog"]);
    expect(Object.keys(schemas(family(subtypes, { version, fields: {} })))).toEqual(["Pet"]);
  });

  it.each([
    ["the parent", Pet.extend({ legs: z.int().default(4) }), {}],
    ["a subtype alone", Pet, { tricks: z.int().default(0) }],
  ])(
    "writes separate input and output hierarchies when %s differs between input and output",
    async (_, parent, added) => {
      const spec = family({ Dog: parent.extend({ petType: z.literal("dog"), ...added }) }, { version, parent });
      const { schemas: all, document } = roundTrip(parent, spec);
      expect([all.Dog.allOf[0], all.DogInput.allOf[0]]).toEqual([ref("Pet", version), ref("PetInput", version)]);
      expect([tagsOf(spec), tagsOf(spec, "PetInput")]).toEqual([{ dog: "Dog" }, { dog: "DogInput" }]);
      expect(warnings(spec)).toEqual([]);
      await validateSpec(document);
    },
  );

  it("does not split a hierarchy that only requests use", () => {
    const parent = Pet.extend({ legs: z.int().default(4) });
    const spec = family({ Dog: parent.extend({ petType: z.literal("dog") }) }, { version, parent });
    spec.path("/x", { operations: { post: { requestBody: parent, responses: { 204: { description: "Done" } } } } });
    expect(Object.keys(schemas(spec))).toEqual(["Pet", "Dog"]);
  });

  it.each([
    ["widens a field", Pet, Dog.extend({ name: z.string().nullable() }), '"name"'],
    ["gives a field another type", Pet, Dog.extend({ name: z.int() }), '"name"'],
    ["makes a field optional", Pet, Dog.partial({ name: true }), '"name"'],
    ["omits a field", Pet, Dog.omit({ name: true }), '"name"'],
    ["omits an optional field", Pet.extend({ nick: z.string().optional() }), Dog, '"nick"'],
    ["has a tag that the parent lacks", Pet.extend({ petType: z.enum(["cat"]) }), Dog, '"petType"'],
    ["adds a field to a strict parent", Pet.strict(), Dog.strict(), '"packSize"'],
    ["does not fit the parent's catchall", Pet.catchall(z.string()), Dog.catchall(z.string()), '"packSize"'],
    ["allows keys that the parent refuses", Pet.strict(), Dog.omit({ packSize: true }), "other keys"],
    [
      "drops the readOnly of a parent's field",
      Pet.extend({ name: z.string().meta({ readOnly: true }) }),
      Dog,
      '"name"',
    ],
    ["may be null", Pet, Dog.nullable(), "not a plain object"],
  ])("writes a subtype without allOf, and warns, when it %s", (_, parent, dog, named) => {
    const spec = family({ Dog: dog }, { version, parent });
    expect(schemas(spec).Dog.properties.petType).toMatchObject(version < "3.1" ? { enum: ["dog"] } : { const: "dog" });
    expect([schemas(spec).Dog.allOf, tagsOf(spec)]).toEqual([undefined, {}]);
    expect(spec.diagnostics()).toMatchObject([
      { severity: "warning", code: "flat-subtype", message: expect.stringContaining(named) },
    ]);
  });

  it.each([
    ["a discriminated union", z.discriminatedUnion("petType", [Dog, Cat])],
    ["a union of described subtypes", z.discriminatedUnion("petType", [Dog.describe("A dog"), Cat.describe("A cat")])],
    ["a nested union", z.discriminatedUnion("petType", [z.discriminatedUnion("petType", [Dog]), Cat])],
    ["a plain union", z.union([Dog, Cat])],
  ])("accepts each member of %s, though it matches another", async (_, union) => {
    const { request, response, schemas: all, document } = roundTrip(union, family({ Dog, Cat }, { version }));
    const dog = { petType: "dog", name: "Rex", packSize: 2 };
    expect([request, response].map((schema) => validatorFor(schema, all, version)(dog))).toEqual([true, true]);
    await validateSpec(document);
  });

  it("rejects unknown keys in a strict subtype, or reports that the version cannot", () => {
    const spec = family({ Dog: Dog.strict() }, { version });
    const accepts = validatorFor(ref("Dog", version), schemas(spec), version);
    const dog = { petType: "dog", name: "Rex", packSize: 2 };
    const isOld = version < "3.1";
    expect([accepts(dog), accepts({ ...dog, x: 1 }), codesOf(spec).includes("version-lacks")]).toEqual([
      true,
      isOld,
      isOld,
    ]);
  });

  it("suggests extends when a discriminator has no subtype", () => {
    expect(family({}, { version }).diagnostics()).toMatchObject([
      { severity: "info", code: "no-subtype", message: expect.stringContaining('"extends"') },
    ]);
  });

  it("extends a hand-written parent, and lets a hand-written subtype extend", async () => {
    const spec = makeSpec(version);
    const properties = { petType: { type: "string" }, name: { type: "string" } };
    const discriminator = version === "2.0" ? "petType" : { propertyName: "petType" };
    const fins = { type: "object", properties: { fins: INTEGER } };
    spec.components
      .schema("Pet", { type: "object", properties, required: ["petType", "name"], discriminator })
      .schema("Dog", Dog, { extends: "Pet" })
      .schema("Fish", { ...fins, description: "A fish" }, { extends: "Pet" });
    expect(Object.keys(schemas(spec).Dog.allOf[1].properties)).toEqual(["packSize"]);
    expect(schemas(spec).Fish).toMatchObject({ allOf: [ref("Pet", version), fins], description: "A fish" });
    expect([tagsOf(spec), warnings(spec)]).toEqual([{ dog: "Dog", Fish: "Fish" }, []]);
    await validateSpec(spec);
  });

  it("maps the literal tags of children that are made with .and()", () => {
    const spec = family({}, { version });
    const Hound = Pet.and(z.object({ petType: z.literal("dog") }));
    spec.components.schema("Dog", Hound).schema("Beagle", Hound.and(z.object({ ears: z.int() })));
    expect([tagsOf(spec), spec.diagnostics()]).toEqual([{ dog: "Dog" }, []]);
  });
});

const Tree = z
  .object({
    get next() {
      return Tree.optional();
    },
  })
  .meta({ id: "Tree" });
const Oak = z
  .object({
    age: z.int(),
    get next() {
      return Oak.optional();
    },
  })
  .meta({ id: "Oak" });
const [Circle, Square] = ["circle", "square"].map((kind) => z.object({ kind: z.literal(kind) }));

const NARROWINGS = [
  ["a longer string", z.string().min(1), z.string().min(2).max(9)],
  ["a format", z.string(), z.email()],
  ["a literal that fits a pattern", z.string().regex(/^a/).min(2), z.literal("ab")],
  ["an integer", z.number(), z.int()],
  ["tighter bounds", z.number().gt(0).max(9), z.number().min(1).lt(9)],
  ["a multiple", z.number().multipleOf(2), z.number().multipleOf(4)],
  ["fewer values", z.enum(["a", "b", "c"]), z.enum(["a", "b"])],
  ["a value that is never null", z.string().nullable(), z.string()],
  ["a reference that is never null", Tree.nullable(), Tree],
  ["a required field", z.string().optional(), z.string()],
  ["fewer members", z.union([z.string(), z.int(), z.null()]), z.string().nullable()],
  ["one member of a discriminated union", z.discriminatedUnion("kind", [Circle, Square]), Circle],
  ["narrower items", z.array(z.number()), z.array(z.int()).min(1)],
  ["a tuple", z.array(z.number()), z.tuple([z.int(), z.int()])],
  ["an object with more fields", z.object({ a: z.string() }), z.object({ a: z.string(), b: z.int() })],
  ["narrower values of a record", z.record(z.string(), z.number()), z.record(z.string(), z.int())],
  ["a recursive subtype", Tree, Oak],
  ["a type", z.unknown(), z.string()],
];

describe.each(NARROWINGS)("a field that is narrowed to %s", (_, wide, narrow) => {
  const specOf = (inParent, inChild) =>
    family({ Dog: Dog.extend({ x: inChild }) }, { parent: Pet.extend({ x: inParent }) });

  it("is repeated in the subtype", () => {
    const spec = specOf(wide, narrow);
    expect(warnings(spec)).toEqual([]);
    expect(Object.keys(schemas(spec).Dog.allOf[1].properties)).toEqual(["packSize", "x"]);
  });

  it("makes the subtype lose its allOf if the parent has the narrow field instead", () => {
    expect(warnings(specOf(narrow, wide))).toMatchObject([{ message: expect.stringContaining('"x"') }]);
  });
});

it("maps each value of an enum tag, and reports that 2.0 allows only one", () => {
  const subtypes = { Dog: Pet.extend({ petType: z.enum(["dog", "hound"]) }) };
  expect(tagsOf(family(subtypes))).toEqual({ dog: "Dog", hound: "Dog" });
  const swagger = family(subtypes, { version: "2.0" });
  expect([tagsOf(swagger), codesOf(swagger)]).toEqual([{ dog: "Dog" }, ["subtype-tag", "version-lacks"]]);
});

it("maps a shared tag to the subtype that has fewer tags", () => {
  const Canine = Pet.extend({ petType: z.enum(["dog", "wolf"]) });
  const spec = family({ Wild: Canine, Dog: [Dog, { extends: "Wild" }] });
  expect([tagsOf(spec), warnings(spec)]).toEqual([{ dog: "Dog", wolf: "Wild" }, []]);
});

it("treats a tag such as __proto__ as text", () => {
  const { mapping } = schemas(family({ Odd: Pet.extend({ petType: z.literal("__proto__") }) })).Pet.discriminator;
  expect(Object.entries(mapping)).toEqual([["__proto__", ref("Odd").$ref]]);
});

it("keeps a subtype's own metadata and fields, and does not repeat those of its parent", () => {
  const spec = family({}, { fields: { discriminator: "petType", properties: { name: { example: "Rex" } } } });
  const fields = { deprecated: true, properties: { packSize: { example: 3 } } };
  spec.components.schema("Dog", fields, { schema: Dog.describe("A dog"), extends: "Pet" });
  const own = { type: "object", properties: { packSize: { ...INTEGER, example: 3 } }, required: ["packSize"] };
  expect(schemas(spec).Dog).toEqual({ allOf: [ref("Pet"), own], description: "A dog", deprecated: true });
});

it("keeps the references of an intersection", () => {
  const Dated = z.object({ at: z.int() }).meta({ id: "Dated" });
  expect(schemas(family({ Dog: Pet.and(Dated) })).Dog).toEqual({ allOf: [ref("Pet"), ref("Dated")] });
});

it("extends a schema that is named by its metadata or by the schemas option", () => {
  const Named = Pet.meta({ id: "Animal", discriminator: "petType" });
  const spec = withPlugin({ schemas: { PetSchema: Pet } });
  spec.components.schema("Dog", Dog, { extends: Named }).schema("Cat", Cat, { extends: "Pet" });
  expect([tagsOf(spec, "Animal"), schemas(spec).Cat.allOf[0]]).toEqual([{ dog: "Dog" }, ref("Pet")]);
});

it("lets a parent have a field that refers to its own subtypes", () => {
  const parent = Pet.extend({ friend: z.lazy(() => z.discriminatedUnion("petType", [dog, cat])).optional() });
  const [dog, cat] = ["dog", "cat"].map((tag) => parent.extend({ petType: z.literal(tag) }));
  const spec = family({ Dog: dog, Cat: cat }, { parent });
  expect(schemas(spec).Pet.properties.friend.anyOf).toEqual([ref("Dog"), ref("Cat")]);
  expect([schemas(spec).Dog, warnings(spec)]).toEqual([{ allOf: [ref("Pet")] }, []]);
});

it("omits allOf only from the input schema when only the input is wider than the parent", () => {
  const spec = family({ Dog: Dog.extend({ name: z.string().default("Rex") }) });
  const { schemas: all } = roundTrip(Pet, spec);
  expect([all.Dog.allOf[0], all.DogInput.allOf, tagsOf(spec, "PetInput")]).toEqual([ref("Pet"), undefined, {}]);
  expect(warnings(spec)).toMatchObject([{ code: "flat-subtype", pointer: "/components/schemas/DogInput" }]);
});

it("keeps oneOf for subtypes that declare their own tags", () => {
  const union = z.discriminatedUnion("petType", [Dog, Cat]);
  expect(roundTrip(union, family({ Dog, Cat }, { fields: {} })).response.oneOf).toHaveLength(2);
});

it.runIf("xor" in z)("does not ask a subtype to match only one member of z.xor", () => {
  expect(roundTrip(z.xor([Dog, Cat]), family({ Dog, Cat })).request).toEqual({ anyOf: [ref("Dog"), ref("Cat")] });
});

describe("a tag with a default", () => {
  const Loose = Pet.partial({ petType: true });

  it("makes its subtype the defaultMapping of requests in 3.2", async () => {
    const subtypes = { Cat, Dog: Dog.extend({ petType: z.literal("dog").default("dog") }) };
    const spec = family(subtypes, { version: "3.2.0", parent: Loose });
    spec.path("/x", {
      operations: { post: { requestBody: json(Loose), responses: { 204: { description: "Done" } } } },
    });
    const mapping = to({ cat: "Cat", dog: "Dog" });
    expect(schemas(spec).Pet.discriminator).toEqual({ propertyName: "petType", mapping, defaultMapping: mapping.dog });
    expect(warnings(spec)).toEqual([]);
    await validateSpec(spec);
  });

  it("makes the matching subtype the defaultMapping when the default is on the parent", () => {
    const parent = Pet.extend({ petType: z.string().default("cat") });
    const { schemas: all } = roundTrip(parent, family({ Cat, Dog }, { version: "3.2.0", parent }));
    expect(all.PetInput.discriminator.defaultMapping).toBe(ref("CatInput").$ref);
    expect(all.Pet.discriminator.defaultMapping).toBeUndefined();
  });
});

describe("a mistake in extends", () => {
  it.each([
    ["a list", ["Pet"], '"extends" takes the name of one component'],
    ["an empty name", "", '"extends" takes the name of one component'],
    ["the subtype's own name", "Dog", "cannot extend itself"],
  ])("throws at the call if it is %s", (_, parent, message) => {
    expect(() => makeSpec().components.schema("Dog", Dog, { extends: parent })).toThrow(message);
  });

  it("throws if there is no ZodPlugin to read it", () => {
    const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1.0" });
    expect(() => spec.components.schema("Dog", {}, { extends: "Pet" })).toThrow("ZodPlugin");
  });

  it("fails the render if the parent has no name", () => {
    const spec = makeSpec();
    spec.components.schema("Dog", Dog, { extends: Pet });
    expect(() => spec.toDict()).toThrow(/schemas\.Dog: the schema that it extends has no name/);
  });

  it("fails the render if the inheritance is circular", () => {
    const spec = makeSpec();
    spec.components.schema("Dog", Dog, { extends: "Cat" }).schema("Cat", Cat, { extends: "Dog" });
    expect(() => spec.toDict()).toThrow("Cat extends Dog extends Cat");
  });

  it("warns of an unknown name, and loses no field", () => {
    const spec = family({ Dog: [Dog, { extends: "Pat" }] }, { fields: {} });
    expect(Object.keys(schemas(spec).Dog.properties)).toEqual(["petType", "name", "packSize"]);
    expect(warnings(spec)).toMatchObject([{ code: "undefined-name", message: expect.stringContaining('"Pat"') }]);
  });
});
