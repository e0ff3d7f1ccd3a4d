import { expect, it } from "vitest";
import { loadJson } from "../../src/yaml/load.js";

it("reads what JSON.parse reads", () => {
  const text = String.raw`{ "a:\"": [":", "\\", { "__proto__": 1, "b": null }], "c": {} }`;
  expect(JSON.stringify(loadJson(text, "a.json"))).toBe(JSON.stringify(JSON.parse(text)));
});

it.each([
  ["a duplicate key written with an escape", '{ "a": [{\n"b": 1,\n"\\u0062": 2 }] }', "line 3: duplicated"],
  ["a trailing comma", '{ "a": 1,\n}', "line 2: this is not JSON"],
  ["an empty text", "", "the text is empty"],
  ["a number that overflows to Infinity", "[1e999]", "cannot be written as JSON"],
  ["nesting past the depth limit", "[".repeat(800) + "]".repeat(800), "750"],
])("rejects %s", (_, text, message) => {
  expect(() => loadJson(text, "a.json")).toThrow(message);
});
