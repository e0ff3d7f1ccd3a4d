import { CORE_SCHEMA, load, YAML11_SCHEMA } from "js-yaml";
import { expect, it } from "vitest";
import { APISpec, APISpecError, dictToYaml } from "zod-apispec";

it.each([
  ["1.1", YAML11_SCHEMA],
  ["1.2", CORE_SCHEMA],
])("writes strings that a YAML %s parser reads back unchanged, and writes no anchors", (_, schema) => {
  const words =
    "yes No on y n ~ null 1.10 0o17 017 0x1F 1e3 1_000 1:30 2024-01-01 .inf << = *a &a !a #a - --- @a".split(" ");
  const texts = [
    ...words,
    "",
    " a",
    "a: b",
    "a #b",
    "a\nb\n",
    "\ta",
    "a\u2028b",
    "\u0085",
    "\0",
    "'\"",
    "x ".repeat(99),
  ];
  const shared = { numbers: [1e21, 1e-7, -0.5] };
  const value = { texts, keys: Object.fromEntries(texts.map((text) => [text, 1])), a: shared, b: shared };
  const yaml = dictToYaml(value);
  expect(load(yaml, { schema })).toEqual(value);
  expect(yaml).not.toMatch(/&ref|\*ref/);
});

it("takes layout options", () => {
  expect(dictToYaml({ b: { c: 1 }, a: 1 }, { indent: 4, sortKeys: true })).toBe("a: 1\nb:\n    c: 1\n");
});

const CLEAN = `swagger: 2.0
info:
  title: 2048
  version: 1.10
x-base: &base { description: OK }
x-data: { day: 2024-01-01, 1.10: no, version: 1.10, __proto__: 1 }
paths:
  /a:
    get:
      responses:
        200: *base
        404: { <<: *base, x-a: 1 }
`;

it.each([
  ["with LF line endings", CLEAN],
  ["with CRLF line endings", CLEAN.replaceAll("\n", "\r\n")],
  ["with a byte-order mark", `\uFEFF${CLEAN}`],
  ["from UTF-16LE bytes", Buffer.from(CLEAN, "utf16le")],
  ["between --- lines", `---\n${CLEAN}---\n`],
])("reads a document %s", (_, text) => {
  const document = APISpec.fromYaml(text).toDict();
  expect(document).toMatchObject({ swagger: "2.0", info: { title: "2048", version: "1.10" } });
  expect(JSON.stringify(document["x-data"])).toBe('{"day":"2024-01-01","1.10":"no","version":1.1,"__proto__":1}');
  expect(document.paths["/a"].get.responses).toEqual({
    200: { description: "OK" },
    404: { description: "OK", "x-a": 1 },
  });
});

it("keeps the spelling of a version that comes through a merge", () => {
  const document = APISpec.fromYaml("openapi: 3.1.0\nx-a: &a { title: T, version: 1.10 }\ninfo: *a").toDict();
  expect([document.info.version, document["x-a"].version]).toEqual(["1.10", 1.1]);
});

const bomb = (first) =>
  Array.from({ length: 12 }, (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : first)}]`).join("\n");

it.each([
  ["an empty text", "", /line 1: the text is empty/],
  ["a text with only a comment", "# nothing\n", /the text is empty/],
  ["a duplicate key", "a: 1\nb: 2\na: 3", /line 3: duplicated mapping key/],
  ["a key that appears as both a number and a string", "200: a\n'200': b", /line 2: duplicated mapping key/],
  ["bad indentation", "a:\n  - b\n c: 1", /line 3: bad indentation/],
  ["two documents", "a: 1\n---\nb: 2", /2 documents/],
  ["a circular alias", "a: &a { b: *a }", /contains itself/],
  ["aliases that expand past the size limit", bomb("x"), /aliases.*expands past the limit/],
  [
    "aliases that repeat a long string past the size limit",
    `t: &t ${"x".repeat(1e6)}\n${bomb("*t").split("\n", 4).join("\n")}`,
    /expands past the limit/,
  ],
  ["nesting past the depth limit", "[".repeat(10_000), /nest/],
  ["a text past the length limit", "a: 1".padEnd(2 ** 25 + 1), /longer than the limit/],
  ["UTF-16 that was decoded as UTF-8", Buffer.from("a: 1", "utf16le").toString(), /UTF-16/],
  ["Latin-1 that was decoded as UTF-8", Buffer.from("a: 1\nb: é", "latin1").toString(), /line 2: the text is garbled/],
  ["Latin-1 bytes", Buffer.from("a: 1\nb: é", "latin1"), /line 2: these bytes/],
  ["a null title", "openapi: 3.1.0\ninfo: { title: null, version: 1 }", /title is missing/],
])("rejects %s", (_, text, message) => {
  expect(() => APISpec.fromYaml(text)).toThrow(
    expect.objectContaining({ constructor: APISpecError, message: expect.stringMatching(message) }),
  );
});
