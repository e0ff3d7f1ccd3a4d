import { symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { APISpecError } from "zod-apispec";
import { addComments } from "zod-apispec/comments";
import { makeProject } from "../support/project.js";
import { makeSpec } from "../support/specs.js";
import { comment, read, route } from "./read.js";

const NAMES = ["a.ts", "a.test.ts", "b.js", "old/c.ts", "[id]/(d)/e.ts", "node_modules/f/f.js"];
const FILES = Object.fromEntries(NAMES.map((name, index) => [name, route(`/${index}`)]));

it.each([
  ["src", "41023"],
  [["src/b.js", "./src/*.{js,ts}"], "210"],
  [["!**/*.test.ts", "src/**/*.ts", "!src/old"], "40"],
  [["src/old/*", "src/*.js", "!**/old/**"], "2"],
  [["src/[id]/(d)/*.ts", "src/node_modules/f/*"], "45"],
  [["src/*.ts", "!./src/a.ts"], "1"],
])("matches %j", (patterns, expected) => {
  const { paths, said } = read(FILES, patterns);
  expect([paths.join("").replaceAll("/", ""), said]).toEqual([expected, []]);
});

it("takes absolute patterns and a URL, and reads a linked file once", () => {
  const { folder } = makeProject({ "a (1)/a.ts": route("/a") + route("/a", "Other"), "a (1)/a.test.ts": route("/b") });
  symlinkSync("a.ts", join(folder, "a (1)/link.ts"));
  for (const [pattern, options] of [[join(folder, "a (1)/*.ts")], ["*/*.ts", { cwd: pathToFileURL(folder) }]]) {
    const spec = addComments(makeSpec(), [pattern, "!**/*.test.ts"], options);
    expect([Object.keys(spec.toDict().paths), spec.diagnostics().length]).toEqual([["/a"], 1]);
  }
});

it("says when a pattern matches no file, or no file has a comment", () => {
  expect(read(FILES, ["src/a.ts", "scr/*.ts"]).said).toEqual([
    expect.stringMatching(/^no-comments "scr\/\*.ts" matches no/),
  ]);
  expect(read({ "a.js": "/** Plain. */" }).said).toEqual([expect.stringContaining("a compiler may remove comments")]);
});

it.each([[{}, "a"], [makeSpec()], [makeSpec(), [""]], [makeSpec(), [1]], [makeSpec(), "a", { cwd: 1 }]])(
  "refuses arguments %#",
  (...values) => expect(() => addComments(...values)).toThrow(APISpecError),
);

const CAFE = route("/a", "Café");
const utf16 = (text) => Buffer.from(text, "utf16le");

it.each([
  ["a.ts", CAFE.replaceAll("\n", "\r\n")],
  ["a.ts", `\uFEFF${CAFE.replaceAll("\n", "\r")}`],
  ["a.ts", utf16(`\uFEFF${CAFE}`)],
  ["a.js", utf16(CAFE).swap16()],
  ["a.yml", utf16("\uFEFF/a: { get: { summary: Café } }")],
  ["a.js", Buffer.concat([Buffer.from("// caf\xe9\0\n", "latin1"), Buffer.from(CAFE)])],
  ["a.ts", `app.get("/files/**", /[/*]/); const a = <T>b;\n${CAFE}`],
  ["a.ts", `const sample = \`\n${route("/no")}\`;\n${route("/no").replaceAll(/^/gm, "// ")}\n${CAFE}`],
  ["a.ts", `${route("/no").replace("/**", "/*")}/** See @openapi elsewhere. */${CAFE}`],
  ["a.jsx", `const a = <p>It's a \` and a /* </p>;\n${CAFE}`],
  ["a.tsx", `const same = <T,>(value: T) => value;\n${CAFE}`],
  ["a.php", `<?php # a \` and "x/**"\n  ${CAFE}`],
  ["a.coffee", "###\n* @swagger\n* /a: { get: { summary: Café } }\n###"],
  ["a.ts", "/** @swagger /a: { get: { summary: Café } } */"],
  ["a.ts", "/*****\n\tProse.\n\t@swagger\n\t/a:\n\t\tget:\n\t\t\tsummary: Café\n\t@param a\n*****/"],
  ["a.ts", comment("  /a:", "    get: { summary: Café }", "tags: []")],
])("reads saved form %#: %s", (name, content) => {
  const { document, said } = read({ [name]: content });
  expect([document.paths, said]).toEqual([{ "/a": { get: { summary: "Café" } } }, []]);
});

it.each([
  [Buffer.from(`\n${CAFE}`, "latin1"), "line 4: these bytes are not UTF-8"],
  [utf16(`\uFEFF\0${[...CAFE].join("\0")}\0`), "line 1: these bytes are not UTF-8"],
  [`\n${CAFE.replace("*/", "")}`, "line 2: this comment has no end"],
])("warns of damaged file %#", (content, message) => {
  const { paths, said } = read({ "a.ts": content, "b.ts": route("/b") });
  expect([paths.at(-1), said]).toEqual(["/b", [expect.stringContaining(`broken-comment src/a.ts, ${message}`)]]);
});

it("works from CommonJS, on a spec of the other build", () => {
  const { folder } = makeProject({ "a.js": `${comment("servers: [{ url: /v1 }]", "/a: { get: 1 }")}` });
  const spec = createRequire(import.meta.url)("zod-apispec/comments").addComments(makeSpec(), "a.js", { cwd: folder });
  expect([spec.toDict().servers, spec.diagnostics()]).toMatchObject([[{ url: "/v1" }], [{ code: "broken-comment" }]]);
});

it.each([
  ["a.tsx", "const same = <T,>(a: T) => a;\nconst a = <p>src/* and more</p>;\n"],
  ["a.tsx", "const same = <T,>(a: T) => a;\nconst a = <p>a ` alone</p>;\n"],
  ["a.ts", "const half = a! / 2, b = '/`';\n"],
  ["a.vue", "<script>"],
])("loses no comment in %s after %j", (name, code) => {
  const { paths, said } = read({ [name]: `${route("/a")}${code}${route("/b")}const c = \`c\`;\n${route("/c")}` });
  expect([paths, said]).toEqual([["/a", "/b", "/c"], []]);
});

it("warns of a colon after the tag", () => {
  const { paths, said } = read({ "a.ts": route("/a") + route("/b").replace("@openapi", "@openapi:") });
  expect([paths, said]).toEqual([["/a"], [expect.stringContaining("line 6: a tag with a colon")]]);
});
