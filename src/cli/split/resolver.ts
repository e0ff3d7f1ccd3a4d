// Resolves references across files, and reads the files that they name. Only regular files are opened.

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

/**
 * The keys in `DATA` hold plain data and not schemas, except inside one of the `MAPS`, where any key is a user's name.
 */
const DATA = new Set(["example", "examples", "default", "const", "enum"]);
const MAPS = new Set(["properties", "$defs", "definitions", "schemas", "responses"]);

/** One file of a document. */
export class SourceFile {
  /** The file's absolute path. */
  readonly file: string;
  /** The file's name, as it appears in messages. */
  readonly name: string;
  readonly value: unknown;
  readonly resources: Resources;
  /** The schemas that have an `$id`, keyed by their JSON Pointer in this file. */
  readonly #identified = new Map<string, Resource>();

  constructor(file: string, name: string, value: unknown, release: Release) {
    this.file = file;
    this.name = name;
    this.value = value;
    const root = new LocatedValue(value);
    this.resources = new Resources(root, release, pathToFileURL(file).href);
    if (release >= 3.1) this.#index(root, this.resources.document);
  }

  /** Returns the nearest schema with an `$id` that contains `path`, or the file itself if there is none. */
  resourceAt(path: string[]): Resource {
    for (let length = this.#identified.size > 0 ? path.length : -1; length >= 0; length--) {
      const resource = this.#identified.get(toPointer(path.slice(0, length)));
      if (resource) return resource;
    }
    return this.resources.document;
  }

  // Records every `$id` and anchor. All objects are searched, because the file may be just a fragment of a document,
  // and then there is no way to know which of its objects are schemas.
  #index(place: LocatedValue, outer: Resource): void {
    const resource = isObject(place.value) ? this.resources.enter(place, outer) : outer;
    if (resource !== outer) this.#identified.set(place.pointer, resource);
    for (const inner of [...place.entries(), ...place.items()]) {
      const isData = DATA.has(inner.key) && !MAPS.has(place.key);
      if (typeof inner.value === "object" && !isData) this.#index(inner, resource);
    }
  }
}

export type Resolution = { target: FileLocation } | { problem: string } | { notFollowed: string };

const ABSOLUTE = /^\s*(?:[a-z][a-z\d+.-]*:|[\\/])/i;

/** Converts a local `file:` URI to a path: `file:///a%20b.yaml` gives `/a b.yaml`. Any other URI gives `undefined`. */
function fileOf(uri: string | undefined): string | undefined {
  if (!uri?.startsWith("file:///")) return undefined;
  try {
    // Escape each `%` that is not an escape sequence, since authors often write file names without encoding them.
    return fileURLToPath(uri.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    return undefined;
  }
}

export class Resolver {
  readonly root: SourceFile;
  /** Warnings from reading the referenced files. */
  readonly warnings: Diagnostic[] = [];
  readonly #release: Release;
  readonly #onFile: ((file: string) => void) | undefined;
  /** Maps each path to its parsed file, or to the error message if it could not be read. */
  readonly #files = new Map<string, SourceFile | string>();
  readonly #byUri = new Map<string, FileLocation>();
  /** Counts the size of all referenced files, so that together they stay within the limit for one document. */
  readonly #counter = new Copier();

  constructor(input: string, document: unknown, release: Release, onFile?: (file: string) => void) {
    this.#release = release;
    this.#onFile = onFile;
    // Input from a pipe, such as /dev/stdin, has no folder. Resolve its references against the working directory.
    const name = /^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(input) ? basename(input) : input;
    this.root = this.#add(new SourceFile(resolve(name), name, document, release));
  }

  /** Whether any referenced file was missing or could not be read. */
  get hasUnreadableFile(): boolean {
    return [...this.#files.values()].some((each) => typeof each === "string");
  }

  /**
   * Resolves a reference that is written at `from`, and reads its file if necessary.
   *
   * @example
   * resolve("pet.yaml#/properties/age", from); // { target: { source: petFile, path: ["properties", "age"] } }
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

    // A `$self` or `$id` changes the base URI, but authors usually still mean a path relative to the referring file. So
    // try both locations.
    const beside = resolveUri(address, pathToFileURL(from.source.file).href);
    const [named, near] = ABSOLUTE.test(address) ? [] : [absolute, beside].map(fileOf);
    const candidates = [named, near].filter((file) => file !== undefined);
    for (const file of candidates) this.#onFile?.(file);
    const file = candidates.find((each) => existsSync(each)) ?? named;
    if (file === undefined) {
      if (absolute?.startsWith("file:///")) return { problem: `refers to "${uri}", which is not a valid file name.` };
      return { notFollowed: absolute ? uri.replace(address, () => absolute) : uri };
    }
    const source = this.#files.get(file) ?? this.#load(file);
    if (typeof source === "string") return { problem: `refers to "${uri}". ${source}` };
    if (absolute) this.#byUri.set(absolute, { source, path: [] });
    return this.#inside({ source, path: [] }, fragment, uri);
  }

  #inside({ source, path: start }: FileLocation, fragment: string, uri: string): Resolution {
    const pointer = fragment === "" || fragment === "/" ? [] : localPath(`#${fragment}`);
    // Inside a schema with an `$id`, a pointer is relative to that schema. Many authors mean the file's root, so try
    // both.
    const paths = pointer ? [[...start, ...pointer], pointer] : [source.resourceAt(start).anchors.get(fragment)?.path];
    const found = paths.find((path) => path && valueAt(source.value, path) !== undefined);
    // Accept any pointer into the root file. It may lead through a `$ref` whose file is not bundled yet, so the
    // validator checks it later.
    const path = found ?? (source === this.root ? pointer : undefined);
    if (path) return { target: { source, path } };
    return { problem: `refers to "${uri}", which is not in ${source.name}. Define it, or correct the reference.` };
  }

  #load(file: string): SourceFile | string {
    const name = join(dirname(this.root.name), relative(dirname(this.root.file), file));
    let value: unknown;
    try {
      requireFile(name);
      // Only a regular file is read, because reading a pipe or a device may never end.
      if (!statSync(name).isFile()) throw new APISpecError(`Cannot read ${name}: it is not a regular file.`);
      const text = readText(name);
      const onRounded = (rounded: Diagnostic): unknown =>
        this.warnings.push({ ...rounded, pointer: `${name}#${rounded.pointer}` });
      value = text.trim() ? parseDocument(text, name, onRounded, loadOptionalYaml) : undefined;
      if (value === undefined) throw new APISpecError(`${name} is empty. Add the object that the reference points to.`);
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
