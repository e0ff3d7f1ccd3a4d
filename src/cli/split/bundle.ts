// Puts the parts of a split document into its root, so that a validator and Swagger UI need no other file.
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
  /** Where each part stands in the one document. */
  readonly #paths = new Map<FilePart, string[]>();
  /** Where the values below a pointer of the one document were written. */
  readonly #origins = new Map<string, FileLocation>();
  /** A new component must not take a name that something refers to in vain, or the fault would be hidden. */
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  /** Changes the root's value in place. */
  constructor({ all, links, finder }: FileParts, release: Release) {
    this.#root = all[0] as FilePart;
    this.#release = release;
    this.#taken = new Set([...finder.names, ...links.flatMap((link) => this.#pathInRoot(link) ?? [])]);
    for (const part of all) this.#place(part);
    for (const link of links) this.#rewrite(link);
    // Every reference is a pointer from the top now, which an `$id` would change.
    for (const [object, kind] of finder.seen) {
      if (kind === "schema" && release >= 3.1 && typeof object.$id === "string" && !/#./.test(object.$id))
        delete object.$id;
    }
    // The last first, since a part that is written in place may itself be only a reference.
    for (const part of all.toReversed()) if (part.source !== this.#root.source) this.#insert(part);
  }

  /** The file, and the place in it, that a path of the one document comes from. */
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
    // The fields beside a reference stay those of its own file, and so does the key of a path.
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
    // `Buffer` mends the half of a surrogate pair, which `encodeURI` refuses.
    if (path) return `#${encodeURI(Buffer.from(toPointer(path)).toString()).replaceAll("#", "%23")}`;
    if (outcome && "notFollowed" in outcome) return outcome.notFollowed;
    // What is left must not seem to point into the root.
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
    // If it is no object, the validator says so.
    if (isObject(section)) put(section, path.at(-1) as string, value);
  }
}
