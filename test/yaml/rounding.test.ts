import { expect, it } from "vitest";
import { APISpec, DocstringPlugin } from "zod-apispec";
import { comment, read } from "../comments/read.js";
import { makeProject } from "../support/project.js";
import { makeSpec } from "../support/specs.js";

const MAX_INT64 = "9223372036854775807";
const HEAD = 'openapi: 3.1.0\ninfo: { title: T, version: "1" }\npaths: {}\n';
const told = (text) => APISpec.fromYaml(text, { onWarning() {} }).diagnostics();

it.each([
  MAX_INT64,
  "-9223372036854775808",
  "9007199254740993",
  "0x7fffffffffffffff",
  `${MAX_INT64}.0`,
  "9".repeat(30),
])("fromYaml says that it rounds %s", (number) => {
  expect(told(`${HEAD}x-list: [1, ${number}]`)).toEqual([
    { severity: "warning", code: "rounded-integer", pointer: "/x-list/1", message: expect.stringContaining(number) },
  ]);
});

it.each(["9007199254740991", "9007199254740992", "10000000000000000000", `"${MAX_INT64}"`, "0.12345678901234567890"])(
  "fromYaml says nothing of %s, which is no rounded integer",
  (number) => {
    expect(told(`${HEAD}x-number: ${number}`)).toEqual([]);
  },
);

it("says nothing of a key or a version, which keep their spelling", () => {
  expect(told(`openapi: 3.1.0\ninfo: { title: T, version: ${MAX_INT64} }\nx-ids: { ${MAX_INT64}: a }`)).toEqual([]);
});

it("names each place that an alias takes the integer to", () => {
  const pointers = told(`${HEAD}x-a: &a { max: ${MAX_INT64} }\nx-b: { <<: *a }`).map(({ pointer }) => pointer);
  expect(pointers).toEqual(["/x-a/max", "/x-b/max"]);
});

it("warns of a docstring", () => {
  const spec = makeSpec("3.1.0", { plugins: [new DocstringPlugin()] });
  spec.path("/x", { docstring: `---\nget: { x-max: ${MAX_INT64} }` });
  expect(spec.diagnostics()).toMatchObject([{ code: "rounded-integer", pointer: "/paths/~1x" }]);
});

it("warns of a comment, and names its file", () => {
  const { said } = read({ "a.js": comment(`/x: { get: { x-max: ${MAX_INT64} } }`) });
  expect(said).toEqual([
    expect.stringMatching(/^rounded-integer src\/a\.js: \["\/x"\]\.get\.x-max is 9223372036854775807/),
  ]);
});

it("warns of the files that the command line reads", () => {
  const { status, stderr } = makeProject({
    "api.yaml": `${HEAD}x-max: ${MAX_INT64}\ncomponents: { schemas: { Id: { $ref: id.json } } }`,
    "id.json": `{ "description": "Up to \\"${MAX_INT64}\\"", "maximum": ${MAX_INT64} }`,
  }).run("validate", "api.yaml");
  expect([status, stderr.match(/(?<=\[rounded-integer\] at )\S+(?=:)/g)]).toEqual([0, ["/x-max", "id.json#/maximum"]]);
});
