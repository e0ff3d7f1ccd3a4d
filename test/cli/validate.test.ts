import { expect, it } from "vitest";
import { listIssues } from "../../src/cli/command.js";
import { IMPORT, makeProject, specOf } from "../support/project.js";

const YAML = "openapi: 3.1.0\r\ninfo: { title: T, version: 1.10 }\r\npaths: { café: {} }\r\n";
const JSON_TEXT = '{\n\t"openapi": "3.1.0",\n\t"info": { "title": "T", "version": "1" },\n\t"paths": { "café": {} }\n}';
const utf16 = (text) => Buffer.from(text, "utf16le");

it.each([
  ["YAML in UTF-8", "a.yaml", YAML],
  ["YAML with a byte-order mark", "a.yaml", `\uFEFF${YAML}`],
  ["YAML in UTF-16LE", "a.yml", utf16(`\uFEFF${YAML}`)],
  ["YAML in UTF-16BE without a byte-order mark", "a.yaml", utf16(YAML).swap16()],
  ["JSON in UTF-16BE", "a.json", utf16(`\uFEFF${JSON_TEXT}`).swap16()],
  ["JSON with a byte-order mark", "a.json", `\uFEFF${JSON_TEXT}`],
])("lists the validation error in %s", (_, name, content) => {
  const { status, stdout } = makeProject({ [name]: content }).run("validate", name);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\(1 fault\):\n {2}\/paths\/café: is not a path/)]);
});

it.each([
  ["a file in Latin-1", "a.yaml", Buffer.from(YAML, "latin1"), "a.yaml, line 3: these bytes are not UTF-8 or UTF-16"],
  ["truncated UTF-16", "a.yaml", utf16(`\uFEFF${YAML}`).subarray(0, -1), "not UTF-8 or UTF-16"],
  ["an empty file", "a.yaml", "", "the text is empty"],
  ["a YAML syntax error", "a.yaml", "a: [", "line 1"],
  ["a duplicate key in JSON", "a.json", '{\n"a": 1,\n"a": 2}', "line 3: duplicated"],
  ["a trailing comma in JSON", "a.json", '{\n"a": 1,\n}', "line 3: this is not JSON"],
  ["a file past the size limit", "a.yaml", Buffer.alloc(2 ** 25 + 1, " "), "larger than the limit of 32 MiB"],
])("exits 2 for %s", (_, name, content, message) => {
  expect(makeProject({ [name]: content }).run("validate", name)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

it("accepts a valid module", () => {
  const result = makeProject({ "a.ts": `${IMPORT}export default ${specOf()};` }).run("validate", "a.ts");
  expect(result).toMatchObject({ status: 0, stdout: "a.ts is valid OpenAPI 3.1.0.\n" });
});

it("prints no control code of a document's keys", () => {
  const text = listIssues("a.yaml", [{ pointer: "/\n\x1b\x7f\x9b", message: "is wrong." }]);
  expect(text.split("\n")[1]).toBe(String.raw`  /\n\u001b\u007f\u009b: is wrong.`);
});
