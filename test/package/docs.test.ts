// Every sample in the README and docs is compiled and run. The `ts` blocks of a page are one program, and a block
// marked `output` is what the program has printed since the last such block.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it, vi } from "vitest";
import { z } from "zod";
import * as library from "zod-apispec";
import { typeErrors, writeScratch } from "../support/compile.js";
import { makeProject, ROOT } from "../support/project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

function blocksOf(page, info) {
  const blocks = [...read(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)];
  return blocks.filter((block) => info.test(block[1])).map((block) => block[2]);
}

const programOf = (page) => blocksOf(page, /^ts$/).join("\n");
const withCode = PAGES.filter(programOf);
const files = writeScratch("docs", Object.fromEntries(withCode.map((page) => [`${page}.ts`, programOf(page)])));

it("has only samples that these tests cover, and all compile", () => {
  expect(PAGES.flatMap((page) => blocksOf(page, /^(?!ts$|ts file=|sh$|diagram$|\w+ output$)/))).toEqual([]);
  expect(typeErrors(files)).toBe("");
});

// `npm run test:next` builds and runs these, which are no one program.
it.each(PAGES)("%s quotes the files of the examples as they are", (page) => {
  for (const [, file, text] of read(page).matchAll(/^```ts file=(.*)\n([\s\S]*?)^```$/gm))
    expect(text).toBe(read(file));
});

it.each(withCode)("%s prints what it shows", async (page) => {
  const spies = ["log", "warn"].map((method) => vi.spyOn(console, method).mockImplementation(() => {}));
  await import(files[withCode.indexOf(page)]);
  const printed = spies.flatMap((spy) => spy.mock.calls.map((values) => `${values.join(" ").trimEnd()}\n`));
  vi.restoreAllMocks();
  // One page lets zod-to-openapi patch Zod.
  delete z.ZodType.prototype.openapi;
  expect(printed.join("")).toBe(blocksOf(page, /output$/).join(""));
});

it.each(PAGES.filter((page) => blocksOf(page, /^sh$/).length > 0))("the commands of %s work", async (page) => {
  const project = makeProject({ "spec.ts": programOf("README.md") });
  // `npm run test:package` covers installing.
  const lines = blocksOf(page, /^sh$/)
    .join("")
    .split("\n")
    .filter((line) => line && !line.startsWith("npm install"));
  for (const line of lines) {
    const [npx, bin, ...args] = line.split(" ");
    expect([npx, bin]).toEqual(["npx", "zod-apispec"]);
    if (args[0] === "serve") expect((await fetch(await project.serve(...args.slice(1)))).status).toBe(200);
    else expect(project.run(...args).status, line).toBe(0);
  }
});

it.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [...read(page).matchAll(/(?:\]\(|src=")(?!https?:)([^)"#]+)/g)].map((match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

it("names every export and every diagnostic code", () => {
  expect(Object.keys(library).filter((name) => !read("docs/api.md").includes(name))).toEqual([]);
  const sources = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const codes = sources.flatMap((name) => [
    ...read(`src/${name}`).matchAll(
      /(?:\b(?:warning|info)\(\s*|(?:warn\(|code: )(?="\w+-)|UNKNOWN_TYPE = )"([a-z-]+)"/g,
    ),
  ]);
  const listed = [...read("docs/diagnostics.md").matchAll(/^\| `([a-z-]+)`/gm)];
  expect(new Set(listed.map((match) => match[1]))).toEqual(new Set(codes.map((match) => match[1])));
});
