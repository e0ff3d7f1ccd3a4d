import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { ROOT } from "../support/project.js";

const SOURCE = join(ROOT, "src");

/** A folder may import only from lower layers. */
const LAYERS = [
  ["support"],
  ["openapi", "yaml"],
  ["core"],
  ["zod", "docstring", "helpers", "validate"],
  ["http", "comments"],
  ["discovery", "docs-page"],
  ["adapter.ts"],
  ["adapters", "cli", "index.ts"],
];

const sourcesIn = (folder) =>
  readdirSync(join(SOURCE, folder), { recursive: true }).filter((name) => name.endsWith(".ts"));

it.each(sourcesIn("."))("%s imports only from its own folder and from lower layers", (file) => {
  const topOf = (path) => path.split(/[\\/]/)[0];
  const layerOf = (path) => LAYERS.findIndex((layer) => layer.includes(topOf(path)));
  expect(layerOf(file)).not.toBe(-1);
  const targets = [...readFileSync(join(SOURCE, file), "utf8").matchAll(/from "(\.[^"]+)"/g)].map(([, path]) =>
    relative(SOURCE, join(SOURCE, dirname(file), path)),
  );
  expect(targets.filter((target) => topOf(target) !== topOf(file) && layerOf(target) >= layerOf(file))).toEqual([]);
});

it("has no circular imports, except between APISpec and the plugin type", () => {
  const files = sourcesIn(".");
  const importsOf = (file) =>
    [...readFileSync(join(SOURCE, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)].map(([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
  const graph = new Map(files.map((file) => [file, importsOf(file)]));
  const inCircle = files.filter((file) => {
    const reached = new Set(graph.get(file));
    for (const each of reached) for (const next of graph.get(each) ?? []) reached.add(next);
    return reached.has(file);
  });
  expect(inCircle.sort()).toEqual([join("core", "plugin.ts"), join("core", "spec.ts")]);
});

it.each(sourcesIn("zod/read"))("zod/read/%s imports neither the core nor the converter", (file) => {
  expect(readFileSync(join(SOURCE, "zod/read", file), "utf8")).not.toMatch(
    /from "[./]+(?:core|convert|forms|older|write)\//,
  );
});

/** Each import of a source file from another, with the names that it takes. */
const importsIn = (file) =>
  [...readFileSync(join(SOURCE, file), "utf8").matchAll(/(?:\{([^{}]*)\}|\S+) from "(\.[^"]+)\.js"/g)].map(
    ([, names = "*", path]) => ({
      names: names.replaceAll("type ", "").match(/[\w*]+/g),
      target: join(dirname(file), `${path}.ts`).replaceAll("\\", "/"),
    }),
  );

it("validates requests without importing the core, YAML or the converter, even indirectly", () => {
  const reached = new Set(sourcesIn("http").map((name) => `http/${name}`));
  for (const file of reached) for (const { target } of importsIn(file)) reached.add(target);
  const allowed = /^(?:http\/|openapi\/|support\/|zod\/read\/|zod\/options\.ts)/;
  expect([...reached].filter((file) => !allowed.test(file))).toEqual([]);
});

it.each(
  ["express", "hono", "next"].flatMap((name) =>
    readdirSync(join(SOURCE, "adapters", name)).map((file) => `${name}/${file}`),
  ),
)("the adapter file %s imports only public names", (file) => {
  // From their own files, since an import of the main entry would load all of it.
  const isPublic = (name, target) =>
    importsIn("index.ts").some((each) => each.target === target && each.names.includes(name));
  const others = importsIn(`adapters/${file}`).filter(
    ({ target }) => target !== "adapter.ts" && dirname(target) !== dirname(`adapters/${file}`),
  );
  expect(others.flatMap(({ names, target }) => names.filter((name) => !isPublic(name, target)))).toEqual([]);
});

it("bundles for a browser without a validator, and runs without Node's globals", async () => {
  const contents = `import { z } from "zod"; import { APISpec, ZodPlugin } from "zod-apispec"; import "zod-apispec/helpers";
    const spec = new APISpec({ title: "T", version: "1", openapiVersion: "3.1", plugins: [new ZodPlugin()] });
    spec.path("/a", { operations: { put: { requestBody: z.int().default(1).meta({ id: "A" }) } } });
    done(spec.toYaml());`;
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: ROOT },
    platform: "browser",
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    logLevel: "error",
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes("jiti"))).toEqual([]);
  expect(outputFiles[0].text).not.toContain("spec.openapis.org");
  const printed = [];
  runInNewContext(outputFiles[0].text, { done: (yaml) => printed.push(yaml) });
  expect(printed).toEqual([expect.stringContaining("A:\n      type: integer\n      default: 1")]);
});

it("has one set of classes across its CommonJS entries", async () => {
  const require = createRequire(import.meta.url);
  const { OpenAPIError, APISpec } = require("zod-apispec");
  await expect(require("zod-apispec/validate").validateSpec({ openapi: "3.0.3" })).rejects.toBeInstanceOf(OpenAPIError);
  expect([OpenAPIError.name, APISpec.name]).toEqual(["OpenAPIError", "APISpec"]);
});
