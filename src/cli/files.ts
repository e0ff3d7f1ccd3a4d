import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { APISpecError, messageOf } from "../support/errors.js";
import { MAX_INPUT } from "../support/limits.js";
import { decode } from "../yaml/load.js";

const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file. Check the path",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a part of its path is not a folder",
  EACCES: "permission is denied",
  ELOOP: "its symbolic links form a loop",
  ENOSPC: "the disk is full",
  EPIPE: "its reader closed the pipe",
};

export function cannot(action: string, file: string, error: unknown): APISpecError {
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

/**
 * Reads a file, and throws if it exceeds `limit` bytes. It reads in chunks, as a pipe or device has no size to check.
 */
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

/**
 * Writes a file by renaming a temporary file over it, so that no reader sees half-written content. Symbolic links, the
 * owner and the mode are preserved. Where replacing the file is not possible, it is overwritten in place.
 */
export function writeAtomically(file: string, text: string): void {
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // A device cannot be replaced. Replacing a file that has hard links would leave the other links with the old
    // content.
    const isReplaceable = !existing || (existing.isFile() && existing.nlink === 1);
    if (!isReplaceable || !replace(resolveLinks(file), text, existing)) fs.writeFileSync(file, text);
  } catch (error) {
    throw cannot("write", file, error);
  }
}

/** Follows symbolic links to the real path of `file`, which need not exist yet. Missing parent folders are created. */
function resolveLinks(file: string): string {
  // Use the native `realpath`: in `link/..`, it follows the link first, as the operating system does.
  const folder = fs.existsSync(dirname(file)) ? fs.realpathSync.native(dirname(file)) : resolveLinks(dirname(file));
  fs.mkdirSync(folder, { recursive: true });
  const path = join(folder, basename(file));
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  const target = fs.readlinkSync(path);
  return resolveLinks(isAbsolute(target) ? target : `${folder}${sep}${target}`);
}

/**
 * Replaces `file` with a new file that holds `text`. Returns false if the current user may not create a file in that
 * folder, or may not give it the existing file's owner.
 */
function replace(file: string, text: string, existing: fs.Stats | undefined): boolean {
  const temporary = join(dirname(file), `.${basename(file)}.${process.pid}.tmp`);
  try {
    fs.writeFileSync(temporary, text, { mode: existing?.mode });
    if (existing) {
      const { uid, gid } = fs.statSync(temporary);
      if (uid !== existing.uid || gid !== existing.gid) fs.chownSync(temporary, existing.uid, existing.gid);
      fs.chmodSync(temporary, existing.mode);
    }
    fs.renameSync(temporary, file);
    return true;
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    if (existing && /^E(?:PERM|ACCES|INVAL|BUSY)$/.test((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
}
