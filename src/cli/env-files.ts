// The whole module is imported, since a named import of `parseEnv` would stop every command on an older Node.
import util from "node:util";
import { APISpecError } from "../support/errors.js";
import { readText } from "./files.js";

/** The environment for a user's module. As in Node, a later file wins, and a variable that is set wins over all. */
export function environmentWith(files: readonly string[]): NodeJS.ProcessEnv {
  if (files.length > 0 && !util.parseEnv) {
    throw new APISpecError(`--env-file needs Node 20.12, 21.7 or later, and this is ${process.version}. Update Node.`);
  }
  return Object.assign({}, ...files.map((file) => util.parseEnv(readText(file))), process.env);
}
