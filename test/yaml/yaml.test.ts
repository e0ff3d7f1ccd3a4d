import { CORE_SCHEMA, load, YAML11_SCHEMA } from "js-yaml";
import { expect, it } from "vitest";
import { APISpec, APISpecError, dictToYaml } from "zod-apispec";

it("writes text that stays text in YAML 1.1 and 1.2", () => {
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
  for (const schema of [CORE_SCHEMA, YAML11_SCHEMA]) expect(load(yaml, { schema })).toEqual(value);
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

it.each([CLEAN, CLEAN.replaceAll("\n", "\r\n"), `\uFEFF${CLEAN}`, Buffer.from(CLEAN, "utf16le"), `---\n${CLEAN}---\n`])(
  "reads saved form %#",
  (text) => {
    const document = APISpec.fromYaml(text).toDict();
    expect(document).toMatchObject({ swagger: "2.0", info: { title: "2048", version: "1.10" } });
    expect(JSON.stringify(document["x-data"])).toBe('{"day":"2024-01-01","1.10":"no","version":1.1,"__proto__":1}');
    expect(document.paths["/a"].get.responses).toEqual({
      200: { description: "OK" },
      404: { description: "OK", "x-a": 1 },
    });
  },
);

it("keeps the spelling of a version that comes through a merge", () => {
  const document = APISpec.fromYaml("openapi: 3.1.0\nx-a: &a { title: T, version: 1.10 }\ninfo: *a").toDict();
  expect([document.info.version, document["x-a"].version]).toEqual(["1.10", 1.1]);
});

const bomb = (first) =>
  Array.from({ length: 12 }, (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : first)}]`).join("\n");

it.each([
  ["", /line 1: the text is empty/],
  ["# nothing\n", /the text is empty/],
  ["a: 1\nb: 2\na: 3", /line 3: duplicated mapping key/],
  ["200: a\n'200': b", /line 2: duplicated mapping key/],
  ["a:\n  - b\n c: 1", /line 3: bad indentation/],
  ["a: 1\n---\nb: 2", /2 documents/],
  ["a: &a { b: *a }", /contains itself/],
  [bomb("x"), /aliases.*expands past the limit/],
  [`t: &t ${"x".repeat(1e6)}\n${bomb("*t").split("\n", 4).join("\n")}`, /expands past the limit/],
  ["[".repeat(10_000), /nest/],
  ["a: 1".padEnd(2 ** 25 + 1), /longer than the limit/],
  [Buffer.from("a: 1", "utf16le").toString(), /UTF-16/],
  [Buffer.from("a: 1\nb: é", "latin1").toString(), /line 2: the text is garbled/],
  [Buffer.from("a: 1\nb: é", "latin1"), /line 2: these bytes/],
  ["openapi: 3.1.0\ninfo: { title: null, version: 1 }", /title is missing/],
])("refuses bad text %#", (text, message) => {
  expect(() => APISpec.fromYaml(text)).toThrow(
    expect.objectContaining({ constructor: APISpecError, message: expect.stringMatching(message) }),
  );
});
