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
  const program = ts.createProgram(paths, ts.convertCompilerOptionsFromJson(options, ROOT).options);
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => ROOT, getNewLine: () => "\n" };
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host);
}
