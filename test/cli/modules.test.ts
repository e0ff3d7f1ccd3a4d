import { load } from "js-yaml";
import { expect, it } from "vitest";
import { IMPORT, makeProject, REQUIRE, specOf } from "../support/project.js";

const spec = specOf();
const schemaIn = ({ stdout }) => load(stdout).paths["/a"].get.responses[200].content["application/json"].schema;

it.each([
  ["a default export from .ts", "module", "a.ts", `${IMPORT}const spec: APISpec = ${spec}; export default spec;`],
  [
    "an async function named spec from .ts in a CommonJS project",
    "commonjs",
    "a.ts",
    `${IMPORT}export const spec = async () => ${spec};`,
  ],
  ["a top-level await from .mts", "commonjs", "a.mts", `${IMPORT}export default await Promise.resolve(${spec});`],
  [
    "a default export that is a promise from .js",
    "module",
    "a.js",
    `${IMPORT}export default Promise.resolve(${spec});`,
  ],
  ["an export named spec from .mjs", "commonjs", "a.mjs", `${IMPORT}export const spec = ${spec};`],
  ["module.exports from .js", "commonjs", "a.js", `${REQUIRE}module.exports = ${spec};`],
  ["a function named spec from .cjs", "module", "a.cjs", `${REQUIRE}module.exports = { spec: () => ${spec} };`],
  [
    "a compiled default export from .cjs",
    "module",
    "a.cjs",
    `${REQUIRE}exports.__esModule = true; exports.default = ${spec};`,
  ],
  ["a promise in module.exports from .cjs", "module", "a.cjs", `${REQUIRE}module.exports = Promise.resolve(${spec});`],
  [
    "the export that --export names",
    "module",
    "a.ts",
    `${IMPORT}export default 1; export const other = ${spec};`,
    "--export",
    "other",
  ],
])("loads %s", (_, type, name, source, ...args) => {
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
  [
    "an error thrown in an imported file",
    { "a.ts": 'import "./b.js";', "b.ts": "interface A {\n  a: 1;\n}\nthrow new Error('boom');" },
    "b.ts:4: boom",
  ],
  ["a syntax error in an imported file", { "a.ts": 'import "./b.js";', "b.ts": "\n\nconst = 1;" }, "b.ts:3: "],
  ["a TypeError in .mjs", { "a.mjs": "\nnull.a;" }, "a.mjs:2: Cannot read"],
  ["a syntax error in .mjs", { "a.mjs": "\nconst = 1;" }, "a.mjs:2: "],
  ["a syntax error in .cjs", { "a.cjs": "\n\nconst = 1;" }, "a.cjs:3: "],
  [
    "an invalid call on the spec",
    { "a.ts": `${IMPORT}\nexport default ${spec}.path("pets");` },
    "a.ts:3: paths.pets: a path starts with a slash",
  ],
  [
    "an error thrown by the exported function",
    { "a.ts": "export default () => {\n  throw new Error('late');\n};" },
    "a.ts:2: late",
  ],
  ["an import of a missing file", { "a.ts": '\nimport "./gone";' }, "a.ts:2: Cannot find module './gone'"],
  ["a thrown string", { "a.ts": "throw 'text';" }, "a.ts: text"],
  ["a call of process.exit", { "a.ts": "process.exit(0);" }, "a.ts ended the process"],
  ["a promise that never settles", { "a.ts": "export default new Promise(() => {});" }, "never settles"],
  ["a missing export", { "a.ts": "export const api = 1;" }, "it has: api"],
  ["an export that is not a spec", { "a.ts": "export default 1;" }, 'its export "default" is not an APISpec'],
])("explains %s in one line", (_, files, message) => {
  const { status, stdout, stderr } = makeProject(files).run("generate", Object.keys(files)[0]);
  expect(stderr).toContain(message);
  expect([status, stdout, stderr.trimEnd().split("\n").length]).toEqual([2, "", 1]);
});

it.each([
  ["a spec of this release once", "spec", "render\n"],
  [
    "a spec of an older release twice",
    "{ toDict: () => spec.toDict(), diagnostics: () => spec.diagnostics() }",
    "render\nrender\n",
  ],
])("prints each warning once, and renders %s", (_, exported, renders) => {
  const counter = '{ routesHelper: () => void console.log("render") }';
  const made = specOf("z.custom()").replace("new ZodPlugin()", `new ZodPlugin(), ${counter}`);
  const project = makeProject({ "a.mjs": `${IMPORT}const spec = ${made}; export default ${exported};` });
  expect(project.run("generate", "a.mjs").stderr).toMatch(new RegExp(`^${renders}[^\n]*unknown-type[^\n]*\n$`));
});
