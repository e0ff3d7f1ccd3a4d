// Follows the references from the root file, and copies each value in another file that they point to. Such a value is
// called a "part".
import { COMPONENT_NAME, type ComponentKind, hasSection, isMappedName, sectionPath } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import type { Release } from "../../openapi/version.js";
import { Walker } from "../../openapi/walker.js";
import { Copier } from "../../support/copier.js";
import { type Dict, isObject } from "../../support/dict.js";
import { toPointer, valueAt } from "../../support/pointer.js";
import type { FileLocation, Resolution, Resolver, SourceFile } from "./resolver.js";

interface FoundReference {
  /** The kind of object that the reference must point to. */
  kind: Kind;
  uri: string;
  /** The field that contains the reference. In an OpenAPI 3.2 security requirement, the reference is a key. */
  field: "$ref" | "operationRef" | "mapping" | "security";
  /** The path to that field, relative to the value that was searched. */
  path: string[];
}

/** Finds the references in part of a document. A `$ref` key inside plain data, such as an example, is ignored. */
class ReferenceFinder extends Walker {
  /** Every object visited so far, with its kind. No object is searched twice. */
  readonly seen = new Map<Dict, Kind>();
  /** The component names that discriminator mappings and security requirements use. */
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
  /**
   * The reference that this value replaces, if the value is inlined. Any other value is in the root file already, or
   * becomes a component.
   */
  replaces?: FollowedReference;
}

export interface FollowedReference extends FoundReference {
  from: FilePart;
  outcome?: Resolution;
  /** The copy of the value that the reference points to. It is absent if that value is in the root file. */
  to?: FilePart;
}

export function locationOf({ from, path }: FollowedReference): FileLocation {
  return { source: from.source, path: [...from.path, ...path] };
}

/** Returns the object that contains the reference's field. */
export function holderOf({ from, path }: FollowedReference): Dict {
  return valueAt(from.value, path.slice(0, -1)) as Dict;
}

export class FileParts {
  /**
   * The root document, and the values that references point to in other files or under its `x-` keys. Each is listed
   * after the one that first refers to it.
   */
  readonly all: FilePart[] = [];
  readonly links: FollowedReference[] = [];
  readonly finder: ReferenceFinder;
  readonly #resolver: Resolver;
  readonly #release: Release;
  readonly #shared = new Map<string, FilePart>();
  /**
   * One `Copier` copies all referenced values, so that its size limit applies to their total. Values that overlap count
   * each time.
   */
  readonly #copier = new Copier();

  constructor(resolver: Resolver, release: Release) {
    this.#resolver = resolver;
    this.#release = release;
    this.finder = new ReferenceFinder(release);
    this.#add({ source: resolver.root, path: [], kind: "document", value: resolver.root.value });
    // Follow the references that define components first. With `schemas: { Pet: { $ref: "pet.yaml" } }`, that file then
    // becomes the component `Pet`, even if something else also refers to the file.
    this.links.sort((a, b) => Number(this.#isComponent(b)) - Number(this.#isComponent(a)));
    // Repeat until no new target is found: an unresolved URI may be the `$id` or `$self` of a file that is read later.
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

  /**
   * Returns the URI of a reference. A schema name in a discriminator's mapping is looked up in the mapping's own file,
   * and gives `undefined` if that file has no such schema.
   */
  #uriOf({ field, uri }: FoundReference, { source }: FilePart): string | undefined {
    if (field !== "mapping" || !isMappedName(uri)) return uri;
    const path = [...sectionPath("schema", this.#release), uri];
    return valueAt(source.value, path) === undefined ? undefined : `#${toPointer(path)}`;
  }

  /**
   * Says whether an entry of a discriminator's mapping or of a security requirement names a component of the root file.
   * Such a name may look like a file name, as `pet.json` does.
   */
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
      // Search the target for references too, if `finder` has not visited it. That happens under an `x-` key.
      if (isObject(value) && !this.finder.seen.has(value)) this.#add({ source, path, kind, value });
      return;
    }
    // A target must be an object or a boolean schema. That rule also stops `serve` from exposing an unrelated text
    // file, which YAML would read as a string.
    if (!isObject(value) && !(kind === "schema" && typeof value === "boolean")) {
      link.outcome = { problem: `refers to "${link.uri}", which is not an object. Correct the reference.` };
      return;
    }
    const key = `${kind} ${source.file}#${toPointer(path)}`;
    link.to = this.#enclosing(link, source, path) ?? this.#shared.get(key);
    if (link.to) return;
    const isInlined = this.#mustBeInlined(link, value);
    const replaces = isInlined || (isObject(value) && this.#isAlias(link)) ? link : undefined;
    link.to = this.#add({ source, path, kind, value: this.#copier.data(value), replaces });
    // Let other references to this target reuse the copy. But a copy that replaces a `$ref` takes on the fields next to
    // that `$ref`. It is therefore reused only if there are none, and only if it is a path item or a component.
    if (!replaces || (this.#isAlone(link) && (kind === "pathItem" || !isInlined))) this.#shared.set(key, link.to);
  }

  /**
   * Returns the existing copy of the target, if the reference is itself inside that copy. Reusing the copy stops
   * endless inlining when references form a cycle.
   */
  #enclosing(link: FollowedReference, source: SourceFile, path: string[]): FilePart | undefined {
    for (let part: FilePart | undefined = link.from; part; part = part.replaces?.from) {
      if (part.source === source && part.kind === link.kind && toPointer(part.path) === toPointer(path)) return part;
    }
    return undefined;
  }

  /**
   * Whether the target must be inlined instead of becoming a component. A path item is inlined because it is validated
   * against its path. OpenAPI 2.0 forbids `type: file` in `definitions`, and some kinds have no component section.
   */
  #mustBeInlined({ kind, field }: FollowedReference, value: unknown): boolean {
    const isFile = this.#release < 3 && kind === "schema" && field === "$ref" && valueAt(value, ["type"]) === "file";
    return isFile || kind === "pathItem" || !hasSection(kind, this.#release);
  }

  /**
   * Whether the reference is a component's entire content, and should be replaced by its target. OpenAPI 2.0 allows
   * only a schema component to be a reference. For other kinds, a reference in the root is kept so that it is reported
   * as an error, and a chain of references through other files is collapsed.
   */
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
