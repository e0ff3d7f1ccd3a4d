import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { cannot } from "./files.js";

/** Writes the whole text to stdout, or throws, so that a script never mistakes truncated output for success. */
export async function print(text: string): Promise<void> {
  const { stdout } = process;
  const { fd } = stdout;
  try {
    // When stdout is a file, Node's stream ignores a partial write. `writeFileSync` writes everything or throws.
    if (!(stdout instanceof Socket)) return writeFileSync(fd, text);
    await new Promise<void>((resolve, reject) => {
      stdout.once("error", reject).write(text, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    throw cannot("write", "all of stdout", error);
  }
}
