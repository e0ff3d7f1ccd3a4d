import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { cannot } from "./files.js";

/** Writes all of the text to stdout, or throws. A script that redirects it must not take a part for the whole. */
export async function print(text: string): Promise<void> {
  const { stdout } = process;
  const { fd } = stdout;
  try {
    // Node's stream for a file ignores a short write. `writeFileSync` goes on until all is written, or it fails.
    if (!(stdout instanceof Socket)) return writeFileSync(fd, text);
    await new Promise<void>((resolve, reject) => {
      stdout.once("error", reject).write(text, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    throw cannot("write", "all of stdout", error);
  }
}
