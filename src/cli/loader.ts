// Loads a user's module with jiti, and makes its imports mean what they mean under tsx.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin, Module } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isModuleNamespaceObject } from "node:util/types";
import { createJiti, type Jiti, type TransformOptions, type TransformResult } from "jiti";
import { compile } from "./compile.js";
import { projectRoot } from "./import-meta.js";

type Import = (specifier: string) => Promise<unknown>;

/** What a compiled file requires to get its `import` function. */
const IMPORTER = "zod-apispec:importer";

/** Next.js supplies these. The real `server-only` throws outside a bundler. */
const MARKERS = { "server-only": {}, "client-only": {} };

const { cache } = createRequire(import.meta.url);

/** Node itself loads JavaScript files and packages, and would find the real one. */
function skipServerOnly(entry: string): void {
  try {
    const file = createRequire(entry).resolve("server-only");
    cache[file] = Object.assign(new Module(file), { loaded: true });
  } catch {
    // It is not installed.
  }
}

function isInEsmPackage(path: string): boolean {
  const manifest = join(projectRoot(dirname(path)), "package.json");
  return existsSync(manifest) && /"type"\s*:\s*"module"/.test(readFileSync(manifest, "utf8"));
}

function isEsm(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && isInEsmPackage(file));
}

/** A live view of a module's exports, which Babel's code takes as it is. */
function namespaceOf(exports: unknown, exportsAreDefault: boolean): unknown {
  return new Proxy(Object(exports), {
    get(target: object, key: string | symbol): unknown {
      if (key === "__esModule") return true;
      // Else `await` would unwrap a module that exports a promise.
      if (key === "then" && exportsAreDefault) return undefined;
      return key === "default" && exportsAreDefault ? exports : Reflect.get(target, key);
    },
  });
}

/** The file that an import means. jiti does not know that `./page.js` may be `./page.tsx`. */
function fileOf(specifier: string, { esmResolve }: Jiti): string | undefined {
  if (specifier in MARKERS || isBuiltin(specifier) || specifier.startsWith("data:")) return undefined;
  const url = esmResolve(specifier, { try: true }) ?? esmResolve(specifier.replace(/\.js$/, ".tsx"), { try: true });
  const file = url?.startsWith("file:") ? fileURLToPath(url) : undefined;
  return file && existsSync(file) ? file : undefined;
}

/** `onLoading` is told the innermost module that has not finished loading, whenever that changes. */
export async function importModule(entry: string, onLoading: (file: string | undefined) => void): Promise<unknown> {
  const loading: string[] = [];
  const compiled = new Set<string>();
  let hasStandardDecorators = false;

  async function track(file: string, jiti: Jiti): Promise<unknown> {
    loading.push(file);
    onLoading(file);
    try {
      return await jiti.import(file);
    } finally {
      loading.splice(loading.lastIndexOf(file), 1);
      onLoading(loading.at(-1));
    }
  }

  // jiti gives a CommonJS module as Node's namespace the first time, and as its bare exports after that.
  function importerFor(importer: string, jiti: Jiti): Import {
    const followsNode = isEsm(importer);
    return async (specifier) => {
      const file = fileOf(specifier, jiti);
      const loaded = await (file ? track(file, jiti) : jiti.import(specifier));
      const exports = file && cache[file] ? cache[file].exports : loaded;
      // Node takes no notice of `__esModule`. tsc's output does.
      const mayUnwrap = compiled.has(file as string) || (!followsNode && "default" in Object(exports));
      const wasEsm = mayUnwrap && exports?.__esModule;
      return namespaceOf(exports, !wasEsm && !isModuleNamespaceObject(exports));
    };
  }

  function load(forceLegacyDecorators: boolean): Promise<unknown> {
    const transform = (options: TransformOptions): TransformResult => {
      const result = compile(options, forceLegacyDecorators);
      if (result.hasStandardDecorators) hasStandardDecorators = true;
      compiled.add(options.filename as string);
      // Babel's code imports through `jitiImport`. All stays on its line, for the sake of stack traces.
      const body = `${options.async ? "async " : ""}(jitiImport) => { ${result.code.replace(/^#!/, "//")}\n}`;
      return { ...result, code: `return (${body})(require("${IMPORTER}")(__filename, require));` };
    };
    const jiti = createJiti(entry, {
      transform,
      extensions: [".js", ".mjs", ".cjs", ".ts", ".tsx", ".mts", ".cts", ".jsx"],
      virtualModules: { ...MARKERS, [IMPORTER]: importerFor },
      tsconfigPaths: true,
      interopDefault: false,
      fsCache: false,
    });
    return track(entry, jiti);
  }

  skipServerOnly(entry);
  try {
    return await load(false);
  } catch (error) {
    if (!hasStandardDecorators) throw error;
    // `experimentalDecorators` may stand in another file than the nearest tsconfig.json.
    for (const file of compiled) delete cache[file];
    return load(true).catch(() => Promise.reject(error));
  }
}
