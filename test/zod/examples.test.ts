import { Hono } from "hono";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { ZodPlugin } from "zod-apispec";
import { HonoPlugin, route } from "zod-apispec/hono";
import { validateSpec } from "zod-apispec/validate";
import { z as z3 } from "zod3";
import { codesOf, expectValid, JSON_TYPE, makeSpec, operationOf, roundTrip, VERSIONS } from "../support/specs.js";

const OPENAPI_3 = VERSIONS.slice(1);
const Count = z.object({ n: z.int() });
const named = { small: { summary: "The least", value: { n: 1 } }, large: { value: { n: 9 } } };
const Cat = z.object({ name: z.string(), legs: z.int().default(4) });

const mediaOf = (holder) => holder.content[JSON_TYPE];
const warningsOf = (spec) => spec.diagnostics().filter(({ severity }) => severity === "warning");
const misfitsOf = (spec) => spec.diagnostics().filter(({ code }) => code === "bad-example");
const inQuery = (schema, more) => ({ parameters: [{ in: "query", schema, ...more }] });

/** The media types of the request and the response of one operation that takes and returns `body`. */
function bothSides(body, spec = makeSpec()) {
  const { requestBody, responses } = operationOf({ requestBody: body, responses: { 200: body } }, spec);
  return [mediaOf(requestBody), mediaOf(responses[200])];
}

function routed(definition, version = "3.1.0", path = "/x", define = route) {
  const app = new Hono().post(
    path,
    define(definition, () => ({ status: 200 })),
  );
  const spec = makeSpec(version, { plugins: [new ZodPlugin(), new HonoPlugin(app)] });
  return { spec, operation: Object.values(spec.toDict().paths)[0].post };
}

describe.each(OPENAPI_3)("named examples in %s", (version) => {
  it.each([
    ["an inline schema", Count.meta({ examples: named })],
    ["a component", Count.meta({ id: "Count", examples: named })],
    ["a nullable component", Count.meta({ id: "Count", examples: named }).nullable()],
    ["a described component", Count.meta({ id: "Count", examples: named }).describe("Some")],
    ["a schema of Zod Mini", mini.object({ n: mini.int() }).register(mini.globalRegistry, { examples: named })],
  ])("keep their names and summaries beside %s", async (_, schema) => {
    const spec = makeSpec(version);
    expect(bothSides(schema, spec).map(({ examples }) => examples)).toEqual([named, named]);
    expect(warningsOf(spec)).toEqual([]);
    await expectValid(spec.toDict());
  });

  it("keep their names beside a schema of Zod 3", () => {
    const schema = z3.object({ n: z3.number() });
    const plugins = [new ZodPlugin({ metadata: (each) => (each === schema ? { examples: named } : undefined) })];
    expect(bothSides(schema, makeSpec(version, { plugins }))[1].examples).toEqual(named);
  });

  it("keep their names when they are given to components.schema()", async () => {
    const spec = makeSpec(version);
    spec.components.schema("Count", { examples: named }, { schema: Count });
    expect(bothSides({ schema: "Count" }, spec).map(({ examples }) => examples)).toEqual([named, named]);
    await validateSpec(spec);
  });

  it("keep their names beside a named wrapper of a registered component", () => {
    const spec = makeSpec(version);
    spec.components.schema("Count", { examples: named }, { schema: Count });
    expect(bothSides(Count.nullable().meta({ id: "MaybeCount" }), spec)[1].examples).toEqual(named);
  });

  it("keep their names beside a described copy of a component of Zod 3", () => {
    const schema = z3.object({ n: z3.number() });
    const plugins = [new ZodPlugin({ metadata: (each) => (each === schema ? { examples: named } : undefined) })];
    const spec = makeSpec(version, { plugins });
    spec.components.schema("Count", schema);
    expect(bothSides(schema.describe("Some"), spec)[1].examples).toEqual(named);
  });

  it.each([
    ["a component", Count.meta({ id: "Count", examples: named })],
    ["an inline schema", Count.meta({ examples: named })],
  ])("keep their names beside a class that is mapped to %s", (_, schema) => {
    class Counter {}
    const plugins = [new ZodPlugin().mapToOpenAPIType(Counter, schema)];
    expect(bothSides(z.instanceof(Counter), makeSpec(version, { plugins }))[1].examples).toEqual(named);
  });

  it("keep the name of a single example, on a parameter and a header too", () => {
    const examples = { one: { summary: "One", value: 1 } };
    const n = z.int().meta({ examples });
    const operation = { ...inQuery(z.object({ n })), responses: { 200: { schema: n, headers: { N: n } } } };
    const { parameters, responses } = operationOf(operation, makeSpec(version));
    const holders = [parameters[0], mediaOf(responses[200]), responses[200].headers.N];
    expect(holders.map((each) => each.examples)).toEqual([examples, examples, examples]);
  });

  it("may be a $ref or have an externalValue", async () => {
    const spec = makeSpec(version);
    spec.components.example("Shared", { value: { n: 2 } });
    const examples = { far: { externalValue: "count.json" }, shared: { $ref: "#/components/examples/Shared" } };
    const [, response] = bothSides(Count.meta({ examples }), spec);
    expect([response.examples, response.schema.examples, spec.diagnostics()]).toEqual([examples, undefined, []]);
    await validateSpec(spec);
  });

  it("omit only an example that JSON cannot represent, and report it as an info", () => {
    const spec = makeSpec(version);
    const [, response] = bothSides(Count.meta({ examples: { huge: { value: { n: 2n ** 60n } }, ...named } }), spec);
    expect([response.examples, codesOf(spec)]).toEqual([named, ["hidden-value"]]);
  });

  it("drop externalValue when there is a value too", () => {
    const examples = { a: { value: { n: 1 }, externalValue: "a.json" } };
    expect(bothSides(Count.meta({ examples }), makeSpec(version))[0].examples).toEqual({ a: { value: { n: 1 } } });
  });

  it("may be plain values", () => {
    const [request] = bothSides(Count.meta({ examples: { small: { n: 1 } } }), makeSpec(version));
    expect(request.examples).toEqual({ small: { value: { n: 1 } } });
    expect(request.schema.examples?.[0] ?? request.schema.example).toEqual({ n: 1 });
  });

  it("have a dataValue only from 3.2", async () => {
    const spec = makeSpec(version);
    const [request] = bothSides(Count.meta({ examples: { a: { dataValue: { n: 1 } } } }), spec);
    expect(request.examples.a).toEqual({ [version === "3.2.0" ? "dataValue" : "value"]: { n: 1 } });
    await validateSpec(spec);
  });

  it("each appear only in the request or response that they are valid for", () => {
    const examples = { short: { value: { name: "Tom" } }, full: { value: { name: "Tom", legs: 3 } } };
    const sides = bothSides(Cat.meta({ id: "Cat", examples }), makeSpec(version));
    expect(sides.map((media) => Object.keys(media.examples))).toEqual([["short", "full"], ["full"]]);
  });

  it("are placed by their readOnly and writeOnly fields, and do not split the component", () => {
    const examples = { signUp: { value: { password: "p" } }, stored: { value: { id: 1 } } };
    const shape = { id: z.int().meta({ readOnly: true }), password: z.string().meta({ writeOnly: true }) };
    const spec = makeSpec(version);
    const sides = bothSides(z.object(shape).meta({ id: "User", examples }), spec);
    expect(sides.map((media) => Object.keys(media.examples))).toEqual([["signUp"], ["stored"]]);
    expect([Object.keys(spec.toDict().components.schemas), misfitsOf(spec)]).toEqual([["User"], []]);
  });
});

describe("examples beside a short schema", () => {
  it.each(OPENAPI_3)("go to the media type in %s", async (version) => {
    const spec = makeSpec(version);
    const operation = {
      requestBody: { schema: Count, example: { n: 1 } },
      responses: { 200: { schema: Count, examples: named }, 201: { schema: { type: "integer" }, examples: [1] } },
    };
    const { requestBody, responses } = operationOf(operation, spec);
    expect(mediaOf(requestBody).example).toEqual({ n: 1 });
    expect(mediaOf(responses[200]).examples).toEqual(named);
    expect(mediaOf(responses[201]).examples).toEqual({ example1: { value: 1 } });
    await expectValid(spec.toDict());
  });

  it("are reduced to the first value in 2.0, with a diagnostic for the others", async () => {
    const spec = makeSpec("2.0");
    const responses = { 200: { schema: Count, examples: named }, 201: { schema: { type: "integer" }, example: 1 } };
    const operation = operationOf({ requestBody: { schema: Count, example: { n: 2 } }, responses }, spec);
    expect(operation.parameters[0]["x-examples"]).toEqual({ [JSON_TYPE]: { n: 2 } });
    expect(operation.responses[200].examples).toEqual({ [JSON_TYPE]: { n: 1 } });
    expect(operation.responses[201].examples).toEqual({ [JSON_TYPE]: 1 });
    expect(codesOf(spec)).toEqual(["version-lacks"]);
    await validateSpec(spec);
  });

  it.each(VERSIONS)("may be keyed by media type in %s", (version) => {
    const responses = { 200: { schema: Count, examples: { [JSON_TYPE]: { n: 1 } } } };
    const response = operationOf({ responses }, makeSpec(version)).responses[200];
    expect(response.examples?.[JSON_TYPE] ?? mediaOf(response).example).toEqual({ n: 1 });
  });

  it.each(VERSIONS)("work in a component whose schema is registered later, in %s", async (version) => {
    const spec = makeSpec(version);
    spec.components.response("Counted", { schema: "Count", example: { n: 1 } }).schema("Count", Count);
    operationOf({ requestBody: { schema: "Count", examples: named }, responses: { 200: "Counted" } }, spec);
    const document = spec.toDict();
    const response = (document.components ?? document).responses.Counted;
    expect(response.examples?.[JSON_TYPE] ?? mediaOf(response).example).toEqual({ n: 1 });
    await validateSpec(spec);
  });

  it("are joined when both fields are given, since OpenAPI allows one", () => {
    const [request] = bothSides({ schema: Count, example: { n: 5 }, examples: named });
    expect(request).toMatchObject({ examples: { example: { value: { n: 5 } }, ...named } });
    expect(request).not.toHaveProperty("example");
  });

  it("may name an example component", () => {
    const spec = makeSpec();
    spec.components.example("One", { value: { n: 1 } });
    const [request] = bothSides({ schema: Count, examples: { one: "One" } }, spec);
    expect(request.examples).toEqual({ one: { $ref: "#/components/examples/One" } });
  });

  it("are omitted from a request or response that they are invalid for, with an info", () => {
    const spec = makeSpec();
    const sides = bothSides({ schema: Cat, example: { name: "Tom" } }, spec);
    expect([sides.map(({ example }) => example), codesOf(spec)]).toEqual([
      [{ name: "Tom" }, undefined],
      ["hidden-value"],
    ]);
  });

  it("work in route(), and are not added to the route's own error response", async () => {
    const answer = { schema: Count, examples: named };
    const { spec, operation } = routed({ body: answer, responses: { 200: answer, 400: answer } });
    const holders = [operation.requestBody, operation.responses[200], operation.responses[400]];
    expect(holders.map((each) => mediaOf(each).examples)).toEqual([named, named, named]);
    expect(operation.responses[400].content["application/problem+json"]).not.toHaveProperty("examples");
    await validateSpec(spec);
  });

  it.each(VERSIONS)("are taken for JSON where there is no schema, in %s", async (version) => {
    const spec = makeSpec(version);
    const responses = { 200: { example: { n: 1 } } };
    const operation = operationOf({ requestBody: { example: { n: 2 } }, responses }, spec);
    const { description, examples, content } = operation.responses[200];
    expect([description, examples?.[JSON_TYPE] ?? content[JSON_TYPE].example]).toEqual(["OK", { n: 1 }]);
    expect(operation.parameters?.[0]["x-examples"][JSON_TYPE] ?? mediaOf(operation.requestBody).example).toEqual({
      n: 2,
    });
    await validateSpec(spec);
  });

  it("give a response with no schema the media types that they are keyed by", () => {
    const { responses } = operationOf({ responses: { 200: { examples: { "text/csv": "n" } } } });
    expect(responses[200].content).toEqual({ "text/csv": { example: "n" } });
  });

  it("stay off a route's own error where the response has no schema", () => {
    const { content } = routed({ query: Count, responses: { 400: { example: { n: 1 } } } }).operation.responses[400];
    expect(content[JSON_TYPE]).toEqual({ example: { n: 1 } });
    expect(content["application/problem+json"]).not.toHaveProperty("example");
  });

  it.each(VERSIONS)("are left out of a response that has no body, with an info, in %s", async (version) => {
    const spec = makeSpec(version);
    const { responses } = operationOf({ responses: { 200: { schema: z.void(), example: 1 } } }, spec);
    expect([responses[200], codesOf(spec)]).toEqual([{ description: "OK" }, ["hidden-value"]]);
    await validateSpec(spec);
  });

  it("may be null in 2.0, as an empty key of YAML is", async () => {
    const spec = makeSpec("2.0");
    const holder = { schema: Count, examples: null };
    expect(JSON.stringify(operationOf({ requestBody: holder, responses: { 200: holder } }, spec))).not.toMatch(
      /examples/,
    );
    await validateSpec(spec);
  });

  it("reach a media type that is written as a bare Zod schema", () => {
    const sides = bothSides({ content: { [JSON_TYPE]: Count }, example: { n: 1 } });
    expect(sides.map(({ example }) => example)).toEqual([{ n: 1 }, { n: 1 }]);
  });

  it("are values in 2.0 if they are strings, since it has no example components", () => {
    const { parameters } = operationOf({ requestBody: { schema: z.string(), examples: { a: "hi" } } }, makeSpec("2.0"));
    expect(parameters[0]["x-examples"]).toEqual({ [JSON_TYPE]: "hi" });
  });

  it("are values if they are strings that no component could have as its name", () => {
    const [request] = bothSides({ schema: z.string(), examples: { a: "Hello, world" } });
    expect(request.examples).toEqual({ a: { value: "Hello, world" } });
  });
});

describe("an example of a whole object of parameters", () => {
  it("reaches the headers of a response that a route joins with its own error", () => {
    const headers = z.object({ "X-Id": z.string() }).meta({ example: { "X-Id": "a1" } });
    const { operation } = routed({ query: Count, responses: { 400: { schema: Count, headers } } });
    expect(operation.responses[400].headers["X-Id"]).toMatchObject({ required: false, example: "a1" });
  });

  const Search = z.object({ q: z.string(), limit: z.int().optional() });
  const shownBy = (holders) => holders.map((each) => each.example ?? each["x-example"] ?? each.examples);

  it.each(VERSIONS)("reaches each parameter and header in %s", async (version) => {
    const spec = makeSpec(version);
    const schema = Search.meta({ examples: [{ q: "rex", limit: 0 }] });
    const { parameters, responses } = operationOf(
      { ...inQuery(schema), responses: { 200: { headers: schema } } },
      spec,
    );
    expect(shownBy([...parameters, ...Object.values(responses[200].headers)])).toEqual(["rex", 0, "rex", 0]);
    expect(spec.diagnostics()).toEqual([]);
    await validateSpec(spec);
  });

  it("keeps its name and summary, on the parameters that it has a value for", () => {
    const examples = { dogs: { summary: "Dogs", value: { q: "dog", limit: 5 } }, cats: { value: { q: "cat" } } };
    expect(shownBy(operationOf(inQuery(Search.meta({ examples }))).parameters)).toEqual([
      { dogs: { summary: "Dogs", value: "dog" }, cats: { value: "cat" } },
      { dogs: { summary: "Dogs", value: 5 } },
    ]);
  });

  it("is split among the parameters when it is written beside the schema", () => {
    expect(shownBy(operationOf(inQuery(Search, { example: { q: "rex" } })).parameters)).toEqual(["rex", undefined]);
  });

  it("comes from each member of an intersection", () => {
    const schema = Search.meta({ example: { q: "rex" } }).and(Count.meta({ example: { n: 1 } }));
    expect(shownBy(operationOf(inQuery(schema)).parameters)).toEqual(["rex", undefined, 1]);
  });

  it("does not override a field's own example", () => {
    const shape = { a: z.string().meta({ example: "own" }), b: z.string().meta({ param: { example: "own" } }) };
    const [a, b] = operationOf(inQuery(z.object(shape).meta({ example: { a: "x", b: "x" } }))).parameters;
    expect([a.example, a.schema.example, b.example]).toEqual([undefined, "own", "own"]);
  });

  it("reaches the fields of a form in 2.0", () => {
    const content = { "application/x-www-form-urlencoded": { schema: Search, example: { q: "rex", limit: 1 } } };
    expect(shownBy(operationOf({ requestBody: { content } }, makeSpec("2.0")).parameters)).toEqual(["rex", 1]);
  });

  it("reaches the parameters of route()", () => {
    const of = (key) => z.object({ [key]: z.string() }).meta({ example: { [key]: key.toUpperCase() } });
    const definition = { params: of("id"), query: of("q"), headers: of("h"), cookies: of("c") };
    expect(shownBy(routed(definition, "3.1.0", "/:id").operation.parameters)).toEqual(["ID", "Q", "H", "C"]);
  });

  it("reaches a path parameter that has a pattern", () => {
    const params = z.object({ id: z.string() }).meta({ example: { id: "7" } });
    expect(shownBy(routed({ params }, "3.1.0", "/:id{[0-9]+}").operation.parameters)).toEqual(["7"]);
  });

  it("reaches the parameters of a route whose group names one of them too", () => {
    const group = route.group({ query: z.object({ q: z.string() }) });
    const query = Search.meta({ example: { q: "rex", limit: 1 } });
    expect(shownBy(routed({ query }, "3.1.0", "/x", group).operation.parameters)).toEqual(["rex", 1]);
  });

  it("matches a header name case-insensitively", () => {
    const spec = makeSpec();
    const schema = z.object({ "X-Trace": z.string() }).meta({ example: { "x-trace": "a" } });
    const { parameters } = operationOf({ parameters: [{ in: "header", schema }] }, spec);
    expect([shownBy(parameters), codesOf(spec)]).toEqual([["a"], []]);
  });

  it("is read from the component when the parameters refer to it by name", () => {
    const spec = makeSpec();
    spec.components.schema("Search", { example: { q: "rex" } }, { schema: Search, lazy: true });
    expect(shownBy(operationOf(inQuery("Search"), spec).parameters)).toEqual(["rex", undefined]);
  });

  it.each([
    ["may leave a required parameter out", { limit: 1 }, []],
    ["gives a warning for a misspelled key", { query: "rex" }, [expect.stringContaining('named "query"')]],
  ])("%s", (_, example, messages) => {
    const spec = makeSpec();
    operationOf(inQuery(Search.meta({ example })), spec);
    expect(misfitsOf(spec).map(({ message }) => message)).toEqual(messages);
  });

  it("is reported at the parameter that it is invalid for", () => {
    const spec = makeSpec();
    operationOf(inQuery(Search.meta({ example: { q: "rex", limit: "many" } })), spec);
    expect(misfitsOf(spec).map(({ pointer }) => pointer)).toEqual(["/paths/~1x/post/parameters/1"]);
  });
});

describe("an example in a schema", () => {
  const shown = (schema) => schema.example ?? schema.examples?.[0];

  it.each(VERSIONS)("appears only in the input schema if it is valid only as input, in %s", (version) => {
    const { schemas, diagnostics } = roundTrip(Cat.meta({ id: "Cat", example: { name: "Tom" } }), makeSpec(version));
    expect([shown(schemas.CatInput), shown(schemas.Cat), diagnostics]).toEqual([{ name: "Tom" }, undefined, []]);
  });

  it("appears only in the schema that it is valid for when it is given to components.schema()", () => {
    const spec = makeSpec();
    spec.components.schema("Cat", { example: { name: "Tom" } }, { schema: Cat });
    const { schemas } = roundTrip(Cat, spec);
    expect([schemas.CatInput.example, schemas.Cat.example]).toEqual([{ name: "Tom" }, undefined]);
  });

  it.each(VERSIONS)("may be of a subtype, on the subtype and on its parent, in %s", (version) => {
    const example = { petType: "dog", packSize: 2 };
    const Pet = z.object({ petType: z.string() }).meta({ example });
    const Dog = Pet.extend({ petType: z.literal("dog"), packSize: z.int() });
    const spec = makeSpec(version);
    spec.components.schema("Pet", { discriminator: "petType" }, { schema: Pet });
    spec.components.schema("Dog", { example }, { schema: Dog, extends: "Pet" });
    const { schemas } = roundTrip(Dog, spec);
    expect([schemas.Pet.example, schemas.Dog.example, warningsOf(spec)]).toEqual([example, example, []]);
    expect(schemas.Dog.allOf).toHaveLength(2);
  });

  it.each([
    ["a check after trim()", z.string().trim().min(3), "a"],
    ["a pipe of two strings", z.string().pipe(z.email()), "a"],
    ["a trimmed email", z.string().trim().pipe(z.email()), " a@b.co"],
    ["a coerced number", z.coerce.number(), "5"],
    ["a preprocess", z.preprocess(Number, z.number()), "5"],
  ])("does not split a component with %s", (_, field, value) => {
    const { schemas } = roundTrip(z.object({ field }).meta({ id: "A", example: { field: value } }));
    expect(Object.keys(schemas)).toEqual(Object.keys(roundTrip(z.object({ field }).meta({ id: "A" })).schemas));
  });
});

const toDate = z.codec(z.iso.datetime(), z.date(), { decode: (text) => new Date(text), encode: (at) => at.toJSON() });
const fromEpoch = z.codec(z.int(), z.date(), { decode: (time) => new Date(time), encode: Number });
const Tree = z.object({ children: z.lazy(() => z.array(Tree)) }).meta({ id: "Tree" });

describe("the warning about an invalid example", () => {
  it.each([
    ["a wrong type", Count, { n: "seven" }, '"n" must be a number'],
    ["a number in quotes", Count, { n: "7" }, '"n" must be a number'],
    ["a missing field", z.object({ a: Count }), { a: {} }, '"a.n" is missing'],
    ["a key that a strict object lacks", z.strictObject({}), { a: 1 }, '"a" must be absent'],
    ["a failed check", z.email(), "nobody", "it fails its email check"],
    ["a check after trim()", z.string().trim().min(3), "a", "it fails its min_length check"],
    ["a value that is not listed", z.enum(["a"]), "b", "it must be one of the listed values"],
    ["a wrong item", z.array(Count), [{ n: 1 }, { n: true }], '"n" must be a number'],
    ["a union", z.union([Count, z.string()]), 1, "it fits no member of its union"],
    ["a text that is no date", z.date(), "soon", "it must be a valid Date"],
    ["a text that no coercion reads", z.coerce.number(), "seven", "it must be a number"],
    ["neither form of a codec", toDate, true, "it must be a string"],
    ["neither end of a pipe", z.string().transform(Number).pipe(z.int()), true, "it must be a string"],
    ["a declared output", z.string().transform(String).meta({ type: "string" }), 1, "it must be a string"],
    ["a recursive schema", z.array(Tree), [{ children: [{}] }], '"children.children" is missing'],
  ])("explains the problem with %s, and the example is kept", (_, schema, example, fault) => {
    const spec = makeSpec();
    const { responses } = operationOf({ responses: { 200: schema.meta({ example }) } }, spec);
    expect(misfitsOf(spec).map(({ message }) => message)).toEqual([expect.stringContaining(`: ${fault}. `)]);
    expect(mediaOf(responses[200]).schema.example).toEqual(example);
  });

  it.each(VERSIONS)("is given once for each place that an example is written in, in %s", (version) => {
    const spec = makeSpec(version);
    spec.components.schema("Given", { example: { n: "a" } }, { schema: Count.describe("Given") });
    const examples = { bad: { value: { n: "b" } } };
    const responses = { 200: Count.meta({ examples }), 201: { schema: Count, examples } };
    operationOf({ ...inQuery(z.object({ n: z.int().meta({ param: { example: "c" } }) })), responses }, spec);
    expect(misfitsOf(spec)).toHaveLength(4);
  });

  it.each([
    ["a Date", z.date(), new Date(0)],
    ["the text of a date", z.date(), "2030-01-31"],
    ["a time for a coerced date", z.coerce.date(), 0],
    ["a Date for its text", z.iso.datetime(), new Date(0)],
    ["a codec's encoded value", fromEpoch, 5],
    ["a codec's decoded value", fromEpoch, new Date(0)],
    ["a boolean for z.stringbool()", z.stringbool(), true],
    ["a transform's input", z.string().transform(Number).pipe(z.int()), "1"],
    ["a transform's output", z.string().transform(Number).pipe(z.int()), 1],
    ["a text that is coerced", z.coerce.number().min(1), "5"],
    ["a number that is coerced", z.coerce.string(), 5],
    ["a text that is preprocessed", z.preprocess(Number, z.int()), "5"],
    ["a text that is trimmed", z.string().trim().toLowerCase().email(), " A@B.CO "],
    ["a default that the schema rejects", z.string().min(1).default(""), ""],
    ["a value that is caught", z.int().catch(0), "x"],
    ["a missing default", z.int().default(1), undefined],
    ["a missing readOnly field", z.int().meta({ readOnly: true }), undefined],
    ["a missing writeOnly field", z.int().meta({ writeOnly: true }), undefined],
    ["a file's name", z.file().min(5), "cat.png"],
    ["a missing file", z.array(z.file()), undefined],
    ["a bigint", z.bigint(), 5n],
    ["a bigint too large for JSON", z.bigint(), 2n ** 60n],
    ["the digits of a bigint", z.int64(), "9223372036854775807"],
    ["a literal bigint", z.literal(5n), 5],
    ["a list for a Set", z.set(z.int()), [1]],
    ["a value that a refinement rejects", z.int().refine(() => false), 1],
    ["a declared type", z.date().meta({ type: "integer" }), 5],
    ["a subtype's further fields", Count, { n: 1, more: true }],
    ["two strict objects", z.strictObject({ a: z.int() }).and(z.strictObject({ b: z.int() })), { a: 1, b: 2 }],
    ["a record with numeric keys", z.record(z.int(), z.string()), { 1: "a" }],
    ["a null inside nullable()", z.string().meta({ example: null }).nullable(), null],
  ])("is not given for %s", (_, field, value) => {
    const example = { field: value };
    const spec = makeSpec();
    roundTrip(z.object({ field }).meta({ example }), spec);
    expect(misfitsOf(spec)).toEqual([]);
  });

  it("is not given for a type that mapToOpenAPIType or a component declares", () => {
    const spec = makeSpec("3.1.0", { plugins: [new ZodPlugin().mapToOpenAPIType(Date, "integer")] });
    const fields = { properties: { n: { type: "string" } }, example: { n: "one" } };
    spec.components.schema("Count", fields, { schema: Count });
    roundTrip(z.object({ at: z.date() }).meta({ example: { at: 5 } }), spec);
    expect(misfitsOf(spec)).toEqual([]);
  });

  it.each(VERSIONS)("is not given for the text form of a parameter in %s", (version) => {
    const spec = makeSpec(version);
    const shape = {
      n: z.int().meta({ example: "5" }),
      flag: z.boolean().meta({ param: { example: "true" } }),
      ids: z.array(z.int()).meta({ example: "1,2" }),
      one: z.array(z.int()).meta({ example: 1 }),
      zip: z.string(),
    };
    const responses = { 200: { headers: { N: shape.n } } };
    operationOf({ ...inQuery(z.object(shape).meta({ example: { zip: 12345 } })), responses }, spec);
    expect(misfitsOf(spec)).toEqual([]);
  });

  it("is not given for a body that is written as it is sent", () => {
    const spec = makeSpec();
    const content = {
      "application/xml": { schema: Count, example: "<n>1</n>" },
      [JSON_TYPE]: { schema: Count, example: '{ "n": 1 }' },
      "application/x-www-form-urlencoded": {
        schema: Count,
        examples: { a: { value: "n=1" }, b: { value: { n: "1" } } },
      },
    };
    operationOf({ requestBody: { content } }, spec);
    expect(misfitsOf(spec)).toEqual([]);
  });

  it("is produced without running any of the user's code", () => {
    const run = vi.fn();
    const shape = {
      refined: z.string().refine(run).overwrite(run),
      changed: z.preprocess(run, z.string()).transform(run),
      codec: z.codec(z.string(), z.int(), { decode: run, encode: run }),
      custom: z.custom(run),
      format: z.stringFormat("own", run),
      caught: z.int().catch(() => run()),
      last: z.string({ error: run }).min(5, { error: run }),
    };
    const example = Object.fromEntries(Object.keys(shape).map((key) => [key, "a"]));
    const old = z3.string({ errorMap: run }).min(5).refine(run);
    const spec = makeSpec();
    operationOf(
      { requestBody: z.object(shape).meta({ example }), responses: { 200: { schema: old, example: "a" } } },
      spec,
    );
    expect(misfitsOf(spec)).toHaveLength(2);
    expect(run).not.toHaveBeenCalled();
  });
});
