import { All, Body, Get, Param, Post, Query, Search, Version, VersioningType } from "@nestjs/common";
import {
  ApiBearerAuth,
  ApiBody,
  ApiExtraModels,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiQuery,
  ApiTags,
  ApiWebhook,
  DocumentBuilder,
  getSchemaPath,
  SwaggerModule,
} from "@nestjs/swagger";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";
import { NestPlugin } from "zod-apispec/nest";
import { z as z3 } from "zod3";
import { bodiesOf, codesOf, expectValid, json, makeSpec, ref, roundTrip, schemasOf } from "../support/specs.js";
import { appOf, appWith, controller, dto, specOf, warningsOf } from "./nest-apps.js";

const VERSIONS = ["3.0.3", "3.1.0", "3.2.0"];
const Pet = z
  .object({ name: z.string(), tags: z.array(z.string()).default([]), born: z.date().nullable() })
  .meta({ id: "Pet" });
const sends = (standardSchema, options) => ApiOkResponse({ standardSchema, ...options });
const echo = (schema) => ({ on: [Post(), sends(schema)], takes: [Body({ schema })] });
const operationOf = async (method, options) =>
  Object.values(Object.values(specOf(await appWith(method), options).toDict().paths)[0])[0];
const parametersOf = async (takes, ...on) => (await operationOf({ on: [Get(), ...on], takes })).parameters;

describe.each(VERSIONS)("in OpenAPI %s", (version) => {
  const Tree = z
    .object({
      get children() {
        return z.array(Tree);
      },
    })
    .meta({ id: "Tree" });

  it.each([
    ["a named object whose input and output differ", Pet],
    ["a recursive schema", Tree],
    ["a union with a refinement", z.union([Pet, z.literal(1), z.null()]).refine(() => true)],
    ["a Zod 3 object", z3.object({ a: z3.number().int().default(1) })],
    ["a writeOnly field", z.object({ password: z.string().meta({ writeOnly: true }) })],
  ])("%s is written as in a call of spec.path", async (_, schema) => {
    const document = specOf(await appWith(echo(schema)), { version }).toDict();
    const { request, response, schemas } = roundTrip(schema, makeSpec(version));
    expect([bodiesOf(document.paths["/x"].post), schemasOf(document)]).toEqual([{ request, response }, schemas]);
    await expectValid(document);
  });

  it("gives each parameter its part of a whole query's example, unless @ApiQuery gives it one", async () => {
    const schema = z.object({ name: z.string(), city: z.string() }).meta({ example: { name: "Tom", city: "Oslo" } });
    const method = { on: [Get(), ApiQuery({ name: "city", example: "Rome" })], takes: [Query({ schema })] };
    const { parameters } = await operationOf(method, { version });
    expect(Object.fromEntries(parameters.map(({ name, example }) => [name, example]))).toEqual({
      name: "Tom",
      city: "Rome",
    });
  });

  it("adds a response's example to its examples, since OpenAPI forbids having both", async () => {
    const examples = { two: { summary: "Two", value: 2 } };
    const { responses } = await operationOf({ on: [Get(), sends(z.int(), { example: 1, examples })] }, { version });
    expect(responses[200].content).toEqual({
      "application/json": { schema: { type: "integer" }, examples: { example: { value: 1 }, ...examples } },
    });
  });

  it("keeps all that Nest documents of an app with no Zod schema", async () => {
    const Owner = dto("Owner", { name: { type: String, nullable: true }, since: { type: Date, example: new Date(0) } });
    const Cat = dto("Cat", { owner: { type: () => Owner }, kind: { enum: ["a", "b"], enumName: "Kind" } });
    const Filter = dto("Filter", { limit: { type: Number, required: false } });
    const methods = {
      find: {
        on: [Get(":id"), ApiOkResponse({ type: [Cat] })],
        takes: [Param("id"), Query()],
        types: [String, Filter],
      },
      add: { on: [Post(), Version("2"), ApiOperation({ summary: "Add" })], takes: [Body()], types: [Cat] },
    };
    const extra = ApiExtraModels(dto("Extra", { a: { type: String } }));
    const app = await appOf([controller("Cats", "cats", methods, ApiTags("cats"), ApiBearerAuth(), extra)]);
    app.setGlobalPrefix("api").enableVersioning({ type: VersioningType.URI, defaultVersion: "1" });
    const config = new DocumentBuilder().setTitle("T").setOpenAPIVersion(version).addBearerAuth().build();
    const nests = JSON.parse(JSON.stringify(SwaggerModule.createDocument(app, config)));
    const spec = APISpec.fromDict(config, { plugins: [new NestPlugin(app), new ZodPlugin()] });
    expect(Object.keys(nests.paths)).toEqual(["/api/v1/cats/{id}", "/api/v2/cats"]);
    expect(spec.toDict()).toEqual(nests);
    expect(spec.diagnostics()).toEqual([]);
  });

  it("applies a response's isArray and nullable to its Zod schema", async () => {
    const responseOf = async (options) =>
      bodiesOf(await operationOf({ on: [Get(), sends(Pet, options)] }, { version })).response;
    expect(await responseOf({ isArray: true })).toEqual({ type: "array", items: ref("Pet") });
    expect(await responseOf({ nullable: true })).toEqual(roundTrip(Pet.nullable(), makeSpec(version)).response);
  });
});

describe("parameters", () => {
  const Page = z.object({ limit: z.coerce.number().default(20).describe("How many"), q: z.string() });
  const PAGE = [
    { name: "limit", in: "query", description: "How many", schema: { type: "number", default: 20 } },
    { name: "q", in: "query", required: true, schema: { type: "string" } },
  ];

  it.each([
    ["plain", Page],
    ["named", Page.meta({ id: "Page" })],
    ["refined", Page.refine(() => true)],
    ["transformed", Page.transform((page) => page)],
    ["an intersection", Page.pick({ limit: true }).and(Page.pick({ q: true }))],
  ])("are made of each field of a query object that is %s", async (_, schema) => {
    expect(await parametersOf([Query({ schema })])).toEqual(PAGE);
  });

  it("are optional where a single parameter's schema is", async () => {
    expect(
      await parametersOf([Query("limit", { schema: Page.shape.limit }), Query("q", { schema: z.string() })]),
    ).toEqual(expect.arrayContaining(PAGE));
  });

  it("refer to a named schema, and take nothing else into the components", async () => {
    const schema = z.object({ sort: z.enum(["up", "down"]).meta({ id: "Sort" }) }).meta({ id: "Search" });
    const document = specOf(await appWith({ on: [Get()], takes: [Query({ schema })] })).toDict();
    expect(document.paths["/x"].get.parameters[0].schema).toEqual(ref("Sort"));
    expect(Object.keys(schemasOf(document))).toEqual(["Sort"]);
  });

  it("get the fields that @ApiQuery adds to one of them", async () => {
    const added = [ApiQuery({ name: "limit", description: "Size", example: 5 }), ApiQuery({ name: "q", minLength: 2 })];
    expect(await parametersOf([Query({ schema: Page })], ...added)).toEqual([
      { ...PAGE[0], description: "Size", example: 5 },
      { ...PAGE[1], schema: { minLength: 2, allOf: [{ type: "string" }] } },
    ]);
  });

  it("cover the whole path, with a readOnly field and one that no handler reads", async () => {
    const schema = z.object({ id: z.string().meta({ readOnly: true }) });
    expect((await operationOf({ on: [Get(":site/:id")], takes: [Param({ schema })] })).parameters).toMatchObject([
      { name: "id", in: "path", required: true },
      { name: "site", in: "path", required: true, schema: { type: "string" } },
    ]);
  });

  it.each([
    ["a refined object", Page.refine(() => true), ["limit", "q"]],
    ["a record", z.record(z.string(), z.string()), []],
  ])("cause a diagnostic that the rules of %s are lost", async (_, schema, names) => {
    const spec = specOf(await appWith({ on: [Get()], takes: [Query({ schema })] }));
    expect(spec.toDict().paths["/x"].get.parameters.map(({ name }) => name)).toEqual(names);
    expect(codesOf(spec)).toEqual(["parameter-group"]);
  });
});

describe("bodies and responses", () => {
  it("keeps @ApiBody's description beside the schema", async () => {
    const { requestBody } = await operationOf({
      on: [Post(), ApiBody({ description: "A pet" })],
      takes: [Body({ schema: Pet })],
    });
    expect(requestBody).toEqual({ description: "A pet", required: true, ...json(ref("Pet")) });
  });

  it("describes a response that has no description, and gives z.void() no content", async () => {
    const on = [Get(), sends(z.int().describe("A count")), ApiNoContentResponse({ standardSchema: z.void() })];
    const { responses } = await operationOf({ on });
    expect([responses[200].description, responses[204]]).toEqual(["A count", { description: "No Content" }]);
  });

  it("reports a schema's diagnostic with a pointer to that schema", async () => {
    const spec = specOf(await appWith({ on: [Get(), sends(z.custom())] }));
    const pointer = "/paths/~1x/get/responses/200/content/application~1json/schema";
    expect(spec.diagnostics()).toMatchObject([{ code: "unknown-type", pointer }]);
  });

  it("leaves another library's schema to the user's converter", async () => {
    const other = { "~standard": { version: 1, vendor: "other", validate: (value) => ({ value }) } };
    const swagger = { standardSchemaConverter: () => ({ schema: { type: "boolean" } }) };
    const operation = await operationOf({ on: [Post(), sends(Pet)], takes: [Body({ schema: other })] }, { swagger });
    expect([operation.requestBody.content, operation.responses[200].content]).toEqual([
      json({ type: "boolean" }).content,
      json(ref("Pet")).content,
    ]);
  });
});

describe("a name that both a class and a Zod schema use", () => {
  const PetClass = dto("Pet", { legs: { type: Number } });
  const Home = dto("Home", { pet: { type: PetClass } });
  const methods = {
    zod: { on: [Get("zod"), sends(Pet)] },
    direct: { on: [Get("direct"), ApiOkResponse({ type: PetClass })] },
    nested: { on: [Get("nested"), ApiOkResponse({ type: Home })] },
  };

  it.each([
    ["by its metadata", () => {}],
    ["by registration", (spec) => spec.components.schema("Pet", Pet)],
  ])("causes a warning, and each use keeps its schema, when the Zod schema is named %s", async (_, register) => {
    const spec = specOf(await appOf([controller("X", "x", methods)]));
    register(spec);
    const document = spec.toDict();
    const follow = ({ $ref }) => schemasOf(document)[$ref.split("/").at(-1)].properties;
    const fieldsAt = (name) => follow(bodiesOf(document.paths[`/x/${name}`].get).response);
    expect([fieldsAt("zod"), fieldsAt("direct"), follow(fieldsAt("nested").pet)].map(Object.keys)).toEqual([
      ["name", "tags", "born"],
      ["legs"],
      ["legs"],
    ]);
    expect(warningsOf(spec).map(({ code }) => code)).toEqual(["name-collision"]);
  });
});

describe.each(VERSIONS)("for client generators, in OpenAPI %s", (version) => {
  it("writes a subtype with allOf, and gives its parent's input and output a mapping each", async () => {
    const Animal = z.object({ kind: z.string(), legs: z.int().default(4) });
    const Dog = Animal.extend({ kind: z.literal("dog"), pack: z.int() });
    const spec = specOf(await appWith(echo(Animal)), { version });
    spec.components.schema("Animal", { discriminator: "kind" }, { schema: Animal });
    spec.components.schema("Dog", {}, { schema: Dog, extends: "Animal", lazy: true });
    const document = spec.toDict();
    const own = { type: "object", properties: { pack: { type: "integer" } }, required: ["pack"] };
    expect(bodiesOf(document.paths["/x"].post)).toEqual({ request: ref("AnimalInput"), response: ref("Animal") });
    expect(schemasOf(document)).toMatchObject({
      Animal: { discriminator: { mapping: { dog: ref("Dog").$ref } } },
      AnimalInput: { discriminator: { mapping: { dog: ref("DogInput").$ref } } },
      Dog: { allOf: [ref("Animal"), own] },
      DogInput: { allOf: [ref("AnimalInput"), own] },
    });
    expect(warningsOf(spec)).toEqual([]);
    await expectValid(document);
  });

  it("applies codegen to a body and to parameters", async () => {
    const members = [z.object({ type: z.literal("circle") }), z.object({ type: z.literal("square") })];
    const Shape = z.discriminatedUnion("type", members).meta({ id: "Shape" });
    const takes = [
      Body({ schema: Shape }),
      Query({ schema: z.object({ order: z.enum({ Up: "asc", Down: "desc" }) }).meta({ id: "Sort" }) }),
      Param("id", { schema: z.coerce.number().int() }),
    ];
    const document = specOf(await appWith({ on: [Post(":id")], takes }), { version, zod: { codegen: true } }).toDict();
    const parameters = document.paths["/x/{id}"].post.parameters.map(({ name, schema }) => [name, schema]);
    expect(Object.fromEntries(parameters)).toMatchObject({
      id: { format: "int64" },
      order: { "x-enum-varnames": ["Up", "Down"] },
    });
    expect(schemasOf(document).Shape.discriminator.mapping).toEqual({
      circle: ref("ShapeCircle").$ref,
      square: ref("ShapeSquare").$ref,
    });
    await expectValid(document);
  });

  it("keeps the discriminator of a class as Nest wrote it", async () => {
    const [Cat, Dog] = ["Cat", "Dog"].map((name) => dto(name, { kind: { enum: [name.toLowerCase()] } }));
    const pet = {
      type: Object,
      oneOf: [ref("Cat"), ref("Dog")],
      discriminator: { propertyName: "kind", mapping: { cat: ref("Cat").$ref, dog: ref("Dog").$ref } },
    };
    const app = await appWith({ on: [Get(), ApiExtraModels(Cat, Dog), ApiOkResponse({ type: dto("Home", { pet }) })] });
    expect(schemasOf(specOf(app, { version }).toDict())).toEqual(
      schemasOf(SwaggerModule.createDocument(app, { openapi: version })),
    );
  });
});

it("lets a class refer to a Zod schema by its name", async () => {
  const Home = dto("Home", { pet: { type: Object, allOf: [{ $ref: getSchemaPath("Pet") }] } });
  const spec = specOf(await appWith({ on: [Get(), ApiOkResponse({ type: Home })] }), { zod: { schemas: { Pet } } });
  expect([Object.keys(schemasOf(spec.toDict())), warningsOf(spec)]).toEqual([["Home", "Pet"], []]);
});

it("omits the routes that include rejects, with their components and diagnostics", async () => {
  const Shared = dto("Shared", { a: { type: String } });
  const Secret = dto("Secret", { shared: { type: Shared }, inner: { type: dto("Inner", { a: { type: String } }) } });
  const app = await appOf([
    controller("Open", "open", { get: { on: [Get(), ApiOkResponse({ type: Shared })] } }),
    controller("Admin", "admin", {
      get: { on: [Get(":id"), ApiOkResponse({ type: Secret })], takes: [Param("id", { schema: z.int() })] },
      add: echo(Pet),
    }),
  ]);
  const asked = [];
  const include = (route) => asked.push(route) && !route.definition.tags.includes("Admin");
  const spec = specOf(app, { include, swagger: { extraModels: [dto("Extra", {})] } });
  const document = spec.toDict();
  expect(asked[1]).toEqual({
    method: "get",
    path: "/admin/{id}",
    definition: { operationId: "Admin_get", tags: ["Admin"] },
  });
  expect([Object.keys(document.paths), Object.keys(schemasOf(document)).sort()]).toEqual([
    ["/open"],
    ["Extra", "Shared"],
  ]);
  expect(spec.diagnostics()).toEqual([]);
});

it("keeps the global parameters and responses of a DocumentBuilder", async () => {
  const config = new DocumentBuilder()
    .addGlobalParameters({ name: "x-tenant", in: "header", schema: { type: "string" } })
    .addGlobalResponse({ status: 500, type: dto("Failure", {}) }, { status: 404, standardSchema: Pet })
    .build();
  const plugins = [new NestPlugin(await appWith({ on: [Get()] })), new ZodPlugin()];
  const document = APISpec.fromDict(config, { plugins }).toDict();
  expect(document.paths["/x"].get).toMatchObject({
    parameters: [{ name: "x-tenant", in: "header" }],
    responses: { 404: json(ref("Pet")), 500: json(ref("Failure")) },
  });
  await expectValid(document);
});

describe("a path's parameters", () => {
  const namesOf = ({ parameters }) => parameters.map(({ name }) => name);

  it.each([
    ["no schema", Param("id")],
    ["an optional schema", Param("id", { schema: z.string().optional() })],
    ["an optional field", Param({ schema: z.object({ id: z.string().optional() }) })],
  ])("leave out one with %s that only the handler's other path has", async (_, parameter) => {
    const spec = specOf(await appWith({ on: [Get(["all", "one/:id"])], takes: [parameter], types: [String] }));
    const document = spec.toDict();
    expect(Object.values(document.paths).map(({ get }) => namesOf(get))).toEqual([[], ["id"]]);
    expect(warningsOf(spec)).toEqual([]);
    await expectValid(document);
  });

  it("get a warning if a schema requires one that the path lacks", async () => {
    const app = await appWith({ on: [Get(":id")], takes: [Param("idd", { schema: z.string() })] });
    expect(warningsOf(specOf(app))).toMatchObject([{ code: "path-parameter" }]);
  });

  it("take the first route's names where two routes spell one path differently", async () => {
    const app = await appOf([
      controller("X", "x", {
        find: { on: [Get(":a/:b")] },
        add: { on: [Post(":b/:c")], takes: [Param("b", { schema: z.uuid() })] },
      }),
    ]);
    const document = specOf(app).toDict();
    expect(Object.keys(document.paths)).toEqual(["/x/{a}/{b}"]);
    expect(document.paths["/x/{a}/{b}"]).toMatchObject({
      get: { parameters: [{ name: "a" }, { name: "b" }] },
      post: { parameters: [{ name: "a", schema: { format: "uuid" } }, { name: "b" }] },
    });
    await expectValid(document);
  });
});

it("keeps a path's methods in the order of the controller", async () => {
  const app = await appOf([controller("X", "x", { add: { on: [Post()] }, list: { on: [Get()] } })]);
  expect(Object.keys(specOf(app).toDict().paths["/x"])).toEqual(["post", "get"]);
});

it("keeps webhooks, and the methods that only 3.2 has", async () => {
  const app = await appOf([
    controller("X", "x", {
      born: { on: [Post("born"), ApiWebhook("petBorn")], takes: [Body({ schema: Pet })] },
      find: { on: [Search(), sends(Pet)] },
      any: { on: [All("any"), sends(Pet)] },
    }),
  ]);
  const document = specOf(app, { version: "3.2.0" }).toDict();
  expect(document.webhooks.petBorn.post.requestBody).toMatchObject(json(ref("Pet")));
  expect(bodiesOf(document.paths["/x"].additionalOperations.SEARCH).response).toEqual(ref("Pet"));
  await expectValid(document);
});

it("reads the app at each render, lets spec.path override it, and keeps nothing between renders", async () => {
  const app = await appWith({ on: [Get(), ApiOkResponse({ type: dto("Cat", {}) })] });
  const spec = specOf(app);
  expect(spec.toDict()).toEqual(spec.toDict());
  expect(spec.components.has("schema", "Cat")).toBe(false);
  app.setGlobalPrefix("api");
  const get = { responses: { 204: { description: "Mine" } } };
  expect(spec.path("/api/x", { operations: { get } }).toDict().paths).toEqual({ "/api/x": { get } });
});

it.each([
  ["OpenAPI 2.0", (app) => specOf(app, { version: "2.0" }), "cannot write OpenAPI 2.0"],
  ["a promise of the app", (app) => new NestPlugin(Promise.resolve(app)), "await NestFactory.create"],
  [
    "an option of createDocument at the top",
    (app) => new NestPlugin(app, { deepScanRoutes: true }),
    "{ include, swagger }",
  ],
  ["a list of modules as include", (app) => new NestPlugin(app, { include: [] }), "{ include, swagger }"],
  [
    "a spec with no ZodPlugin",
    (app) => makeSpec("3.1.0", { plugins: [new NestPlugin(app)] }).toDict(),
    "new ZodPlugin()",
  ],
])("throws an error that suggests a fix for %s", async (_, act, message) => {
  const app = await appWith(echo(Pet));
  expect(() => act(app)).toThrow(message);
});
