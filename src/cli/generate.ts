import { existsSync } from "node:fs";
import { APISpecError, messageOf } from "../support/errors.js";
import { findIssues } from "../validate/validate-spec.js";
import { dumpYaml } from "../yaml/dump.js";
import { EXIT, listIssues, type Options, plural, printable, printWarnings } from "./command.js";
import { differences } from "./differences.js";
import { readText, writeAtomically } from "./files.js";
import { isModule, loadInput, parseDocument } from "./input.js";
import { print } from "./stdout.js";

const WRITERS = new Map<string, (document: unknown) => string>([
  ["json", (document) => `${JSON.stringify(document, null, 2)}\n`],
  ["yaml", dumpYaml],
]);

const SHOWN_DIFFERENCES = 20;

export async function generate(input: string, options: Options): Promise<number> {
  const output = options.output === "-" ? undefined : options.output;
  const { check, strict, format = /\.json$/i.test(output ?? "") ? "json" : "yaml" } = options;
  const write = WRITERS.get(format);
  if (!write) throw new APISpecError(`--format: "${format}" is unknown. Use json or yaml.`);
  if (check && !output) throw new APISpecError("--check needs the file to compare with. Add -o <file>.");
  if (output !== undefined && (isModule(output) || /(?:^|[\\/])$/.test(output))) {
    throw new APISpecError(`-o: "${output}" is not a valid name for a document. Use one that ends in .yaml or .json.`);
  }
  if (!isModule(input)) {
    throw new APISpecError(
      `${input} is not a module. Give a .ts, .mts, .js, .mjs or .cjs file that exports an APISpec.`,
    );
  }

  const { document, warnings } = await loadInput(input, options);
  printWarnings(warnings);
  const issues = findIssues(document);
  if (issues.length > 0) return fail(listIssues(input, issues));
  if (strict && warnings.length > 0)
    return fail(`${input} has ${plural(warnings.length, "warning")}, which --strict does not allow.`);

  const text = write(document);
  if (!output) await print(text);
  else if (!check) writeAtomically(output, text);
  else {
    const places = stalePlaces(output, document, text);
    if (places.length === 0) return EXIT.ok;
    const shown = places.slice(0, SHOWN_DIFFERENCES).map(printable);
    if (places.length > shown.length) shown.push(`…and ${places.length - shown.length} more`);
    return fail(`${output} is stale. Run the same command without --check to update it.\n  ${shown.join("\n  ")}`);
  }
  return EXIT.ok;
}

function fail(message: string): number {
  console.error(message);
  return EXIT.checkFailed;
}

function stalePlaces(file: string, document: unknown, text: string): string[] {
  if (!existsSync(file)) return ["the file does not exist"];
  // Raise the size limit for reading, because a generated file may be larger than the limit for input files.
  const stored = readText(file, text.length * 4);
  const [storedLines, freshLines] = [stored, text].map((each) => each.trimEnd().split(/\r\n?|\n/)) as [
    string[],
    string[],
  ];
  const line = [...freshLines, undefined].findIndex((each, index) => each !== storedLines[index]);
  if (line < 0) return [];
  try {
    const places = differences(parseDocument(stored, file), document);
    return places.length > 0 ? places : [`line ${line + 1}: the content is the same, but its order or layout is not`];
  } catch (error) {
    return [messageOf(error)];
  }
}
