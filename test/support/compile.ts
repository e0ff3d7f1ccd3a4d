import { spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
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

const STRICT = { strict: true, skipLibCheck: true, target: "es2022", module: "nodenext", types: ["node"] };

function compileInProcess(paths, options) {
  const settings = ts.convertCompilerOptionsFromJson(options, ROOT).options;
  const program = ts.createProgram(paths, settings, hostWithOldestFrameworks(settings));
  const diagnostics = [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics];
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => ROOT, getNewLine: () => "\n" };
  return ts.formatDiagnostics(diagnostics, host);
}

/** TypeScript 7 is a native program, without the API of earlier releases. */
function compileWithCommand(command, files, compilerOptions) {
  const [config] = writeScratch(randomUUID(), { "tsconfig.json": JSON.stringify({ files, compilerOptions }) });
  const args = [command, "--project", config, "--pretty", "false"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  rmSync(dirname(config), { recursive: true });
  if (status !== 0 && !stdout) throw new Error(`${command} failed: ${stderr}`);
  return stdout;
}

/**
 * What `tsc --strict` says of these files. `options` are further compiler options, as in a tsconfig.json.
 * `npm run test:newest` names another compiler's command in TSC.
 */
export function typeErrors(paths, options = { noEmit: true }) {
  const all = { ...STRICT, ...options };
  return process.env.TSC ? compileWithCommand(process.env.TSC, paths, all) : compileInProcess(paths, all);
}
