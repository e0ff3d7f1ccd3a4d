// The samples in the pages of the manual.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** The fenced blocks whose first line, after the fence, matches `info`. */
export function blocksOf(page, info) {
  const blocks = [...read(page).matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)];
  return blocks.filter((block) => info.test(block[1])).map((block) => block[2]);
}

export const programOf = (page) => blocksOf(page, /^ts$/).join("\n");
