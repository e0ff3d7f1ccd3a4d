// Bundles a document that is split over several files into its root document, for the validator and Swagger UI.
import { basename } from "node:path";
import { type ComponentKind, sectionPath } from "../../openapi/sections.js";
import type { Release } from "../../openapi/version.js";
import { assign, type Dict, isObject, put } from "../../support/dict.js";
import { toPointer, valueAt } from "../../support/pointer.js";
import { type FilePart, type FileParts, type FollowedReference, holderOf } from "./parts.js";
import type { FileLocation } from "./resolver.js";

export class Bundle {
  readonly #root: FilePart;
  readonly #release: Release;
  /** The path in the bundled document of each "part": a value that a reference points to, in any of the files. */
  readonly #paths = new Map<FilePart, string[]>();
  /** Maps a pointer in the bundled document to the file and path where that value was written. */
  readonly #origins = new Map<string, FileLocation>();
  /** Names that references already use. Giving one of them to a new component could hide a broken reference. */
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  /** Copies the values that references point to into the root document, which is modified in place. */
  constructor({ all, links, finder }: FileParts, release: Release) {
    this.#root = all[0] as FilePart;
    this.#release = release;
    this.#taken = new Set([...finder.names, ...links.flatMap((link) => this.#pathInRoot(link) ?? [])]);
    for (const part of all) this.#place(part);
    for (const link of links) this.#rewrite(link);
    // Remove the schemas' `$id`s. Every reference now starts at the document's root, and an `$id` would change that
    // base.
    for (const [object, kind] of finder.seen) {
      if (kind === "schema" && release >= 3.1 && typeof object.$id === "string" && !/#./.test(object.$id))
        delete object.$id;
    }
    // Insert the referenced values in reverse order, because one that is inlined may itself be a `$ref`, which a later
    // value replaces.
    for (const part of all.toReversed()) if (part.source !== this.#root.source) this.#insert(part);
  }

  /** Maps a path in the bundled document back to its source file and its path in that file. */
  originOf(path: string[]): FileLocation {
    for (let length = path.length; length >= 0; length--) {
      const origin = this.#origins.get(toPointer(path.slice(0, length)));
      if (origin) return { source: origin.source, path: [...origin.path, ...path.slice(length)] };
    }
    return { source: this.#root.source, path };
  }

  #pathInRoot({ outcome }: FollowedReference): string[] | undefined {
    return outcome && "target" in outcome && outcome.target.source === this.#root.source
      ? outcome.target.path
      : undefined;
  }

  #place(part: FilePart): void {
    const { replaces, source, value } = part;
    if (source === this.#root.source) return void this.#paths.set(part, part.path);
    const path = replaces
      ? [...(this.#paths.get(replaces.from) as string[]), ...replaces.path.slice(0, -1)]
      : this.#newComponent(part);
    this.#paths.set(part, path);
    // Fields next to the `$ref` still originate in the referring file. So does the key of a path item, such as `/pets`.
    const beside = replaces ? Object.keys(holderOf(replaces)).filter((key) => key !== "$ref") : [];
    for (const key of beside) this.#origins.set(toPointer([...path, key]), this.originOf([...path, key]));
    if (part.kind !== "pathItem") this.#origins.set(toPointer(path), part);
    for (const key of part.kind === "pathItem" ? Object.keys(value as Dict) : []) {
      const pointer = toPointer([...path, key]);
      if (key === "$ref" || !this.#origins.has(pointer))
        this.#origins.set(pointer, { source, path: [...part.path, key] });
    }
  }

  #newComponent({ kind, source, path }: FilePart): string[] {
    const section = sectionPath(kind as ComponentKind, this.#release);
    const stem = (path.at(-1) ?? basename(source.file).replace(/\.\w+$/, "")).replace(/[^\w.-]+/g, "_") || kind;
    for (let count = this.#counts.get(kind + stem) ?? 1; ; count++) {
      const name = count > 1 ? `${stem}${count}` : stem;
      const candidate = [...section, name];
      const isUsed = valueAt(this.#root.value, candidate) !== undefined || this.#origins.has(toPointer(candidate));
      if (isUsed || this.#taken.has(name)) continue;
      this.#counts.set(kind + stem, count);
      return candidate;
    }
  }

  #rewrite(link: FollowedReference): void {
    const [holder, key] = [holderOf(link), link.path.at(-1) as string];
    const uri = this.#uriOf(link);
    if (link.to?.replaces === link) delete holder.$ref;
    else if (link.field !== "security") put(holder, key, uri);
    else if (uri !== key) {
      put(holder, uri, holder[key]);
      delete holder[key];
    }
  }

  #uriOf(link: FollowedReference): string {
    const { to, outcome, uri, from } = link;
    const path = to ? this.#paths.get(to) : this.#pathInRoot(link);
    // `encodeURI` throws on a lone surrogate. The round trip through `Buffer` replaces it with U+FFFD.
    if (path) return `#${encodeURI(Buffer.from(toPointer(path)).toString()).replaceAll("#", "%23")}`;
    if (outcome && "notFollowed" in outcome) return outcome.notFollowed;
    // The reference is broken. Prefix a local one with its file's name, so that it cannot match something in the root.
    const isLocal = uri.startsWith("#") && from.source !== this.#root.source;
    return isLocal ? encodeURIComponent(basename(from.source.file)) + uri : uri;
  }

  #insert(part: FilePart): void {
    const { replaces, source, value } = part;
    if (part.kind === "schema" && this.#release >= 3.1 && isObject(value)) {
      const dialect = valueAt(source.value, ["$schema"]) ?? valueAt(source.value, ["jsonSchemaDialect"]);
      if (dialect !== undefined) value.$schema ??= dialect;
    }
    if (replaces) return void assign(holderOf(replaces), { ...(value as Dict), ...holderOf(replaces) });
    const path = this.#paths.get(part) as string[];
    let section: unknown = this.#root.value;
    for (const key of path.slice(0, -1)) {
      if (isObject(section) && section[key] === undefined) section[key] = {};
      section = valueAt(section, [key]);
    }
    // If a section such as `components.schemas` is not an object, the value is not inserted. The validator reports the
    // malformed section.
    if (isObject(section)) put(section, path.at(-1) as string, value);
  }
}
