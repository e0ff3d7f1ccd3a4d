import { Copier } from "../support/copier.js";
import type { Dict } from "../support/dict.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { checkLength, loadYaml } from "./load.js";

/** Reads JSON within the limits of YAML. Unlike `JSON.parse`, it refuses a duplicate key, and names a fault's line. */
export function loadJson(text: string, origin: string): unknown {
  checkLength(text, origin);
  const counter = new KeyCounter();
  try {
    const value = counter.data(JSON.parse(text));
    if (counter.keys === countColons(text)) return value;
    throw new APISpecError("an object has one key twice");
  } catch (error) {
    // The YAML reader is slower, and knows the line of a duplicate key and of most other faults.
    loadYaml(text, origin);
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const problem = messageOf(error).replace(/\s+/g, " ").replace(/\.$/, "");
    throw new APISpecError(`${origin}${line}: ${error instanceof SyntaxError ? "this is not JSON: " : ""}${problem}.`);
  }
}

class KeyCounter extends Copier {
  keys = 0;

  override record(source: Dict): Dict {
    this.keys += Object.keys(source).length;
    return super.record(source);
  }
}

/** Outside its strings, JSON has one colon for each key that is written. */
function countColons(json: string): number {
  let count = 0;
  let isInString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === "\\") index++;
    else if (character === '"') isInString = !isInString;
    else if (character === ":" && !isInString) count++;
  }
  return count;
}
