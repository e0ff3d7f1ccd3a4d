import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { APISpecError, messageOf } from "../support/errors.js";
import { MAX_INPUT } from "../support/limits.js";
import { decode } from "../yaml/decode.js";

const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file. Check the path",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  EACCES: "permission is denied",
};

function cannot(action: string, file: string, error: unknown): APISpecError {
  const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
  return new APISpecError(`Cannot ${action} ${file}: ${reason}.`, { cause: error });
}

export function requireFile(file: string): void {
  try {
    if (fs.statSync(file).isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  } catch (error) {
    throw cannot("read", file, error);
  }
}

/** Reads in pieces, since a pipe or device has no size to check first. */
function readAtMost(file: string, limit: number): Buffer {
  const descriptor = fs.openSync(file, "r");
  try {
    const pieces: Buffer[] = [];
    for (let total = 0; total <= limit; ) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const length = fs.readSync(descriptor, piece);
      if (length === 0) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw new Error(`it is larger than the limit of ${Math.floor(limit / 2 ** 20)} MiB. Split the document`);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function readText(file: string, atLeast = 0): string {
  let bytes: Buffer;
  try {
    bytes = readAtMost(file, Math.max(MAX_INPUT, atLeast));
  } catch (error) {
    throw cannot("read", file, error);
  }
  return decode(bytes, file);
}

/** A reader sees the old text or the new, never a part. A link stays a link, and the file keeps its mode. */
export function writeAtomically(file: string, text: string): void {
  let temporary: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      fs.writeFileSync(file, text);
      return;
    }
    const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    const target = existing ? fs.realpathSync(file) : isLink ? resolve(dirname(file), fs.readlinkSync(file)) : file;
    fs.mkdirSync(dirname(target), { recursive: true });
    temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
    fs.writeFileSync(temporary, text);
    if (existing) fs.chmodSync(temporary, existing.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary) fs.rmSync(temporary, { force: true });
    throw cannot("write", file, error);
  }
}
