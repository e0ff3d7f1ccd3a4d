import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { IMPORT, makeProject, ROOT, specOf } from "../support/project.js";

const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });
const LEGACY = tsconfig({ experimentalDecorators: true });

/** Runs `generate` on an app whose main.ts exports `value`. */
function generate(files, type = "module", packages = []) {
  const spec = `${IMPORT}import { value } from "./main"; export default ${specOf("z.int()", "JSON.stringify(value)")};`;
  const project = makeProject({ ...files, "spec.ts": spec }, type);
  for (const name of packages)
    symlinkSync(join(ROOT, "node_modules", name), join(project.folder, "node_modules", name));
  return project.run("generate", "spec.ts", "--format", "json");
}

function loadedValue(...app) {
  const { status, stdout, stderr } = generate(...app);
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(JSON.parse(stdout).info.title);
}

describe.each(["module", "commonjs"])("in a project of type %s", (type) => {
  it("gives each file the same view of a CommonJS package", () => {
    const user = `import express, { Router } from "express"; import * as all from "express"; import fs from "fs";
      export default [express().use, Router().use, all.json, all.default, fs.readFile].map((each) => typeof each);`;
    const main = 'import a from "./a"; import b from "./b.js"; export const value = [...a, ...b];';
    expect(loadedValue({ "a.ts": user, "b.ts": user, "main.ts": main }, type)).toEqual(Array(10).fill("function"));
  });

  it("takes the default export of compiled CommonJS as Node or tsc does", () => {
    const files = {
      "compiled.cjs": 'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = 1;',
      "named.cjs": 'Object.defineProperty(exports, "__esModule", { value: true }); exports.b = 2;',
      "main.ts": 'import a from "./compiled.cjs"; import b from "./named.cjs"; export const value = [a, b];',
    };
    expect(loadedValue(files, type)).toEqual([type === "module" ? { default: 1 } : 1, { b: 2 }]);
  });
});

it.each([
  [
    "legacy decorators, with metadata and a type that comes later",
    {
      "tsconfig.json": LEGACY,
      "main.ts": `const seen: unknown[] = [];
        Object.assign(Reflect, { metadata: (_: string, type: any) => () => void seen.push(type.name) });
        const Column = (tag: string): PropertyDecorator => (target, key) => void seen.push([tag, key, typeof target]);
        class Pet { @Column("a") @Column("b") name!: string; @Column("c") owner?: Owner; @Column("d") static n = 1; }
        class Owner {}
        export const value = [seen, Object.keys(new Pet()), Pet.n];`,
    },
    [
      [
        "String",
        ["b", "name", "object"],
        ["a", "name", "object"],
        "Object",
        ["c", "owner", "object"],
        "Object",
        ["d", "n", "function"],
      ],
      ["name", "owner"],
      1,
    ],
  ],
  [
    "class fields of an older target",
    {
      "tsconfig.json": tsconfig({ target: "ES2020" }),
      "main.ts": `class Base { id = 1; }
        class Pet extends Base { id!: number; size = this.name.length; constructor(private name: string) { super(); } }
        export const value = new Pet("Rex");`,
    },
    { id: 1, name: "Rex", size: 3 },
  ],
  [
    "paths and baseUrl from an extended tsconfig",
    {
      "config/base.json": tsconfig({ baseUrl: "../src", paths: { "@/*": ["*"] } }),
      "tsconfig.json": '{ "extends": "./config/base.json" }',
      "src/lib/one.ts": "export default {};",
      "src/events.ts": "throw new Error('Node has a module of this name');",
      "main.ts":
        'import "events"; import a from "@/lib/one.js"; import b from "lib/one"; export const value = a === b;',
    },
    true,
  ],
  [
    "JSON, enums and top-level await",
    {
      "data.json": '{ "default": 1 }',
      "main.ts": `import data from "./data.json" with { type: "json" }; enum Kind { Cat = "cat" }
        export const value = [data, Kind.Cat, typeof (await import("express")).default];`,
    },
    [{ default: 1 }, "cat", "function"],
  ],
  [
    "JSX behind a .js specifier",
    {
      "tsconfig.json": tsconfig({ jsx: "react", jsxFactory: "h" }),
      "page.tsx": "const h = (tag: string) => tag; export default <b />;",
      "main.ts": 'import page from "./page.js"; export const value = <string>page;',
    },
    "b",
  ],
  [
    "an export that changes",
    {
      "count.ts": "#!/usr/bin/env node\nexport let count = 0; export const add = () => ++count;",
      "main.ts": 'import { add, count } from "./count"; export const value = [count, add(), count];',
    },
    [0, 1, 1],
  ],
  [
    "TypeScript behind require",
    {
      "old.cjs": 'module.exports = require("./new").kind;',
      "new.ts": 'import express from "express"; export const kind = typeof express;',
      "main.ts": 'export { default as value } from "./old.cjs";',
    },
    "function",
  ],
  ["a whole import.meta", { "main.ts": "const { url } = import.meta; export const value = url.slice(-7);" }, "main.ts"],
])("loads %s", (_, files, value) => {
  expect(loadedValue(files)).toEqual(value);
});

it.each([
  ["absent", {}],
  ["installed", { "app/node_modules/server-only/index.js": 'throw new Error("Not for a client");' }],
])("ignores server-only when it is %s", (_, files) => {
  const project = makeProject({
    ...files,
    "app/db.mjs": 'import "server-only";',
    "app/spec.ts": `${IMPORT}import "server-only"; import "./db.mjs"; export default ${specOf()};`,
  });
  expect(project.run("generate", "app/spec.ts")).toMatchObject({ status: 0, stderr: "" });
});

describe("without experimentalDecorators", () => {
  const standard = `const named = (_: unknown, { name }: any) => () => name;
    class Pet { @named name!: string; } export const value = new Pet().name;`;

  it.each(["esbuild", "typescript"])("compiles standard decorators with the project's %s", (compiler) => {
    expect(loadedValue({ "main.ts": standard }, "module", [compiler])).toBe("name");
  });

  it("says what to install if the project has neither", () => {
    expect(generate({ "main.ts": standard }).stderr).toMatch(/main\.ts: .* install esbuild or typescript/);
  });

  it("still loads legacy decorators", () => {
    const main = `const two = (_target: unknown, _key: string, descriptor: any) => { descriptor.value = () => 2; };
      class Pet { @two legs() {} } export const value = new Pet().legs();`;
    expect(loadedValue({ "main.ts": main }, "module", ["esbuild"])).toBe(2);
  });

  it("lets no compiler pass over a syntax error", () => {
    const { stderr } = generate({ "main.ts": "\nexport const value = (1;" }, "module", ["esbuild", "typescript"]);
    expect(stderr).toContain("main.ts:2: ");
  });
});

describe("names the module that never finishes loading", () => {
  const appWith = (stuck) => ({ "main.ts": 'import "./fine"; import "./db";', "fine.ts": "", "db.ts": stuck });

  it("and ends, if nothing is left to wait for", () => {
    const { status, stderr } = generate(appWith('import "express"; await new Promise(() => {});'));
    expect([status, stderr]).toEqual([2, "zod-apispec: db.ts: it waits for a promise that never settles.\n"]);
  });

  it.each([
    ["a live handle", "await new Promise(() => setInterval(() => {}, 1000));"],
    // The loop throws once the command is gone.
    ["a busy loop", "const parent = process.ppid; while (process.kill(parent, 0));"],
  ])("behind %s", async (_, stuck) => {
    const { folder } = makeProject(appWith(stuck));
    const command = spawn(process.execPath, [join(ROOT, "dist/cli/main.js"), "generate", "main.ts"], { cwd: folder });
    onTestFinished(() => command.kill());
    expect(String(await once(command.stderr, "data"))).toContain("db.ts is still loading");
  });
});

describe("import.meta.glob", () => {
  it("imports each match, through aliases and a cycle", () => {
    const files = {
      "tsconfig.json": tsconfig({ paths: { "@/*": ["./*"] } }),
      "app/(shop)/pets/[id]/route.ts": 'export const GET = () => "pet";',
      "app/docs/[[...file]]/route.ts": 'import { title } from "@/main"; export const GET = () => title;',
      "app/old/route.ts": 'throw new Error("Left out");',
      "main.ts": `const modules = import.meta.glob<any>(["./app/**/route.ts", "!./app/old/**"], { eager: true });
        export const title = "docs";
        export const value = Object.entries(modules).map(([key, { GET }]) => [key, GET()]);`,
    };
    expect(loadedValue(files)).toEqual([
      ["./app/(shop)/pets/[id]/route.ts", "pet"],
      ["./app/docs/[[...file]]/route.ts", "docs"],
    ]);
  });

  it.each([
    ['"../app/**/route.ts"', ["../app/%5Fa/route.ts", "../app/.well-known/route.ts", "../app/old/route.ts"]],
    ['["/**/route.ts", "!/app/old/**"]', ["/app/%5Fa/route.ts", "/app/.well-known/route.ts"]],
  ])("matches %s as Turbopack does", (patterns, keys) => {
    const folders = ["app/.well-known", "app/%5Fa", "app/old", ".next/types"];
    const files = {
      ...Object.fromEntries(folders.map((folder) => [`${folder}/route.ts`, "export const GET = 1;"])),
      "lib/keys.ts": `export const value = Object.keys(import.meta.glob(${patterns}, { eager: true }));`,
      "main.ts": 'export { value } from "./lib/keys";',
    };
    expect(loadedValue(files)).toEqual(keys);
  });

  it("refuses what it cannot do", () => {
    const mixed = generate({ "main.ts": 'export const value = import.meta.glob(["/a/*", "./*"], { eager: true });' });
    expect(mixed.stderr).toContain("Write them all one way");
    const { stderr } = generate({ "main.ts": '\nexport const value = import.meta.glob("./*.ts");' });
    expect(stderr).toMatch(/main\.ts:2: .*eager: true/);
  });
});
