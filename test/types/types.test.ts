import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import openapiTS, { astToString } from "openapi-typescript";
import { expect, it } from "vitest";
import * as models from "../../examples/petstore/models.js";
import { petStore } from "../../examples/petstore/spec.js";
import { typeErrors, writeScratch } from "../support/compile.js";
import { ROOT } from "../support/project.js";
import { json } from "../support/specs.js";

it("compiles the examples and valid usage, and rejects misspellings", () => {
  // examples/next and examples/nest need compiler options of their own, so `test:next` and `test:nest` compile them.
  const examples = readdirSync(join(ROOT, "examples"), { recursive: true }).filter(
    (name) => name.endsWith(".ts") && !/^ne[sx]t/.test(name),
  );
  expect(
    typeErrors([
      ...["usage", "routes", "reuse", "groups", "steps", "plugin-options", "streams", "next"].map((name) =>
        join(ROOT, `test/types/${name}.ts`),
      ),
      ...examples.map((name) => join(ROOT, "examples", name)),
    ]),
  ).toBe("");
});

it("has no `any` in its declarations", () => {
  const files = readdirSync(join(ROOT, "dist")).filter((name) => name.endsWith(".d.ts"));
  const code = files
    .map((name) => readFileSync(join(ROOT, "dist", name), "utf8").replace(/\/\*.*?\*\//gs, ""))
    .join("");
  expect(code).toContain("class APISpec");
  expect(code).not.toMatch(/\bany\b/);
});

it.each(["3.0.3", "3.1.0"])(
  "openapi-typescript gets z.input and z.output back from the pet store in %s",
  async (version) => {
    const spec = petStore(version);
    const names = Object.keys(models);
    for (const [name, schema] of Object.entries(models)) {
      spec.path(`/${name}`, { operations: { put: { requestBody: json(schema), responses: { 200: schema } } } });
    }
    const checks = `
    import type { z } from "zod";
    import type * as models from "../../../examples/petstore/models.js";
    import type { paths } from "./api.js";
    type Deep<T> = T extends object ? { [K in keyof T]: Deep<T[K]> } : T;
    type Equal<A, B> = (<T>() => T extends Deep<A> ? 1 : 2) extends <T>() => T extends Deep<B> ? 1 : 2 ? true : false;
    type Json = "application/json";
    // @ts-expect-error the comparison can fail
    const control: Equal<z.input<typeof models.PetSchema>, z.output<typeof models.PetSchema>> = true;
    ${names
      .map(
        (name) => `
    const in${name}: Equal<z.input<typeof models.${name}>, paths["/${name}"]["put"]["requestBody"]["content"][Json]> = true;
    const out${name}: Equal<z.output<typeof models.${name}>, paths["/${name}"]["put"]["responses"][200]["content"][Json]> = true;`,
      )
      .join("")}`;
    // By default, openapi-typescript makes a field with a default required in requests too.
    const api = astToString(await openapiTS(spec.toDict(), { defaultNonNullable: false }));
    expect(typeErrors(writeScratch(`types-${version}`, { "api.ts": api, "checks.ts": checks }))).toBe("");
  },
);
