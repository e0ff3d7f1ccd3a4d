// Import the whole module: a named import of `parseEnv` would crash every command on Node versions that lack it.
import util from "node:util";
import { APISpecError } from "../support/errors.js";
import { readText } from "./files.js";

/**
 * Builds the environment in which the user's module runs. As with Node's `--env-file`, a later file overrides an
 * earlier one, and a variable that is already set overrides all files.
 */
export function environmentWith(files: readonly string[]): NodeJS.ProcessEnv {
  if (files.length > 0 && !util.parseEnv) {
    throw new APISpecError(`--env-file needs Node 20.12, 21.7 or later, and this is ${process.version}. Update Node.`);
  }
  return Object.assign({}, ...files.map((file) => util.parseEnv(readText(file))), process.env);
}
