import { describe, expect, it } from "vitest";
import { z } from "zod";
import { resolver } from "zod-apispec";
import {
  bodiesOf,
  expectValid,
  json,
  makeSpec,
  ref,
  roundTrip,
  schemasOf,
  VERSIONS,
  withPlugin,
} from "../support/specs.js";

const Pet = z.object({ petType: z.string(), name: z.string().min(1) });
const namesIn = (spec) => Object.keys(spec.components.schemas);

describe.each(VERSIONS)("a registered schema in %s", (version) => {
  it.each([
    ["it is registered before the path", false],
    ["it is registered after the path", true],
  ])("gets the user's fields and is used by $ref when %s", async (_, pathFirst) => {
    const spec = makeSpec(version);
    const calls = [
      () => spec.components.schema("Pet", { discriminator: "petType" }, { schema: Pet }),
      () => spec.path("/x", { operations: { get: { responses: { 200: Pet } } } }),
    ];
    for (const call of pathFirst ? calls.reverse() : calls) call();
    const document = spec.toDict();
    expect(bodiesOf(document.paths["/x"].get).response).toEqual(ref("Pet", version));
    expect(schemasOf(document).Pet).toEqual({
      type: "object",
      properties: { petType: { type: "string" }, name: { type: "string", minLength: 1 } },
      required: ["petType", "name"],
      discriminator: version === "2.0" ? "petType" : { propertyName: "petType" },
    });
    await expectValid(document);
  });

  it("is not changed by a nullable or described use", () => {
    const [plain, used] = [Pet, z.object({ a: Pet.nullable(), b: Pet.describe("Mine") })].map((schema) => {
      const spec = makeSpec(version);
      spec.components.schema("Pet", Pet);
      return roundTrip(schema, spec).schemas;
    });
    expect(used).toEqual(plain);
  });
});

it("merges properties one by one, and joins required lists", () => {
  const schema = Pet.extend({ size: z.custom().optional(), tag: z.string().max(3) });
  const properties = { name: { example: "Rex" }, size: { type: "integer" }, tag: "Tag", added: z.boolean() };
  const spec = makeSpec();
  spec.components.schema("Tag", {}).schema("Pet", { properties, required: ["name", "size"] }, { schema });
  expect(spec.components.schemas.Pet).toEqual({
    type: "object",
    properties: {
      petType: { type: "string" },
      name: { type: "string", minLength: 1, example: "Rex" },
      size: { type: "integer" },
      tag: ref("Tag"),
      added: { type: "boolean" },
    },
    required: ["petType", "name", "tag", "size"],
  });
  expect(spec.diagnostics()).toEqual([]);
});

it("joins allOf lists, and keeps null where the user restates a type", () => {
  const spec = makeSpec();
  const nullable = z.object({
    a: z.string().nullable(),
    b: z.custom().nullable(),
    c: z.custom().nullable().meta({ type: "string" }),
  });
  spec.components
    .schema("Both", { allOf: ["Base"] }, { schema: Pet.and(z.object({})) })
    .schema("Null", { properties: { a: { type: "string" }, b: { type: "string" } } }, { schema: nullable });
  const { Both, Null } = spec.components.schemas;
  expect(Both.allOf).toMatchObject([ref("Base"), { required: ["petType", "name"] }, { type: "object" }]);
  expect(Object.values(Null.properties)).toEqual(Array(3).fill({ type: ["string", "null"] }));
});

it("treats the results of partial() and extend() as new, unnamed schemas", () => {
  const Named = Pet.meta({ id: "Pet" });
  expect(roundTrip(z.tuple([Named.partial(), Named.extend({})])).schemas).toEqual({});
});

it("names schemas by their keys in the schemas option, resolves those names, and publishes only the used schemas", () => {
  const schemas = { PetSchema: Pet, UnusedSchema: z.int(), Query: z.object({ q: z.int() }), helper() {}, count: 1 };
  const spec = withPlugin({ schemas });
  const get = {
    parameters: [{ in: "query", schema: "Query" }],
    responses: { 200: json("PetSchema"), 201: { schema: "Pet" } },
  };
  const operation = spec.path("/x", { operations: { get } }).toDict().paths["/x"].get;
  expect(operation.responses).toMatchObject({ 200: json(ref("Pet")), 201: json(ref("Pet")) });
  expect(operation.parameters).toMatchObject([{ name: "q" }]);
  expect(namesIn(spec)).toEqual(["Pet"]);
  expect(spec.diagnostics()).toEqual([]);
});

it("sanitizes the names from schemaNameResolver, and inlines a schema that it does not name", () => {
  const Titled = Pet.meta({ title: "Page<Pet> a/b" });
  const schemaNameResolver = (schema, { meta }) => meta.title ?? (resolver(schema) === "Kept" && "Kept");
  const members = [Titled, Titled.describe("Again"), z.int().meta({ id: "Inline" }), z.int().meta({ id: "Kept" })];
  const { schemas, codes } = roundTrip(z.tuple(members), withPlugin({ schemaNameResolver }));
  expect(Object.keys(schemas)).toEqual(["Page_Pet__a_b", "Kept"]);
  expect(codes).toEqual([]);
});

describe("two schemas with one name", () => {
  const tree = (leaf) => {
    const Tree = z.object({ leaf, next: z.lazy(() => Tree).optional() }).meta({ id: "Tree" });
    return Tree;
  };

  it("share one component if their output is identical, even when they are recursive", () => {
    expect(roundTrip(z.tuple([tree(z.int()), tree(z.int())]))).toMatchObject({
      codes: [],
      request: { prefixItems: [ref("Tree"), ref("Tree")] },
    });
  });

  it("get numbered names if their references differ, and skip a name that another schema uses", () => {
    const leaf = (schema) => schema.meta({ id: "Leaf" });
    const { request, schemas, diagnostics } = roundTrip(
      z.tuple([tree(leaf(z.int())), tree(leaf(z.string())), z.int().meta({ id: "Tree2" })]),
    );
    expect(request.prefixItems).toEqual([ref("Tree"), ref("Tree3"), ref("Tree2")]);
    expect(schemas.Tree3.properties).toEqual({ leaf: ref("Leaf2"), next: ref("Tree3") });
    expect(diagnostics.map(({ code, pointer }) => `${code} ${pointer}`)).toEqual([
      "name-collision /components/schemas/Tree3",
      "name-collision /components/schemas/Leaf2",
    ]);
  });

  it("leave the plain name to the registered component", () => {
    const spec = makeSpec();
    expect(roundTrip(Pet.meta({ id: "Pet" }), spec).request).toEqual(ref("Pet"));
    spec.components.schema("Pet", { type: "string" });
    expect(bodiesOf(spec.toDict().paths["/x"].post).request).toEqual(ref("Pet2"));
  });

  it("become the input and output of one component if a request and a response use equal copies", () => {
    const make = () => z.object({ n: z.int().default(1) }).meta({ id: "Item" });
    const spec = makeSpec().path("/x", { operations: { post: { requestBody: make(), responses: { 200: make() } } } });
    expect(namesIn(spec)).toEqual(["Item", "ItemInput"]);
    expect(spec.diagnostics()).toEqual([]);
  });
});

it("warns of one schema under two names", () => {
  const spec = makeSpec();
  spec.components.schema("B", Pet).schema("A", Pet);
  expect(roundTrip(Pet, spec)).toMatchObject({ request: ref("A"), codes: ["registered-twice"] });
});

describe("unnamed recursion", () => {
  const Thread = z.object({ replies: z.array(z.lazy(() => Thread)) });

  it.each([
    ["first", ["/a", "/b"]],
    ["last", ["/b", "/a"]],
  ])("is named after the alphabetically first path that uses it, when that path is added %s", (_, paths) => {
    const spec = makeSpec();
    for (const path of paths)
      spec.path(path, { operations: { get: { responses: { 200: z.object({ thread: Thread }) } } } });
    expect(spec.components.schemas.GetAThread.properties.replies.items).toEqual(ref("GetAThread"));
    expect(spec.diagnostics()).toMatchObject([
      { code: "unnamed-recursion", pointer: "/components/schemas/GetAThread" },
    ]);
  });

  it("terminates when a getter copies its own schema", () => {
    const Strict = z.object({
      get next() {
        return Strict.strict().optional();
      },
    });
    const Lazy = z.lazy(() => z.array(Lazy.meta({ id: "Inner" })));
    expect(Object.keys(roundTrip(z.object({ Strict, Lazy })).schemas).length).toBeLessThan(4);
  });

  it("causes no diagnostic once a copy of the schema has an id", () => {
    const Nested = z.lazy(() => z.union([z.string(), z.array(Nested)]));
    expect(roundTrip(Nested).codes).toEqual(["unnamed-recursion"]);
    const { schemas, codes } = roundTrip(Nested.meta({ id: "Nested" }));
    expect([Object.keys(schemas), codes]).toEqual([["Nested"], []]);
    expect(roundTrip(z.json().meta({ id: "Json" })).schemas).toEqual({ Json: {} });
  });
});

it("reads a getter only at render, so a schema may be defined after its use", () => {
  const spec = makeSpec().path("/x", { operations: { post: { requestBody: z.object({ a: z.lazy(() => Later) }) } } });
  expect(() => spec.toDict()).toThrow(/^paths\["\/x"\].*cannot be read.*Later/);
  const Later = z.int();
  expect(JSON.stringify(spec)).toContain('"a":{"type":"integer"}');
});

it("uses metadata that is added after an earlier render", () => {
  const Late = z.object({});
  const spec = makeSpec();
  expect(roundTrip(Late, spec).schemas).toEqual({});
  z.globalRegistry.add(Late, { id: "Late" });
  expect(namesIn(spec)).toEqual(["Late"]);
});

it.each([
  ["undefined", undefined, "undefined in place of a schema. Check it for a circular import"],
  ["null", null, "null in place of a schema"],
  ["a plain object", { type: "string" }, "an object in place of a schema"],
  ["a Zod function that was not called", z.string, "a function in place of a schema. Call it, as in z.string()"],
])("throws a clear error when z.lazy() returns %s", (_, field, problem) => {
  const spec = makeSpec().path("/x", { operations: { post: { requestBody: z.object({ a: z.lazy(() => field) }) } } });
  expect(() => spec.toDict()).toThrow(problem);
});

it("does not ask the resolver about a schema that is not written", () => {
  let count = 0;
  const spec = withPlugin({ schemaNameResolver: ({ def }) => def.type === "object" && `M${++count}` });
  const header = z.object({ a: z.int() }).pipe(z.object({ a: z.number() }));
  spec.path("/x", { operations: { get: { responses: { 200: { headers: { "X-A": header } } } } } });
  expect(Object.keys(spec.components.schemas)).toEqual(["M1"]);
});
