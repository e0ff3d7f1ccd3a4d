#!/usr/bin/env node
import { createRequire } from "node:module";
import { type ParseArgsConfig, parseArgs } from "node:util";
import { APISpecError, messageOf } from "../support/errors.js";
import { EXIT, type Options } from "./command.js";

const HELP = `Usage: zod-apispec <command> [options]

Commands:
  generate <module>            Validate a spec and write its document
    -o, --output <file>        Write to this file instead of stdout
    --format <json|yaml>       The default is json for a .json file, and otherwise yaml
    --check                    Write nothing; exit 1 if the file is out of date
    --strict                   Exit 1 if there is a warning
  validate <file or module>    List each validation error and its location
  serve <file or module>       Show the document in Swagger UI, and reload on changes
    --port <number>            The default is 8080; 0 picks any free port
    --host <address>           The default is 127.0.0.1
    --try-it-out               Let the page call the document's servers

Options:
  --export <name>              The export to use; the default is "default", then "spec"
  --env-file <file>            Load environment variables from this file; may be repeated
  -h, --help                   Show this text
  -v, --version                Show the version

A module is a .ts, .mts, .cts, .js, .mjs or .cjs file that exports an APISpec, or a
function or promise that returns one. A file is a JSON or YAML document.

Exit codes:
  0  Success
  1  The document is invalid, or --check or --strict failed
  2  Wrong usage, or the input could not be read or the output written`;

const text = { type: "string" } as const;
const flag = { type: "boolean" } as const;

const OPTIONS = {
  output: { ...text, short: "o" },
  format: text,
  export: text,
  "env-file": { ...text, multiple: true },
  port: text,
  host: text,
  check: flag,
  strict: flag,
  "try-it-out": flag,
  help: { ...flag, short: "h" },
  version: { ...flag, short: "v" },
} satisfies ParseArgsConfig["options"];

const SHARED_OPTIONS = ["export", "env-file"];

interface Command {
  options: string[];
  /** Imports the command's code on demand, so that `--help` does not have to load the validator. */
  load(): Promise<(input: string, options: Options) => Promise<number>>;
}

const COMMANDS = new Map<string, Command>([
  [
    "generate",
    { options: ["output", "format", "check", "strict"], load: async () => (await import("./generate.js")).generate },
  ],
  ["validate", { options: [], load: async () => (await import("./validate.js")).validate }],
  ["serve", { options: ["port", "host", "try-it-out"], load: async () => (await import("./serve.js")).serve }],
]);

function wrongUsage(problem: string): never {
  throw new APISpecError(`${problem}. See "zod-apispec --help".`);
}

function parse(args: string[]): { values: Options & { help?: boolean; version?: boolean }; positionals: string[] } {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    return wrongUsage(messageOf(error).split(/\.\s/)[0] as string);
  }
}

async function main(args: string[]): Promise<number> {
  const { values, positionals } = parse(args);
  if (values.help || values.version) {
    const { print } = await import("./stdout.js");
    await print(`${values.help ? HELP : createRequire(import.meta.url)("../../package.json").version}\n`);
    return EXIT.ok;
  }
  const [name, input, extra] = positionals;
  const command = COMMANDS.get(name ?? "");
  if (!command)
    wrongUsage(`${name ? `"${name}" is not a command` : "No command is given"}. Use generate, validate or serve`);
  const stray = Object.keys(values).find((option) => ![...SHARED_OPTIONS, ...command.options].includes(option));
  if (stray) wrongUsage(`${name} has no option --${stray}`);
  if (!input) wrongUsage(`${name} needs a ${name === "generate" ? "module" : "file or module"}`);
  if (extra !== undefined) wrongUsage(`${name} takes one input, but "${extra}" is a second`);
  return (await command.load())(input, values);
}

// Set `exitCode` instead of calling `process.exit`, which could cut off output that is still being written to a pipe.
process.exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof APISpecError ? `zod-apispec: ${error.message}` : error);
  return EXIT.cannotRun;
});
