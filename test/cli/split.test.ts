import { mkdirSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { dictToYaml } from "zod-apispec";
import { bundleAndCheck } from "../../src/cli/split/check.js";
import { makeProject } from "../support/project.js";
import { expectValid, json, resolvePointer, schemasOf, VERSIONS } from "../support/specs.js";

const to = ($ref) => ({ $ref });
const ok = { 200: { description: "OK" } };
const documentOf = (version, fields) => ({
  [version === "2.0" ? "swagger" : "openapi"]: version,
  info: { title: "T", version: "1" },
  paths: {},
  ...fields,
});
const withSchemas = (version, schemas, fields) =>
  documentOf(version, { ...(version === "2.0" ? { definitions: schemas } : { components: { schemas } }), ...fields });
const follow = (document, { $ref }) => resolvePointer(document, decodeURIComponent($ref));

function check(document, files = {}, prepare = () => {}) {
  const texts = Object.entries(files).map(([name, value]) => [
    name,
    typeof value === "string" ? value : name.endsWith(".json") ? JSON.stringify(value) : dictToYaml(value),
  ]);
  const { folder } = makeProject(Object.fromEntries(texts));
  prepare(folder);
  const asked = new Set();
  const result = bundleAndCheck(join(folder, "api.yaml"), document, (file) => asked.add(relative(folder, file)));
  const lines = (issues) => issues.map((each) => `${each.pointer}: ${each.message}`.replaceAll(`${folder}/`, ""));
  const faults = lines(result.issues);
  const places = faults.map((line) => line.split(": ")[0]);
  return { document, faults, places, notFollowed: lines(result.notFollowed), asked: [...asked] };
}

describe.each(VERSIONS)("in %s", (version) => {
  const section = version === "2.0" ? "definitions" : "components/schemas";
  const typed = version === "2.0" ? { type: "string" } : { schema: { type: "string" } };
  const body = (schema) => ({ description: "OK", ...(version === "2.0" ? { schema } : json(schema)) });
  const root = () =>
    withSchemas(version, { Pet: to("models/pet.yaml"), Id: {} }, { paths: { "/a/{id}": to("./a.yaml") } });
  const files = () => ({
    "a.yaml": {
      get: { parameters: [to("shared%20parts.json#/id")], responses: { 200: to("shared parts.json#/a~1b%20c") } },
    },
    "shared parts.json": {
      id: { name: "id", in: "path", required: true, ...typed },
      "a/b c": body(to("models/pet.yaml")),
      unused: "a secret",
    },
    "models/pet.yaml": { properties: { owner: to("100%.yaml"), self: to("#"), id: to(`../api.yaml#/${section}/Id`) } },
    "models/100%.yaml": { properties: { pets: { type: "array", items: to("../models/pet.yaml#") } } },
  });

  it("makes one valid document of what is referred to, and of nothing else", async () => {
    const { document, faults } = check(root(), files());
    expect(faults).toEqual([]);
    await expectValid(document);
    const pet = to(`#/${section}/Pet`);
    const { owner, ...rest } = schemasOf(document).Pet.properties;
    expect(rest).toEqual({ self: pet, id: to(`#/${section}/Id`) });
    expect(follow(document, owner).properties.pets.items).toEqual(pet);
    expect(follow(document, document.paths["/a/{id}"].get.responses[200])).toEqual(body(pet));
    expect(JSON.stringify(document)).not.toContain("secret");
  });

  it("names the file and pointer of each fault", () => {
    const broken = files();
    broken["shared parts.json"].id.name = "other";
    broken["models/100%.yaml"] = {
      minLength: "one",
      properties: { a: to("gone.yaml"), b: to("pet.yaml#/gone"), c: to("#/gone"), d: to("../api.yaml#/gone") },
    };
    const { places, faults, asked } = check({ ...root(), info: { title: "T" } }, broken);
    expect(places.sort()).toEqual([
      "a.yaml#/get",
      "a.yaml#/get/parameters/0",
      "api.yaml#/info",
      "models/100%.yaml#/minLength",
      ...["a", "b", "c", "d"].map((key) => `models/100%.yaml#/properties/${key}/$ref`),
    ]);
    expect(faults.join()).toContain("Cannot read models/gone.yaml: there is no such file");
    expect(faults.join()).toContain('"pet.yaml#/gone", which is not in models/pet.yaml');
    expect(asked).toContain("models/gone.yaml");
  });

  it("lists what it does not follow, and ignores a $ref in plain data", () => {
    const uris = ["https://example.com/a.yaml#/A", "//example.com/a.yaml", "/a.yaml", "file:///a.yaml", "urn:a:b"];
    const data = to("gone.yaml");
    const B = { example: data, default: data, enum: [data], "x-a": data, properties: { $ref: { type: "string" } } };
    const result = check(withSchemas(version, { A: { allOf: uris.map(to) }, B }));
    expect(result.notFollowed).toEqual(uris.map((uri, index) => `/${section}/A/allOf/${index}/$ref: ${uri}`));
    expect([result.faults, result.asked]).toEqual([[], []]);
  });

  it("keeps the fields beside a path item's reference to that path", () => {
    const parameters = [{ name: "id", in: "path", required: true, ...typed }];
    const paths = {
      "/a/{id}": { ...to("a.yaml"), parameters },
      "/b": to("a.yaml"),
      "/c": to("b.yaml"),
      d: to("a.yaml"),
    };
    const result = check(documentOf(version, { paths }), {
      "a.yaml": { get: { responses: ok } },
      "b.yaml": to("a.yaml"),
    });
    expect(result.places).toEqual(["api.yaml#/paths/d"]);
    expect(result.document.paths["/b"]).toEqual({ get: { responses: ok } });
  });
});

it.each([
  ["a: [", "a.yaml, line 1"],
  ["# nothing", "a.yaml is empty"],
  ["- a", "which is not an object"],
])("reports a path item whose file holds %j", (text, message) => {
  const { faults } = check(documentOf("3.1.0", { paths: { "/a": to("a.yaml") } }), { "a.yaml": text });
  expect(faults).toEqual([expect.stringMatching(`^api.yaml#/paths/~1a/\\$ref: .*${message}`)]);
});

it("rejects a plain text file as a schema, and does not expose its content", () => {
  const { document, places } = check(withSchemas("3.1.0", { A: to("notes.txt"), B: to("any.yaml") }), {
    "notes.txt": "a secret",
    "any.yaml": "true",
  });
  expect(places).toEqual(["api.yaml#/components/schemas/A/$ref"]);
  expect(JSON.stringify(document)).not.toContain("secret");
});

it("reports a folder, and a name that no file can have", () => {
  const document = withSchemas("3.1.0", { A: to("folder"), B: to("a%2Fb.yaml") });
  expect(check(document, {}, (folder) => mkdirSync(join(folder, "folder"))).faults).toEqual([
    expect.stringContaining("it is a folder"),
    expect.stringContaining("not a valid file name"),
  ]);
});

it("follows mappings, and hides no dangling reference behind a new component", () => {
  const mapping = { cat: "cat.yaml", dog: "./all.yaml#/Dog", named: "pet.json", lost: "Dog" };
  const schemas = {
    A: { discriminator: { propertyName: "k", mapping }, not: to("#/components/schemas/cat") },
    "pet.json": {},
  };
  const { document, places } = check(withSchemas("3.0.3", schemas), {
    "cat.yaml": { title: "Cat" },
    "all.yaml": { Dog: {} },
  });
  expect(places.sort()).toEqual(
    ["discriminator/mapping/lost", "not/$ref"].map((end) => `api.yaml#/components/schemas/A/${end}`),
  );
  expect(follow(document, to(mapping.cat))).toEqual({ title: "Cat" });
  expect(mapping.named).toBe("pet.json");
});

it("ends a cycle of path items, and checks where an operationRef leads", () => {
  const links = { good: { operationRef: "#/post" }, bad: { operationRef: "#/put" } };
  const callbacks = { again: { "{$url}": { ...to("a.yaml"), summary: "Again" } } };
  const post = { callbacks, responses: { 200: { description: "OK", links } } };
  const document = documentOf("3.1.0", { webhooks: { a: { ...to("a.yaml"), summary: "First" } } });
  expect(check(document, { "a.yaml": { post } }).places).toEqual(["a.yaml#/post/responses/200/links/bad/operationRef"]);
});

it("checks an operation's file, and reports that a $ref is not allowed there", () => {
  const document = documentOf("3.0.3", { paths: { "/a": { get: to("get.yaml") } } });
  const { places } = check(document, { "get.yaml": { responses: ok, summary: 1 } });
  expect(places).toEqual(["api.yaml#/paths/~1a/get/$ref", "get.yaml#/summary"]);
});

it("follows a reference that is reached only through an extension, and a 2.0 file response", () => {
  const paths = { "/a": { get: { responses: { 200: { description: "OK", schema: to("file.yaml") } } } } };
  const document = withSchemas("2.0", { A: to("#/x-parts/A") }, { paths, "x-parts": { A: to("gone.yaml") } });
  expect(check(document, { "file.yaml": { type: "file" } }).places).toEqual(["api.yaml#/x-parts/A/$ref"]);
});

it("knows files and schemas by $self, $id and $anchor", async () => {
  const schemas = {
    Early: to("https://example.com/schemas/tag"),
    Pet: to("pet.yaml"),
    Remote: to("elsewhere.yaml#/A"),
    Old: to("old.json#/definitions/Pair"),
    Id: { title: "Id" },
  };
  const pet = {
    $id: "https://example.com/schemas/pet",
    properties: { a: to("tag"), b: to("#name"), c: to("#/$defs/name"), d: to("/v1/api#/components/schemas/Id") },
    $defs: { name: { $anchor: "name", title: "Name" }, tag: { $id: "tag", title: "Tag" } },
  };
  const old = { $schema: "http://json-schema.org/draft-07/schema#", definitions: { Pair: { items: [{}, {}] } } };
  const root = withSchemas("3.2.0", schemas, { $self: "https://example.com/v1/api", security: [{ "./key.yaml": [] }] });
  const key = { type: "http", scheme: "basic" };
  const { document, faults, notFollowed } = check(root, { "pet.yaml": pet, "old.json": old, "key.yaml": key });
  expect(faults).toEqual([]);
  expect(notFollowed).toEqual(["api.yaml#/components/schemas/Remote/$ref: https://example.com/v1/elsewhere.yaml#/A"]);
  const targets = [schemas.Early, ...Object.values(schemas.Pet.properties)].map((each) => follow(document, each).title);
  expect(targets).toEqual(["Tag", "Tag", "Name", "Name", "Id"]);
  expect(follow(document, to(Object.keys(document.security[0])[0]))).toEqual(key);
});

it.each(["api.yaml", "old.json"])("treats an older draft's $id of #tag in %s as an anchor", (file) => {
  const old = {
    $schema: "http://json-schema.org/draft-07/schema#",
    $id: "https://example.com/old",
    properties: { a: to("#tag") },
    definitions: { tag: { $id: "#tag", title: "Tag" } },
  };
  const run = (anchor) => {
    const Old = file === "api.yaml" ? structuredClone(old) : to("old.json");
    const schemas = { Old, Pet: to("pet.yaml") };
    const pet = { items: to(`https://example.com/old#${anchor}`) };
    return { schemas, ...check(withSchemas("3.1.0", schemas), { "old.json": old, "pet.yaml": pet }) };
  };
  const { document, faults, schemas } = run("tag");
  expect(faults).toEqual([]);
  for (const each of [schemas.Old.properties.a, schemas.Pet.items]) expect(follow(document, each).title).toBe("Tag");
  expect(run("other").places).toEqual(["pet.yaml#/items/$ref"]);
});

it("leaves a document of one file as it is", () => {
  const make = () => withSchemas("3.1.0", { A: { $id: "https://example.com/a", not: to("#/gone") } });
  expect(check(make())).toMatchObject({ document: make(), places: ["/components/schemas/A/not/$ref"] });
});

it("applies the size limit to all files together", () => {
  const text = `a: &a ${"x".repeat(64_000)}\nb: [${"*a,".repeat(700)}]`;
  const names = Array.from({ length: 8 }, (_, index) => `${index}.yaml`);
  const document = withSchemas("3.1.0", { A: { allOf: names.map(to) } });
  expect(() => check(document, Object.fromEntries(names.map((name) => [name, text])))).toThrow(
    /7\.yaml, with the files before it, .* past the limit of 5,000,000/,
  );
});

it("validates and serves a split document, and follows its files", async () => {
  const root = withSchemas("3.1.0", { A: to("parts/a.yaml"), B: to("https://example.com/b") });
  const project = makeProject({ "docs/api.yaml": dictToYaml(root), "docs/parts/a.yaml": "not: { $ref: b.yaml }" });
  const { status, stdout } = project.run("validate", "docs/api.yaml");
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/docs\/parts\/a.yaml#\/not\/\$ref: .*\n1 reference not followed/),
  ]);
  const url = await project.serve("docs/api.yaml");
  const textAt = (path) => expect.poll(() => fetch(url + path).then((each) => each.text()), { timeout: 30_000 });
  await textAt("").toContain("Cannot read docs/parts/b.yaml");
  project.write("docs/parts/b.yaml", "title: First");
  await textAt("openapi.json").toContain("First");
  project.write("docs/parts/b.yaml", "title: [");
  await textAt("").toContain("docs/parts/b.yaml, line 1");
  await textAt("openapi.json").toContain("First");
  expect((await fetch(`${url}parts/a.yaml`)).status).toBe(404);
});

it("finds a mapping's name among the components of its own file", () => {
  const Pet = {
    oneOf: [to("#/components/schemas/Cat")],
    discriminator: { propertyName: "k", mapping: { cat: "Cat" } },
  };
  const files = { "pets.yaml": withSchemas("3.1.0", { Pet, Cat: { title: "Cat" } }) };
  const { document, faults } = check(withSchemas("3.1.0", { Pet: to("pets.yaml#/components/schemas/Pet") }), files);
  expect(faults).toEqual([]);
  expect(follow(document, to(schemasOf(document).Pet.discriminator.mapping.cat))).toEqual({ title: "Cat" });
});
