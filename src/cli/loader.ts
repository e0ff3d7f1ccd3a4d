// Loads the user's module with jiti, and adjusts its imports to behave as they do under tsx.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin, Module } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isModuleNamespaceObject } from "node:util/types";
import { createJiti, type Jiti, type TransformOptions, type TransformResult } from "jiti";
import { compile } from "./compile.js";
import { projectRoot } from "./import-meta.js";

type Import = (specifier: string) => Promise<unknown>;

/** The name of a virtual module from which each compiled file gets the function that performs its imports. */
const IMPORTER = "zod-apispec:importer";

/** Empty replacements for two packages that Next.js provides. The real `server-only` throws outside a bundler. */
const MARKERS = { "server-only": {}, "client-only": {} };

const { cache } = createRequire(import.meta.url);

/**
 * Puts an empty `server-only` into Node's require cache. Node loads JavaScript files and packages without jiti, so they
 * would otherwise get the real package, which throws.
 */
function skipServerOnly(entry: string): void {
  try {
    const file = createRequire(entry).resolve("server-only");
    cache[file] = Object.assign(new Module(file), { loaded: true });
  } catch {
    // `server-only` is not installed, so there is nothing to replace.
  }
}

function isInEsmPackage(path: string): boolean {
  const manifest = join(projectRoot(dirname(path)), "package.json");
  return existsSync(manifest) && /"type"\s*:\s*"module"/.test(readFileSync(manifest, "utf8"));
}

function isEsm(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && isInEsmPackage(file));
}

/**
 * Wraps a module's exports as an ES module namespace, which Babel's interop code passes through unchanged. It is a
 * proxy, so that an export that is reassigned later stays up to date.
 */
function namespaceOf(exports: unknown, exportsAreDefault: boolean): unknown {
  return new Proxy(Object(exports), {
    get(target: object, key: string | symbol): unknown {
      if (key === "__esModule") return true;
      // Hide `then`. Otherwise, awaiting the import of a CommonJS module that exports a promise would unwrap that
      // promise.
      if (key === "then" && exportsAreDefault) return undefined;
      return key === "default" && exportsAreDefault ? exports : Reflect.get(target, key);
    },
  });
}

/** Resolves an import to a file. It also tries `./page.tsx` for `./page.js`, which jiti does not do. */
function fileOf(specifier: string, { esmResolve }: Jiti): string | undefined {
  if (specifier in MARKERS || isBuiltin(specifier) || specifier.startsWith("data:")) return undefined;
  const url = esmResolve(specifier, { try: true }) ?? esmResolve(specifier.replace(/\.js$/, ".tsx"), { try: true });
  const file = url?.startsWith("file:") ? fileURLToPath(url) : undefined;
  return file && existsSync(file) ? file : undefined;
}

/** Imports the user's module. `onLoading` is called with the file that is currently loading, each time that changes. */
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

  // Makes the import function for one file, and normalizes what it returns. jiti returns a CommonJS module as a
  // namespace object on the first import, but as its plain `exports` on later imports.
  function importerFor(importer: string, jiti: Jiti): Import {
    const followsNode = isEsm(importer);
    return async (specifier) => {
      const file = fileOf(specifier, jiti);
      const loaded = await (file ? track(file, jiti) : jiti.import(specifier));
      const exports = file && cache[file] ? cache[file].exports : loaded;
      // Node ignores `__esModule` when an ES module imports CommonJS. Code that tsc compiled to CommonJS respects the
      // flag.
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
      // The compiled code imports by calling `jitiImport`, so wrap it in a function that supplies our own. The wrapper
      // adds no line before the code, which keeps the line numbers in stack traces correct.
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
    // Retry with legacy decorators: `experimentalDecorators` may be set in a file other than the nearest tsconfig.json.
    for (const file of compiled) delete cache[file];
    return load(true).catch(() => Promise.reject(error));
  }
}
