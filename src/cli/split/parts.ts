// Follows references from the root file, and takes a copy of each part of another file that they reach.
import { COMPONENT_NAME, type ComponentKind, hasSection, isMappedName, sectionPath } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { Walker } from "../../openapi/walker.js";
import { Copier } from "../../support/copier.js";
import { type Dict, isObject } from "../../support/dict.js";
import { toPointer, valueAt } from "../../support/pointer.js";
import type { FileLocation, Resolution, Resolver, SourceFile } from "./resolver.js";

interface FoundReference {
  /** What it must lead to. */
  kind: Kind;
  uri: string;
  /** The field that holds it. A 3.2 security requirement has it as its key. */
  field: "$ref" | "operationRef" | "mapping" | "security";
  /** The way to that field, from the start of the search. */
  path: string[];
}

/** Finds the references in a part of a document. A `$ref` key in an example, or in any other plain data, is none. */
class ReferenceFinder extends Walker {
  /** The objects of every search so far, with their kinds. None is searched twice. */
  readonly seen = new Map<Dict, Kind>();
  /** The components that are called by name, in a discriminator or a security requirement. */
  readonly names = new Set<string>();
  #found: FoundReference[] = [];

  search(kind: Kind, value: unknown): FoundReference[] {
    this.#found = [];
    this.node(kind, value);
    return this.#found;
  }

  override node(kind: Kind, value: unknown): unknown {
    if (kind === "mappingTarget" && typeof value === "string") {
      if (isMappedName(value)) this.names.add(value);
      this.#add("schema", value, "mapping", []);
    }
    if (!isObject(value) || this.seen.has(value)) return null;
    this.seen.set(value, kind);
    if (kind !== "document") this.#add(kind, value.$ref, "$ref", ["$ref"]);
    if (kind === "link") this.#add("operation", value.operationRef, "operationRef", ["operationRef"]);
    if ((kind === "operation" || kind === "document") && Array.isArray(value.security)) this.#security(value.security);
    this.fields(kind, value);
    return null;
  }

  #security(requirements: unknown[]): void {
    for (const [index, requirement] of requirements.entries()) {
      for (const name of isObject(requirement) ? Object.keys(requirement) : []) {
        if (this.release < 3.2 || isMappedName(name)) this.names.add(name);
        else this.#add("securityScheme", name, "security", ["security", String(index), name]);
      }
    }
  }

  #add(kind: Kind, uri: unknown, field: FoundReference["field"], below: string[]): void {
    if (typeof uri === "string") this.#found.push({ kind, uri, field, path: [...this.path.map(String), ...below] });
  }
}

export interface FilePart extends FileLocation {
  kind: Kind;
  value: unknown;
  /** The reference that it is written in place of. Without one, it is in the root or becomes a component. */
  replaces?: FollowedReference;
}

export interface FollowedReference extends FoundReference {
  from: FilePart;
  outcome?: Resolution;
  /** The part that holds what it leads to, unless that is in the root. */
  to?: FilePart;
}

export function locationOf({ from, path }: FollowedReference): FileLocation {
  return { source: from.source, path: [...from.path, ...path] };
}

/** The object that has the reference. */
export function holderOf({ from, path }: FollowedReference): Dict {
  return valueAt(from.value, path.slice(0, -1)) as Dict;
}

export class FileParts {
  /** A part comes after the one that first refers to it. */
  readonly all: FilePart[] = [];
  readonly links: FollowedReference[] = [];
  readonly finder: ReferenceFinder;
  readonly #resolver: Resolver;
  readonly #release: Release;
  readonly #shared = new Map<string, FilePart>();
  /** One for all parts, since they may overlap and must fit in one document. */
  readonly #copier = new Copier();

  constructor(resolver: Resolver, release: Release) {
    this.#resolver = resolver;
    this.#release = release;
    this.finder = new ReferenceFinder(release);
    this.#add({ source: resolver.root, path: [], kind: "document", value: resolver.root.value });
    // A file that is a component's whole definition takes that name, whoever else refers to it.
    this.links.sort((a, b) => Number(this.#isComponent(b)) - Number(this.#isComponent(a)));
    // A URI that is unknown may be the `$id` or `$self` of a file that is read later.
    for (let count = 0; count < this.all.length; ) {
      count = this.all.length;
      for (const link of this.links) if (!link.outcome || !("target" in link.outcome)) this.#follow(link);
    }
  }

  #add(part: FilePart): FilePart {
    this.all.push(part);
    const references = this.finder.search(part.kind, part.value).filter((each) => !this.#isName(each));
    for (const reference of references) {
      const uri = this.#uriOf(reference, part);
      if (uri !== undefined) this.links.push({ ...reference, uri, from: part });
    }
    return part;
  }

  /** A mapping may call a schema by a name that only its own file has. */
  #uriOf({ field, uri }: FoundReference, { source }: FilePart): string | undefined {
    if (field !== "mapping" || !isMappedName(uri)) return uri;
    const path = [...sectionPath("schema", this.#release), uri];
    return valueAt(source.value, path) === undefined ? undefined : `#${toPointer(path)}`;
  }

  /** `pet.json` looks like a file, and may be the name of a component. */
  #isName({ field, kind, uri }: FoundReference): boolean {
    if (field !== "mapping" && field !== "security") return false;
    const section = sectionPath(kind as ComponentKind, this.#release);
    return valueAt(this.#resolver.root.value, [...section, uri]) !== undefined;
  }

  #follow(link: FollowedReference): void {
    link.outcome = this.#resolver.resolve(link.uri, locationOf(link));
    if (!("target" in link.outcome) || link.field === "operationRef") return;
    const { source, path } = link.outcome.target;
    const { kind } = link;
    const value = valueAt(source.value, path);
    if (source === this.#resolver.root) {
      // It may stand where the search did not go, as under an `x-` key.
      if (isObject(value) && !this.finder.seen.has(value)) this.#add({ source, path, kind, value });
      return;
    }
    // This also keeps the text of a file that is no part of any API out of what is served.
    if (!isObject(value) && !(kind === "schema" && typeof value === "boolean")) {
      link.outcome = { fault: `refers to "${link.uri}", which is not an object. Correct the reference.` };
      return;
    }
    const key = `${kind} ${source.file}#${toPointer(path)}`;
    link.to = this.#enclosing(link, source, path) ?? this.#shared.get(key);
    if (link.to) return;
    const isInPlace = this.#mustBeInPlace(link, value);
    const replaces = isInPlace || (isObject(value) && this.#isAlias(link)) ? link : undefined;
    link.to = this.#add({ source, path, kind, value: this.#copier.data(value), replaces });
    // In place, it gains the fields beside the reference, which are not for its other users.
    if (!replaces || (this.#isAlone(link) && (kind === "pathItem" || !isInPlace))) this.#shared.set(key, link.to);
  }

  /** The same part, if the link is inside it: a cycle of parts that are written in place must end. */
  #enclosing(link: FollowedReference, source: SourceFile, path: string[]): FilePart | undefined {
    for (let part: FilePart | undefined = link.from; part; part = part.replaces?.from) {
      if (part.source === source && part.kind === link.kind && toPointer(part.path) === toPointer(path)) return part;
    }
    return undefined;
  }

  /** A path item is judged with its path, and 2.0 allows `type: file` in no definition. */
  #mustBeInPlace({ kind, field }: FollowedReference, value: unknown): boolean {
    const isFile = this.#release < 3 && kind === "schema" && field === "$ref" && valueAt(value, ["type"]) === "file";
    return isFile || kind === "pathItem" || !hasSection(kind, this.#release);
  }

  /** Is the link all that a component says? 2.0 lets only a definition be a reference. */
  #isAlias(link: FollowedReference): boolean {
    const { from, path, kind } = link;
    const isWholePart = path.length === 1 && from.source !== this.#resolver.root;
    const isKept = this.#release < 3 && kind !== "schema";
    return isWholePart ? isKept : this.#isComponent(link) && !isKept;
  }

  #isComponent(link: FollowedReference): boolean {
    const { from, path, kind } = link;
    const name = path.at(-2) ?? "";
    if (from.kind !== "document" || !hasSection(kind, this.#release) || !COMPONENT_NAME.test(name)) return false;
    return toPointer(path) === toPointer([...sectionPath(kind, this.#release), name, "$ref"]) && this.#isAlone(link);
  }

  #isAlone(link: FollowedReference): boolean {
    return Object.keys(holderOf(link)).length === 1;
  }
}
