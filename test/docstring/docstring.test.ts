import { expect, it } from "vitest";
import { z } from "zod";
import {
  DocstringPlugin,
  dedent,
  loadOperationsFromDocstring,
  loadYamlFromDocstring,
  trimDocstring,
  ZodPlugin,
} from "zod-apispec";
import { json, makeSpec, ref } from "../support/specs.js";

it.each([
  ["removes shared indentation and trailing spaces", "\n    One  \n\n      two\n  ", "One\n\n  two"],
  ["removes a comment's stars, but keeps a bullet", "/**\n * One\n *\n *   * two\n */", "One\n\n  * two"],
  ["returns an empty string for undefined", undefined, ""],
  ["returns an empty string for whitespace", " \n ", ""],
])("trimDocstring %s", (_, text, expected) => expect(trimDocstring(text)).toBe(expected));

it.each([
  ["removes tabs and CRs, but keeps trailing spaces", "One  \r\n\t\ttwo\r\n\t\tthree", "One  \ntwo\nthree"],
  ["removes the delimiters of a one-line comment", "/** One */", "One"],
])("dedent %s", (_, text, expected) => expect(dedent(text)).toBe(expected));

const YAML = [
  "get:",
  "  parameters:",
  "  - name: a",
  "    in: query",
  "  responses:",
  "    200: { description: 2024-01-01 }",
];
const comment = (lines) => `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`;
const indented = (margin) => ["Prose.", "---", ...YAML].map((line) => `\n${margin}${line}`).join("");

it.each([
  ["a docstring indented with spaces", indented("    ")],
  ["a docstring with CRLF line endings", indented("").replaceAll("\n", "\r\n")],
  ["a docstring with a byte-order mark and tabs", `\uFEFF${indented("\t").replaceAll("  ", "\t")}`],
  ["a JSDoc comment after ---", comment(["Prose.", "---", ...YAML])],
  ["an @openapi tag, up to the next tag", comment(["Prose.", "@openapi", ...YAML, "@param request the request"])],
  [
    "two @openapi tags in a comment where one line has no star",
    comment(["@openapi", ...YAML.slice(0, 4), "@openapi", "get:", ...YAML.slice(4)]).replace("/**", "/**\n no star"),
  ],
  ["a docstring with a tab after a list's dash", indented("\t").replaceAll("  ", "\t").replace("- name", "-\tname")],
  [
    "an indented @swagger tag, up to the next tag",
    comment(["@swagger", "", ...YAML.map((line) => `  ${line}`), "@returns nothing"]),
  ],
])("reads the YAML of %s", (_, docstring) => {
  expect(loadYamlFromDocstring(docstring)).toEqual({
    get: { parameters: [{ name: "a", in: "query" }], responses: { 200: { description: "2024-01-01" } } },
  });
});

it.each([
  ["a docstring without a marker", "get: {}"],
  ["a docstring with nothing after the marker", "Prose\n---\n"],
  ["undefined", undefined],
])("returns {} for %s", (_, text) => expect(loadYamlFromDocstring(text)).toEqual({}));

it("keeps only HTTP methods and extensions as operations", () => {
  expect(loadOperationsFromDocstring("---\nget: {}\nx-a: 1\nother: 2")).toEqual({ get: {}, "x-a": 1 });
});

it("gives the line of an error in the user's text", () => {
  expect(() => loadYamlFromDocstring(comment(["Prose", "---", "get: {}", "get: {}"]))).toThrow(
    "line 5: duplicated mapping key",
  );
  expect(() => loadYamlFromDocstring("Prose\n---\n- a")).toThrow("line 3: the YAML must be a mapping");
});

const docstring = `
  ---
  parameters: [{ in: path, schema: IdSchema }]
  get:
    summary: From the text
    responses:
      200: { description: OK, content: { application/json: { schema: GistSchema } } }
      404: { schema: Problem }
`;

it.each([
  ["DocstringPlugin", false],
  ["ZodPlugin", true],
])("resolves schema names when %s is the first plugin", (_, reversed) => {
  const plugins = [
    new DocstringPlugin(),
    new ZodPlugin({ schemas: { GistSchema: z.int(), IdSchema: z.object({ id: z.int() }) } }),
  ];
  const spec = makeSpec("3.1.0", { plugins: reversed ? plugins.reverse() : plugins });
  spec
    .path("/a/{id}", { docstring })
    .path("/b/{id}", { func: Object.assign(() => {}, { doc: docstring }), operations: { get: { summary: "Mine" } } });
  spec.components.schema("Problem", {});
  const { paths } = spec.toDict();
  expect(paths["/a/{id}"]).toMatchObject({
    parameters: [{ name: "id", required: true }],
    get: { summary: "From the text", responses: { 200: json(ref("Gist")), 404: json(ref("Problem")) } },
  });
  expect(paths["/b/{id}"].get).toEqual({ ...paths["/a/{id}"].get, summary: "Mine" });
  expect(spec.diagnostics()).toEqual([]);
});

it("takes the path from a comment that has it as its key, and refuses what it cannot read", () => {
  const spec = makeSpec("3.1.0", { plugins: [new DocstringPlugin()] });
  const keyed = comment(["@openapi", "/a:", "  get: {}", "  summary: S"]);
  expect(spec.path({ docstring: keyed }).toDict().paths).toEqual({ "/a": { summary: "S", get: {} } });
  expect(() => spec.path("/b", { docstring: "---\nGET: {}" })).toThrow("in lower case");
  expect(() => spec.path("/b", { docstring: keyed })).toThrow("it describes /a");
  expect(() => spec.path("/b", { func() {} })).toThrow('The docstring of /b: pass a string as "docstring"');
});

it("warns of what belongs to the whole document, in the spec that the call was on", () => {
  const plugins = [new DocstringPlugin()];
  const [spec, other] = [makeSpec("3.1.0", { plugins }), makeSpec("3.1.0", { plugins })];
  spec.path("/a", { docstring: "---\nget: {}\ncomponents: { schemas: { Pet: {} } }" });
  spec.path("/b", { docstring: comment(["@openapi", "/b: { get: {} }", "/c: {}", "servers: []"]) });
  spec.components.schema("Pet", {});
  expect([spec.diagnostics(), other.diagnostics()]).toMatchObject([
    [
      { code: "unread-docstring", pointer: "/paths/~1a", message: expect.stringContaining('has "components"') },
      { code: "unread-docstring", pointer: "/paths/~1b", message: expect.stringContaining('has "servers"') },
    ],
    [],
  ]);
});
