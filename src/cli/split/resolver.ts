// Finds where a reference leads, and reads the files on the way. It opens nothing but regular files.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Copier } from "../../support/copier.js";
import { APISpecError, messageOf } from "../../support/errors.js";
import { localPath, resolveUri, valueAt } from "../../support/pointer.js";
import { loadOptionalYaml } from "../../yaml/load.js";
import { readText, requireFile } from "../files.js";
import { parseDocument } from "../input.js";
import { type Place, Source } from "./source.js";

export type Outcome = { target: Place } | { fault: string } | { notFollowed: string };

const ABSOLUTE = /^\s*(?:[a-z][a-z\d+.-]*:|[\\/])/i;

/** The file that a URI names, if it is on this machine. */
function fileOf(uri: string | undefined): string | undefined {
  if (!uri?.startsWith("file:///")) return undefined;
  try {
    // People write a bare `%` in names.
    return fileURLToPath(uri.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    return undefined;
  }
}

export class Resolver {
  readonly root: Source;
  readonly #release: number;
  readonly #onFile: ((file: string) => void) | undefined;
  /** Each file, or why it cannot be read. */
  readonly #files = new Map<string, Source | string>();
  readonly #byUri = new Map<string, Place>();
  /** The files together may be no larger than one document. */
  readonly #counter = new Copier();

  constructor(input: string, document: unknown, release: number, onFile?: (file: string) => void) {
    this.#release = release;
    this.#onFile = onFile;
    // What comes through a pipe has no folder of its own.
    const name = /^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(input) ? basename(input) : input;
    this.root = this.#add(new Source(resolve(name), name, document, release));
  }

  /** Has a file been asked for that is missing or cannot be read? */
  get hasUnreadableFile(): boolean {
    return [...this.#files.values()].some((each) => typeof each === "string");
  }

  resolve(uri: string, from: Place): Outcome {
    const [address = "", ...rest] = uri.split("#");
    const fragment = rest.join("#");
    const around = from.source.resourceAt(from.path);
    if (!address) return this.#inside(around, fragment, uri);
    const absolute = resolveUri(address, around.uri);
    const known = this.#byUri.get(absolute ?? "");
    if (known) return this.#inside(known, fragment, uri);
    if (ABSOLUTE.test(address) && (!absolute || absolute.startsWith("file:"))) return { notFollowed: uri };

    // Under a `$self` or `$id`, a file is still most likely where the reference says, seen from its own file.
    const beside = resolveUri(address, pathToFileURL(from.source.file).href);
    const [named, near] = ABSOLUTE.test(address) ? [] : [absolute, beside].map(fileOf);
    const candidates = [named, near].filter((file) => file !== undefined);
    for (const file of candidates) this.#onFile?.(file);
    const file = candidates.find((each) => existsSync(each)) ?? named;
    if (file === undefined) {
      if (absolute?.startsWith("file:///")) return { fault: `refers to "${uri}", which no file can be named.` };
      return { notFollowed: absolute ? uri.replace(address, () => absolute) : uri };
    }
    const source = this.#files.get(file) ?? this.#load(file);
    if (typeof source === "string") return { fault: `refers to "${uri}". ${source}` };
    if (absolute) this.#byUri.set(absolute, { source, path: [] });
    return this.#inside({ source, path: [] }, fragment, uri);
  }

  #inside({ source, path: start }: Place, fragment: string, uri: string): Outcome {
    const pointer = fragment === "" || fragment === "/" ? [] : localPath(`#${fragment}`);
    // Inside a schema with an `$id`, people also point from the top of the file.
    const paths = pointer ? [[...start, ...pointer], pointer] : [source.anchor(start, fragment)];
    const found = paths.find((path) => path && valueAt(source.value, path) !== undefined);
    // The validator judges a pointer into the root, since that may pass through a part that comes from a file.
    const path = found ?? (source === this.root ? pointer : undefined);
    if (path) return { target: { source, path } };
    return { fault: `refers to "${uri}", which is not in ${source.name}. Define it, or correct the reference.` };
  }

  #load(file: string): Source | string {
    const name = join(dirname(this.root.name), relative(dirname(this.root.file), file));
    let value: unknown;
    try {
      requireFile(name);
      // A pipe or a device may never end.
      if (!statSync(name).isFile()) throw new APISpecError(`Cannot read ${name}: it is not a regular file.`);
      const text = readText(name);
      value = text.trim() ? parseDocument(text, name, loadOptionalYaml) : undefined;
      if (value === undefined) throw new APISpecError(`${name} is empty. Write what is referred to in it.`);
    } catch (error) {
      if (!(error instanceof APISpecError)) throw error;
      this.#files.set(file, error.message);
      return error.message;
    }
    try {
      this.#counter.data(value);
    } catch (error) {
      throw new APISpecError(`${name}, with the files before it, at ${messageOf(error)}`, { cause: error });
    }
    return this.#add(new Source(file, name, value, this.#release));
  }

  #add(source: Source): Source {
    this.#files.set(source.file, source);
    for (const resource of source.resources.values()) {
      if (!this.#byUri.has(resource.uri)) this.#byUri.set(resource.uri, resource);
    }
    return source;
  }
}
