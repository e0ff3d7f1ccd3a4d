import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createConfig, lintFromString } from "@redocly/openapi-core";
import { load } from "js-yaml";
import { expect, it, vi } from "vitest";
import { validateSpec } from "zod-apispec/validate";
import { petStore } from "../../examples/petstore/spec.js";
import { ROOT } from "../support/project.js";
import { expectValid, VERSIONS } from "../support/specs.js";

const RULES = [
  "struct",
  "no-unresolved-refs",
  "operation-operationId-unique",
  "path-parameters-defined",
  "security-defined",
];

it.each(VERSIONS)("three validators accept the pet store in %s, with no warning", async (version) => {
  const spec = petStore(version);
  await expectValid(spec.toDict());
  const config = await createConfig({ rules: Object.fromEntries(RULES.map((rule) => [rule, "error"])) });
  const problems = await lintFromString({ source: spec.toYaml(), config });
  expect(problems.map(({ message, location }) => `${location[0].pointer} ${message}`)).toEqual([]);
  await expect(validateSpec(spec)).resolves.toBe(true);
  expect(spec.diagnostics().filter(({ severity }) => severity === "warning")).toEqual([]);
  expect("webhooks" in spec.toDict()).toBe(version > "3.1");
});

const EXPECTED = {
  "custom-plugin.ts": "deprecated: true",
  "custom-resolver.ts": "PostalAddress:",
  "docstrings.ts": "#/components/schemas/Gist",
  "from-yaml.ts": "version: '1.10'",
  "helpers.ts": "PaginatedPet:",
  "validate.ts": "/pets/{id}:",
};

it.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".ts")))(
  "%s prints a valid document",
  async (name) => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    await import(join(ROOT, "examples", name));
    const [printed] = log.mock.calls.at(-1);
    log.mockRestore();
    expect(printed).toContain(EXPECTED[name]);
    await expect(validateSpec(load(printed))).resolves.toBe(true);
  },
);
