import { addComments } from "zod-apispec/comments";
import { makeProject } from "../support/project.js";
import { makeSpec } from "../support/specs.js";

export const comment = (...lines) => `/**\n * @openapi\n${lines.map((line) => ` * ${line}\n`).join("")} */\n`;

/** A comment of four lines, for one operation. */
export const route = (path, summary = "S") => comment(`${path}: { get: { summary: ${summary} } }`);

export function read(files, patterns = "src/**", spec = makeSpec()) {
  const { folder } = makeProject(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text])),
  );
  const document = addComments(spec, patterns, { cwd: folder }).toDict();
  const warnings = spec.diagnostics().filter(({ severity }) => severity === "warning");
  return {
    document,
    paths: Object.keys(document.paths),
    said: warnings.map(({ code, message }) => `${code} ${message}`),
  };
}
