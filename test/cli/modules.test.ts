import { load } from "js-yaml";
import { expect, it } from "vitest";
import { IMPORT, makeProject, REQUIRE, specOf } from "../support/project.js";

const spec = specOf();
const schemaIn = ({ stdout }) => load(stdout).paths["/a"].get.responses[200].content["application/json"].schema;

it.each([
  ["module", "a.ts", `${IMPORT}const spec: APISpec = ${spec}; export default spec;`],
  ["commonjs", "a.ts", `${IMPORT}export const spec = async () => ${spec};`],
  ["commonjs", "a.mts", `${IMPORT}export default await Promise.resolve(${spec});`],
  ["module", "a.js", `${IMPORT}export default Promise.resolve(${spec});`],
  ["commonjs", "a.mjs", `${IMPORT}export const spec = ${spec};`],
  ["commonjs", "a.js", `${REQUIRE}module.exports = ${spec};`],
  ["module", "a.cjs", `${REQUIRE}module.exports = { spec: () => ${spec} };`],
  ["module", "a.cjs", `${REQUIRE}exports.__esModule = true; exports.default = ${spec};`],
  ["module", "a.cjs", `${REQUIRE}module.exports = Promise.resolve(${spec});`],
  ["module", "a.ts", `${IMPORT}export default 1; export const other = ${spec};`, "--export", "other"],
])("loads form %#: %s, %s", (type, name, source, ...args) => {
  const result = makeProject({ [name]: source }, type).run("generate", name, ...args);
  expect([result.status, result.stderr]).toEqual([0, ""]);
  expect(schemaIn(result)).toEqual({ type: "integer" });
});

it("follows tsconfig paths", () => {
  const project = makeProject({
    "tsconfig.json": '{ /* a comment */ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    "src/models.ts": `${IMPORT}export const Pet = z.int().meta({ id: "Pet" });`,
    "src/api/spec.ts": `${IMPORT}import { Pet } from "@/models"; export default ${specOf("Pet")};`,
  });
  expect(schemaIn(project.run("generate", "src/api/spec.ts"))).toEqual({ $ref: "#/components/schemas/Pet" });
});

it("keeps stdout to the whole document, and exits, whatever the module does", () => {
  const source = `${IMPORT}import { writeSync } from "node:fs"; import { createServer } from "node:http";
    console.log("one"); writeSync(1, "two\\n"); process.send?.("ready");
    setInterval(() => {}, 1000); createServer().listen(0, "127.0.0.1");
    export default ${specOf("z.enum(Array.from({ length: 50_000 }, (_, index) => 'value' + index))")};`;
  const result = makeProject({ "a.ts": source }).run("generate", "a.ts");
  expect([result.status, result.stderr]).toEqual([0, "one\ntwo\n"]);
  expect(schemaIn(result).enum).toHaveLength(50_000);
});

it.each([
  [{ "a.ts": 'import "./b.js";', "b.ts": "interface A {\n  a: 1;\n}\nthrow new Error('boom');" }, "b.ts:4: boom"],
  [{ "a.ts": 'import "./b.js";', "b.ts": "\n\nconst = 1;" }, "b.ts:3: "],
  [{ "a.mjs": "\nnull.a;" }, "a.mjs:2: Cannot read"],
  [{ "a.mjs": "\nconst = 1;" }, "a.mjs:2: "],
  [{ "a.cjs": "\n\nconst = 1;" }, "a.cjs:3: "],
  [{ "a.ts": `${IMPORT}\nexport default ${spec}.path("pets");` }, "a.ts:3: paths.pets: a path starts with a slash"],
  [{ "a.ts": "export default () => {\n  throw new Error('late');\n};" }, "a.ts:2: late"],
  [{ "a.ts": '\nimport "./gone";' }, "a.ts:2: Cannot find module './gone'"],
  [{ "a.ts": "throw 'text';" }, "a.ts: text"],
  [{ "a.ts": "process.exit(0);" }, "a.ts ended the process"],
  [{ "a.ts": "export default new Promise(() => {});" }, "never settles"],
  [{ "a.ts": "export const api = 1;" }, "it has: api"],
  [{ "a.ts": "export default 1;" }, 'its export "default" is not an APISpec'],
])("explains broken module %# in one line", (files, message) => {
  const { status, stdout, stderr } = makeProject(files).run("generate", Object.keys(files)[0]);
  expect(stderr).toContain(message);
  expect([status, stdout, stderr.trimEnd().split("\n").length]).toEqual([2, "", 1]);
});

it.each([
  ["spec", "render\n"],
  ["{ toDict: () => spec.toDict(), diagnostics: () => spec.diagnostics() }", "render\nrender\n"],
])("renders once where the spec's release allows, and loses no warning: %s", (exported, renders) => {
  const counter = '{ routesHelper: () => void console.log("render") }';
  const made = specOf("z.custom()").replace("new ZodPlugin()", `new ZodPlugin(), ${counter}`);
  const project = makeProject({ "a.mjs": `${IMPORT}const spec = ${made}; export default ${exported};` });
  expect(project.run("generate", "a.mjs").stderr).toMatch(new RegExp(`^${renders}[^\n]*unknown-type[^\n]*\n$`));
});
