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
  ["a folder name", "src", "41023"],
  ["several patterns, in their order", ["src/b.js", "./src/*.{js,ts}"], "210"],
  ["exclusions written before and after the pattern", ["!**/*.test.ts", "src/**/*.ts", "!src/old"], "40"],
  ["an exclusion that removes all matches of a pattern", ["src/old/*", "src/*.js", "!**/old/**"], "2"],
  ["a path with brackets, and one into node_modules", ["src/[id]/(d)/*.ts", "src/node_modules/f/*"], "45"],
  ["an exclusion that starts with ./", ["src/*.ts", "!./src/a.ts"], "1"],
])("selects files by %s", (_, patterns, expected) => {
  const { paths, said } = read(FILES, patterns);
  expect([paths.join("").replaceAll("/", ""), said]).toEqual([expected, []]);
});

it.each([
  ["an absolute pattern", (folder) => [join(folder, "a (1)/*.ts")]],
  ["a file: URL as cwd", (folder) => ["*/*.ts", { cwd: pathToFileURL(folder) }]],
])("accepts %s, and reads a linked file only once", (_, argumentsFor) => {
  const { folder } = makeProject({ "a (1)/a.ts": route("/a") + route("/a", "Other"), "a (1)/a.test.ts": route("/b") });
  symlinkSync("a.ts", join(folder, "a (1)/link.ts"));
  const [pattern, options] = argumentsFor(folder);
  const spec = addComments(makeSpec(), [pattern, "!**/*.test.ts"], options);
  expect([Object.keys(spec.toDict().paths), spec.diagnostics().length]).toEqual([["/a"], 1]);
});

it("says when a pattern matches no file, or no file has a comment", () => {
  expect(read(FILES, ["src/a.ts", "scr/*.ts"]).said).toEqual([
    expect.stringMatching(/^no-comments "scr\/\*.ts" matches no/),
  ]);
  expect(read({ "a.js": "/** Plain. */" }).said).toEqual([expect.stringContaining("a compiler may remove comments")]);
});

it.each([
  ["a first argument that is not a spec", {}, "a"],
  ["missing patterns", makeSpec()],
  ["an empty pattern", makeSpec(), [""]],
  ["a pattern that is a number", makeSpec(), [1]],
  ["a cwd that is a number", makeSpec(), "a", { cwd: 1 }],
])("throws for %s", (_, ...values) => expect(() => addComments(...values)).toThrow(APISpecError));

const CAFE = route("/a", "Café");
const utf16 = (text) => Buffer.from(text, "utf16le");

it.each([
  ["a file with CRLF line endings", "a.ts", CAFE.replaceAll("\n", "\r\n")],
  ["a file with a byte-order mark and CR line endings", "a.ts", `\uFEFF${CAFE.replaceAll("\n", "\r")}`],
  ["a UTF-16LE file with a byte-order mark", "a.ts", utf16(`\uFEFF${CAFE}`)],
  ["a UTF-16BE file without a byte-order mark", "a.js", utf16(CAFE).swap16()],
  ["a UTF-16LE YAML file", "a.yml", utf16("\uFEFF/a: { get: { summary: Café } }")],
  [
    "a file with invalid bytes outside the comment",
    "a.js",
    Buffer.concat([Buffer.from("// caf\xe9\0\n", "latin1"), Buffer.from(CAFE)]),
  ],
  [
    "a comment after a string and a regex that look like comment openers",
    "a.ts",
    `app.get("/files/**", /[/*]/); const a = <T>b;\n${CAFE}`,
  ],
  [
    "a real comment, but not from a template literal or line comments",
    "a.ts",
    `const sample = \`\n${route("/no")}\`;\n${route("/no").replaceAll(/^/gm, "// ")}\n${CAFE}`,
  ],
  [
    "a JSDoc tag, but not from a plain comment or a mention in prose",
    "a.ts",
    `${route("/no").replace("/**", "/*")}/** See @openapi elsewhere. */${CAFE}`,
  ],
  [
    "a comment after JSX text with a backtick and a comment opener",
    "a.jsx",
    `const a = <p>It's a \` and a /* </p>;\n${CAFE}`,
  ],
  ["a comment after a generic arrow function in TSX", "a.tsx", `const same = <T,>(value: T) => value;\n${CAFE}`],
  ["a PHP file", "a.php", `<?php # a \` and "x/**"\n  ${CAFE}`],
  ["a CoffeeScript block comment", "a.coffee", "###\n* @swagger\n* /a: { get: { summary: Café } }\n###"],
  ["a one-line comment", "a.ts", "/** @swagger /a: { get: { summary: Café } } */"],
  [
    "a comment with tabs and extra stars",
    "a.ts",
    "/*****\n\tProse.\n\t@swagger\n\t/a:\n\t\tget:\n\t\t\tsummary: Café\n\t@param a\n*****/",
  ],
  ["a comment whose first key is over-indented", "a.ts", comment("  /a:", "    get: { summary: Café }", "tags: []")],
])("reads the operation from %s", (_, name, content) => {
  const { document, said } = read({ [name]: content });
  expect([document.paths, said]).toEqual([{ "/a": { get: { summary: "Café" } } }, []]);
});

it.each([
  ["a comment in Latin-1", Buffer.from(`\n${CAFE}`, "latin1"), "line 4: these bytes are not UTF-8"],
  ["a file in UTF-32", utf16(`\uFEFF\0${[...CAFE].join("\0")}\0`), "line 1: these bytes are not UTF-8"],
  ["an unclosed comment", `\n${CAFE.replace("*/", "")}`, "line 2: this comment has no end"],
])("warns of %s, and still reads the next file", (_, content, message) => {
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
