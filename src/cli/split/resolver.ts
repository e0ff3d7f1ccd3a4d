// Finds where a reference leads, and reads the files on the way. It opens nothing but regular files.

import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Release } from "../../openapi/version.js";
import { Copier } from "../../support/copier.js";
import type { Diagnostic } from "../../support/diagnostics.js";
import { isObject } from "../../support/dict.js";
import { APISpecError, messageOf } from "../../support/errors.js";
import { localPath, resolveUri, toPointer, valueAt } from "../../support/pointer.js";
import { LocatedValue, type Resource, Resources } from "../../validate/locations.js";
import { loadOptionalYaml } from "../../yaml/load.js";
import { readText, requireFile } from "../files.js";
import { parseDocument } from "../input.js";

export interface FileLocation {
  source: SourceFile;
  path: string[];
}

/** The keys that hold plain data, unless their parent is one of the maps whose keys are the user's. */
const DATA = new Set(["example", "examples", "default", "const", "enum"]);
const MAPS = new Set(["properties", "$defs", "definitions", "schemas", "responses"]);

/** One file of a document. */
export class SourceFile {
  /** Absolute. */
  readonly file: string;
  /** As messages name it. */
  readonly name: string;
  readonly value: unknown;
  readonly resources: Resources;
  /** The schemas with an `$id`, by pointer. */
  readonly #identified = new Map<string, Resource>();

  constructor(file: string, name: string, value: unknown, release: Release) {
    this.file = file;
    this.name = name;
    this.value = value;
    const root = new LocatedValue(value);
    this.resources = new Resources(root, release, pathToFileURL(file).href);
    if (release >= 3.1) this.#index(root, this.resources.document);
  }

  /** The innermost resource around a path. */
  resourceAt(path: string[]): Resource {
    for (let length = this.#identified.size > 0 ? path.length : -1; length >= 0; length--) {
      const resource = this.#identified.get(toPointer(path.slice(0, length)));
      if (resource) return resource;
    }
    return this.resources.document;
  }

  // A file need not be a whole document, so nothing tells which of its objects are schemas.
  #index(place: LocatedValue, outer: Resource): void {
    const resource = isObject(place.value) ? this.resources.enter(place, outer) : outer;
    if (resource !== outer) this.#identified.set(place.pointer, resource);
    for (const inner of [...place.entries(), ...place.items()]) {
      const isData = DATA.has(inner.key) && !MAPS.has(place.key);
      if (typeof inner.value === "object" && !isData) this.#index(inner, resource);
    }
  }
}

export type Resolution = { target: FileLocation } | { fault: string } | { notFollowed: string };

const ABSOLUTE = /^\s*(?:[a-z][a-z\d+.-]*:|[\\/])/i;

/** The file that a URI names, if it is on this machine: `file:///a%20b.yaml` gives `/a b.yaml`. */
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
  readonly root: SourceFile;
  /** What reading the files other than the root has given. */
  readonly warnings: Diagnostic[] = [];
  readonly #release: Release;
  readonly #onFile: ((file: string) => void) | undefined;
  /** Each file, or why it cannot be read. */
  readonly #files = new Map<string, SourceFile | string>();
  readonly #byUri = new Map<string, FileLocation>();
  /** The files together may be no larger than one document. */
  readonly #counter = new Copier();

  constructor(input: string, document: unknown, release: Release, onFile?: (file: string) => void) {
    this.#release = release;
    this.#onFile = onFile;
    // What comes through a pipe has no folder of its own.
    const name = /^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(input) ? basename(input) : input;
    this.root = this.#add(new SourceFile(resolve(name), name, document, release));
  }

  /** Has a file been asked for that is missing or cannot be read? */
  get hasUnreadableFile(): boolean {
    return [...this.#files.values()].some((each) => typeof each === "string");
  }

  /**
   * @example
   * resolve("pet.yaml#/properties/age", from); // { target: { source: the file pet.yaml, path: ["properties", "age"] } }
   * resolve("https://a.example/pet", from); // { notFollowed: "https://a.example/pet" }
   */
  resolve(uri: string, from: FileLocation): Resolution {
    const [address = "", ...rest] = uri.split("#");
    const fragment = rest.join("#");
    const around = from.source.resourceAt(from.path);
    if (!address) return this.#inside({ source: from.source, path: around.place.path }, fragment, uri);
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

  #inside({ source, path: start }: FileLocation, fragment: string, uri: string): Resolution {
    const pointer = fragment === "" || fragment === "/" ? [] : localPath(`#${fragment}`);
    // Inside a schema with an `$id`, people also point from the top of the file.
    const paths = pointer ? [[...start, ...pointer], pointer] : [source.resourceAt(start).anchors.get(fragment)?.path];
    const found = paths.find((path) => path && valueAt(source.value, path) !== undefined);
    // The validator judges a pointer into the root, since that may pass through a part that comes from a file.
    const path = found ?? (source === this.root ? pointer : undefined);
    if (path) return { target: { source, path } };
    return { fault: `refers to "${uri}", which is not in ${source.name}. Define it, or correct the reference.` };
  }

  #load(file: string): SourceFile | string {
    const name = join(dirname(this.root.name), relative(dirname(this.root.file), file));
    let value: unknown;
    try {
      requireFile(name);
      // A pipe or a device may never end.
      if (!statSync(name).isFile()) throw new APISpecError(`Cannot read ${name}: it is not a regular file.`);
      const text = readText(name);
      const onRounded = (rounded: Diagnostic): unknown =>
        this.warnings.push({ ...rounded, pointer: `${name}#${rounded.pointer}` });
      value = text.trim() ? parseDocument(text, name, onRounded, loadOptionalYaml) : undefined;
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
    return this.#add(new SourceFile(file, name, value, this.#release));
  }

  #add(source: SourceFile): SourceFile {
    this.#files.set(source.file, source);
    for (const [uri, { place }] of source.resources.byUri) {
      if (!this.#byUri.has(uri)) this.#byUri.set(uri, { source, path: place.path });
    }
    return source;
  }
}
