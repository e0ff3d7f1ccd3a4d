import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { ROOT } from "./project.js";

/** Writes files inside the project, where `zod-apispec` means the built package. Returns their paths. */
export function writeScratch(name, files) {
  const folder = join(ROOT, "test/.scratch", name);
  rmSync(folder, { recursive: true, force: true });
  return Object.entries(files).map(([file, text]) => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
    return join(folder, file);
  });
}

/** `npm run test:oldest` installs the oldest frameworks in a folder, and names it in FRAMEWORK_RELEASES. */
function hostWithOldestFrameworks(settings) {
  const folder = process.env.FRAMEWORK_RELEASES;
  if (!folder) return undefined;
  const host = ts.createCompilerHost(settings);
  host.resolveModuleNameLiterals = (literals, importer, _reference, _settings, source) =>
    literals.map((literal) => {
      const isFramework = /^(express|express-serve-static-core|fastify|hono)(\/|$)/.test(literal.text);
      const from = isFramework ? join(folder, "index.ts") : importer;
      const mode = ts.getModeForUsageLocation(source, literal, settings);
      return ts.resolveModuleName(literal.text, from, settings, host, undefined, undefined, mode);
    });
  return host;
}

/** What `tsc --strict` says of these files. */
export function typeErrors(paths) {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "es2022",
    module: "nodenext",
    types: ["node"],
  };
  const settings = ts.convertCompilerOptionsFromJson(options, ROOT).options;
  const program = ts.createProgram(paths, settings, hostWithOldestFrameworks(settings));
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => ROOT, getNewLine: () => "\n" };
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host);
}
