// Every sample in the README and docs is compiled and run. The `ts` blocks of a page are one program, and a block
// marked `output` is what the program has printed since the last such block.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, it, vi } from "vitest";
import { z } from "zod";
import * as library from "zod-apispec";
import { typeErrors, writeScratch } from "../support/compile.js";
import { blocksOf, programOf, read } from "../support/pages.js";
import { makeProject, ROOT } from "../support/project.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

// The samples of these two pages need other tools, so recipes.test.ts and tutorial.test.ts run them.
const RUNNABLE = PAGES.filter((page) => page !== "docs/recipes.md" && page !== "docs/tutorial.md");

const withCode = RUNNABLE.filter(programOf);
const files = writeScratch("docs", Object.fromEntries(withCode.map((page) => [`${page}.ts`, programOf(page)])));

it("has only kinds of code block that these tests cover, and every sample compiles", () => {
  expect(RUNNABLE.flatMap((page) => blocksOf(page, /^(?!ts$|ts file=|sh$|diagram$|\w+ output$)/))).toEqual([]);
  expect(typeErrors(files)).toBe("");
});

// A block marked `file=` quotes a file of the examples. `npm run test:next` builds and runs those files.
const QUOTES = PAGES.flatMap((page) =>
  [...read(page).matchAll(/^```ts file=(.*)\n([\s\S]*?)^```$/gm)].map(([, file, text]) => [page, file, text]),
);

it.each(QUOTES)("%s quotes %s exactly", (_page, file, text) => {
  expect(text).toBe(read(file));
});

it.each(withCode)("the samples of %s print the output that the page shows", async (page) => {
  const spies = ["log", "warn"].map((method) => vi.spyOn(console, method).mockImplementation(() => {}));
  await import(files[withCode.indexOf(page)]);
  const printed = spies.flatMap((spy) => spy.mock.calls.map((values) => `${values.join(" ").trimEnd()}\n`));
  vi.restoreAllMocks();
  // One page lets zod-to-openapi patch Zod.
  delete z.ZodType.prototype.openapi;
  expect(printed.join("")).toBe(blocksOf(page, /output$/).join(""));
});

it.each(RUNNABLE.filter((page) => blocksOf(page, /^sh$/).length > 0))("the commands of %s work", async (page) => {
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

/** "## What `route()` does" gives "what-route-does". */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it.each(PAGES)("%s has no broken links", (page) => {
  const links = [...read(page).matchAll(/(?:\]\(|src="(?=docs))(?!https?:)([^)"#]*)(?:#([\w-]+))?/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it("lists every page in docs/README.md", () => {
  const isListed = (page) => read("docs/README.md").includes(`](${basename(page)})`);
  expect(PAGES.filter((page) => basename(page) !== "README.md" && !isListed(page))).toEqual([]);
});

it("documents every export and every diagnostic code", () => {
  expect(Object.keys(library).filter((name) => !read("docs/api.md").includes(name))).toEqual([]);
  const sources = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const codes = sources.flatMap((name) => [
    ...read(`src/${name}`).matchAll(
      /(?:\b(?:warning|info)\(\s*|(?:warn\(|code: )(?="\w+-)|(?:UNKNOWN_TYPE|NO_DISCRIMINATOR) = )"([a-z-]+)"/g,
    ),
  ]);
  const listed = [...read("docs/diagnostics.md").matchAll(/^\| `([a-z-]+)`/gm)];
  expect(new Set(listed.map((match) => match[1]))).toEqual(new Set(codes.map((match) => match[1])));
});
