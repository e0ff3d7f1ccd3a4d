// These fail when the installed Zod has something that our tables lack.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod3";
import { CHECKS, NUMBER_FORMATS } from "../../src/zod/convert/checks.js";
import { FORMATS } from "../../src/zod/convert/formats.js";
import { KINDS } from "../../src/zod/convert/kinds.js";
import { ZOD3_FORMATS } from "../../src/zod/convert/zod3-formats.js";
import { fromZod3 } from "../../src/zod/read/zod3.js";
import { roundTrip } from "../support/specs.js";

const declarations = (path) => readFileSync(new URL(`../../node_modules/${path}.d.ts`, import.meta.url), "utf8");

/** The string literals in each match of `pattern`. */
function declared(path, pattern, atLeast) {
  const names = [...declarations(path).matchAll(pattern)].flatMap(([text]) => text.match(/(?<=")\w+(?=")/g) ?? []);
  expect(names.length).toBeGreaterThanOrEqual(atLeast);
  return names;
}

it("has every kind, check and format of Zod 4", () => {
  const lacking = (names, has) => names.filter((name) => !has(name));
  expect(lacking(declared("zod/v4/core/schemas", /^\s+type: "[^;]+;/gm, 39), (name) => KINDS.has(name))).toEqual([
    "int",
  ]);
  expect(lacking(declared("zod/v4/core/checks", /^\s+check: "\w+"/gm, 15), (name) => CHECKS.has(name))).toEqual([]);
  expect(
    lacking(
      declared("zod/v4/core/checks", /type \$Zod(Number|BigInt)Formats = .*/g, 7),
      (name) => NUMBER_FORMATS[name],
    ),
  ).toEqual([]);
  const formats = [
    ...declared("zod/v4/core/checks", /type \$ZodStringFormats = .*/g, 25),
    ...declared("zod/v4/core/schemas", /\$ZodStringFormatDef<"\w+">/g, 20),
  ];
  // Zod declares the kind `int` and the format `json_string`, and makes neither.
  expect(lacking(formats, (name) => FORMATS.has(name))).toEqual(["json_string"]);
});

it.each(Object.values(z3.ZodFirstPartyTypeKind))("has a converter for Zod 3's %s", (typeName) => {
  const { type } = fromZod3({ _def: { typeName, effect: { type: "transform" } } }, (def) => def);
  expect(KINDS.has(type)).toBe(true);
});

const ZOD3_CHECKS = [...new Set(declared("zod3/v3/types", /kind: "\w+"/g, 30))];

it.each(ZOD3_CHECKS)("has a converter for Zod 3's %s check", (kind) => {
  for (const { _zod } of fromZod3({ _def: { typeName: "ZodNumber", checks: [{ kind }] } }).checks) {
    const { check, format } = _zod.def;
    expect(CHECKS.has(check), kind).toBe(true);
    if (check === "string_format") expect(kind in ZOD3_FORMATS || FORMATS.has(format), kind).toBe(true);
  }
});

it("warns of a kind, check or format from a later Zod", () => {
  const later = (def) => new z.core.$ZodCheck(def);
  const schema = z.object({
    kind: new z.core.$ZodType({ type: "hologram" }),
    check: z.string().check(later({ check: "palindrome" })),
    format: z.string().check(later({ check: "string_format", format: "isbn" })),
  });
  const { request, diagnostics } = roundTrip(schema);
  expect(request.properties).toEqual({ kind: {}, check: { type: "string" }, format: { type: "string" } });
  expect(diagnostics.slice(0, 3)).toMatchObject([
    { severity: "warning", code: "unknown-type", message: expect.stringContaining("hologram") },
    { severity: "warning", code: "unknown-check", message: expect.stringContaining("palindrome") },
    { severity: "warning", code: "unknown-check", message: expect.stringContaining("isbn") },
  ]);
});
