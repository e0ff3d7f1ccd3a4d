// Compiles one of the user's files with jiti's Babel, following the settings of the nearest tsconfig.json.
import { createRequire } from "node:module";
import { dirname, relative } from "node:path";
import type * as Esbuild from "esbuild";
import { getTsconfig, type TsConfigJson } from "get-tsconfig";
import { createJiti, type JSXOptions, type TransformOptions, type TransformResult } from "jiti";
import type TypeScript from "typescript";
import { type Babel, classes } from "./classes.js";
import { importMeta } from "./import-meta.js";
import { metadata } from "./metadata.js";

type Settings = TsConfigJson.CompilerOptions;

const babel = createJiti(import.meta.url, { fsCache: false }).options.transform as (
  options: TransformOptions,
) => TransformResult;

const tsconfigCache = new Map<string, string>();

/**
 * Fallback compilers for syntax that jiti cannot handle, mainly standard decorators. They are loaded from the user's
 * project, because depending on either would triple this package's install size.
 */
const COMPILERS = {
  esbuild({ transformSync }: typeof Esbuild, source: string, file: string, experimentalDecorators: boolean): string {
    const loader = file.endsWith("x") ? "tsx" : "ts";
    const tsconfigRaw = { compilerOptions: { experimentalDecorators } };
    return transformSync(source, { loader, tsconfigRaw, target: "node20", jsx: "preserve", keepNames: true }).code;
  },
  typescript(ts: typeof TypeScript, source: string, fileName: string, experimentalDecorators: boolean): string {
    const compilerOptions = {
      experimentalDecorators,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      jsx: ts.JsxEmit.Preserve,
    };
    const result = ts.transpileModule(source, { fileName, compilerOptions, reportDiagnostics: true });
    return result.diagnostics?.length ? source : result.outputText;
  },
};

function precompile(source: string, file: string, hasLegacyDecorators: boolean): string | undefined {
  for (const [name, compiler] of Object.entries(COMPILERS)) {
    try {
      return compiler(createRequire(file)(name), source, file, hasLegacyDecorators);
    } catch {
      // The compiler is not installed, or the file has a syntax error. Babel reports a syntax error later.
    }
  }
  return undefined;
}

function jsxOf({ jsx, jsxImportSource, jsxFactory, jsxFragmentFactory }: Settings): JSXOptions {
  return jsx?.startsWith("react-jsx")
    ? { runtime: "automatic", importSource: jsxImportSource, throwIfNamespace: false }
    : { runtime: "classic", pragma: jsxFactory, pragmaFrag: jsxFragmentFactory, throwIfNamespace: false };
}

export interface Compiled extends TransformResult {
  hasStandardDecorators?: boolean;
}

export function compile(options: TransformOptions, forceLegacyDecorators: boolean): Compiled {
  const file = options.filename as string;
  const settings = getTsconfig(dirname(file), "tsconfig.json", tsconfigCache)?.config.compilerOptions ?? {};
  const isOldTarget = /^es(?:\d|201\d|202[01])$/i.test(settings.target ?? "");
  const assignsFields = options.ts && !(settings.useDefineForClassFields ?? !isOldTarget);
  let hasDecorators = false;
  const noteDecorator = (): void => {
    hasDecorators = true;
  };
  const findDecorators = { pre: ({ path }: Babel): void => path.traverse({ Decorator: noteDecorator }) };
  const run = (source: string): TransformResult =>
    babel({
      ...options,
      source,
      jsx: file.endsWith("x") && jsxOf(settings),
      // Turn on `interopDefault` for Babel only. jiti's own interop would freeze each export at the first value that is
      // read.
      interopDefault: true,
      babel: { plugins: [findDecorators, [importMeta, { file }], metadata, [classes, { assignsFields }]] },
    });

  const result = run(options.source);
  const isLegacy = settings.experimentalDecorators || forceLegacyDecorators;
  const hasStandardDecorators = hasDecorators && !isLegacy;
  // Use a fallback compiler after an error too: Babel rejects some valid TypeScript, such as `accessor`, or
  // `export let` in a namespace.
  if (!hasStandardDecorators && !result.error) return result;
  const precompiled = precompile(options.source, file, isLegacy);
  if (precompiled !== undefined) return { ...run(precompiled), hasStandardDecorators };
  if (hasStandardDecorators) {
    const advice = "To use standard decorators, install esbuild or typescript 5";
    console.error(`zod-apispec: ${relative(".", file)}: its decorators are compiled as legacy decorators. ${advice}.`);
  }
  return result;
}
