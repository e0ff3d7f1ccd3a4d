import { refTo } from "../../openapi/sections.js";
import type { Kind } from "../../openapi/structure.js";
import { variablesIn } from "../../openapi/templates.js";
import type { Release } from "../../openapi/version.js";
import { Walker } from "../../openapi/walker.js";
import type { Diagnostic, Finding } from "../../support/diagnostics.js";
import { type Dict, extend, isDict } from "../../support/dict.js";
import { type Path, toPointer } from "../../support/pointer.js";
import { hasExamples } from "../../zod/examples/place.js";
import { PARAMETER_GROUP } from "../../zod/findings.js";
import { isOptional } from "../../zod/read/absence.js";
import { isForm, JSON_TYPE } from "../../zod/read/media-types.js";
import { Node } from "../../zod/read/node.js";
import { peek } from "../../zod/read/unwrap.js";
import { NO_FIELDS, type Placeholders } from "./placeholders.js";
import { formMismatch, type HasAdapter, parameterMismatch, responseMismatch } from "./wire.js";

interface RestoreContext {
  readonly app: HasAdapter;
  readonly release: Release;
  readonly placeholders: Placeholders;
  /** Maps the name of each class in Nest's document to its component name in the final document. */
  readonly names: ReadonlyMap<string, string>;
  report(diagnostic: Diagnostic): void;
}

const SCHEMAS = "#/components/schemas/";

/** Copies a part of Nest's document, and replaces each placeholder with the Zod schema that it represents. */
export class Restorer extends Walker {
  readonly #context: RestoreContext;
  readonly #nestPath: string;
  /** The number of placeholders that have been replaced so far. */
  #restored = 0;

  /** `nestPath` is the route's path in Nest's document. Its parameter names may differ from those in `path`. */
  constructor(context: RestoreContext, path: Path, nestPath = "") {
    super(context.release, path, path[0] === "paths" ? "input" : "output");
    this.#context = context;
    this.#nestPath = nestPath;
  }

  override node(kind: Kind, value: unknown): unknown {
    if (kind === "mappingTarget") return this.#renamed(value);
    if (!isDict(value)) return this.data(value);
    if (kind === "schema") return this.#schema(value);
    if (kind === "operation") return this.#operation(value);
    if (kind === "parameter") return this.#parameter(value);
    if (kind === "requestBody") return this.#requestBody(value);
    return kind === "response" ? this.#response(value) : this.fields(kind, value);
  }

  #schema(schema: Dict): unknown {
    const found = this.#context.placeholders.read(schema);
    const keywords = this.fields("schema", found?.added ?? schema);
    if (keywords.$ref !== undefined) keywords.$ref = this.#renamed(keywords.$ref);
    if (!found) return keywords;
    this.#restored++;
    if (this.path[0] === "paths" && this.side === "output") this.#report(() => responseMismatch(found.node));
    if (Object.keys(keywords).length === 0) return found.node;
    return { ...keywords, allOf: [found.node, ...((keywords.allOf ?? []) as unknown[])] };
  }

  #operation(operation: Dict): Dict {
    if (!operation.parameters) return this.fields("operation", operation);
    const given = operation.parameters as Dict[];
    const named = given.filter(({ name }) => name !== NO_FIELDS);
    if (named.length < given.length) this.#report(() => PARAMETER_GROUP);
    const parameters = this.path[0] === "paths" && !this.path.includes("callbacks") ? this.#fitToPath(named) : named;
    return this.fields("operation", extend(operation, { parameters }));
  }

  /**
   * Adds, renames and removes path parameters so that they match the path template, as OpenAPI requires. Nest lists
   * only the path parameters that the handler reads.
   */
  #fitToPath(given: Dict[]): Dict[] {
    const names = variablesIn(String(this.path[1]));
    const renames = new Map(variablesIn(this.#nestPath).map((name, index) => [name as unknown, names[index]]));
    const parameters = given.flatMap((parameter) => {
      if (parameter.in !== "path") return [parameter];
      if (renames.has(parameter.name)) return [{ ...parameter, name: renames.get(parameter.name) }];
      // This parameter belongs to another path of the same handler, so it is dropped. If its Zod schema requires a
      // value, the parameter is kept, so that the render warns about it.
      const found = this.#context.placeholders.read(parameter.schema);
      return found && !peek(() => isOptional(found.node, "input")) ? [parameter] : [];
    });
    const unread = names.filter((name) => !parameters.some((each) => each.in === "path" && each.name === name));
    return [...parameters, ...unread.map((name) => ({ name, in: "path", required: true, schema: { type: "string" } }))];
  }

  #parameter(parameter: Dict): Dict {
    const found = this.#context.placeholders.read(parameter.schema);
    if (!found) return this.fields("parameter", parameter);
    if (this.side === "input" && !found.isPreprocessed)
      this.#report(() => parameterMismatch(found.node, parameter, this.#context.app));
    // Nest sets `required: true` whatever the schema is. So keep a `false`, which came from the user, and otherwise let
    // the schema decide.
    const required = parameter.required && (!peek(() => isOptional(found.node, this.side)) || undefined);
    const { example, ...schema } = parameter.schema as Dict;
    const own = extend(parameter, { required, schema, example });
    return this.fields("parameter", hasExamples(own) ? own : extend(own, found.examples));
  }

  #requestBody(body: Dict): Dict {
    const result = this.fields("requestBody", body);
    for (const [type, media] of Object.entries((body.content ?? {}) as Record<string, Dict>)) {
      const found = this.#context.placeholders.read(media.schema);
      if (!found) continue;
      if (body.required) result.required = undefined;
      if (isForm(type) && this.side === "input") this.#report(() => formMismatch(found.node));
    }
    return result;
  }

  #response(response: Dict): Dict {
    const before = this.#restored;
    const result = this.fields("response", response);
    if (this.#restored === before) return result;
    // Remove Nest's default empty description, so that ZodPlugin uses the schema's description or the status text.
    if (response.description === "") result.description = undefined;
    // Nest assumes JSON for every response. Replace its `content` with a bare `schema`, from which ZodPlugin infers the
    // media type: `z.void()` gets no content, and a file gets its own media type.
    const { [JSON_TYPE]: media, ...otherTypes } = (result.content ?? {}) as Record<string, Dict>;
    const { schema, example, examples, ...otherFields } = media ?? {};
    const isShort = schema instanceof Node && Object.keys({ ...otherTypes, ...otherFields }).length === 0;
    return isShort ? extend(result, { schema, example, examples, content: undefined }) : result;
  }

  #renamed(reference: unknown): unknown {
    const isLocal = typeof reference === "string" && reference.startsWith(SCHEMAS);
    const name = isLocal && this.#context.names.get(reference.slice(SCHEMAS.length));
    return name ? refTo("schema", this.release, name) : reference;
  }

  /**
   * Reports the diagnostic that `find` returns, if any. An error from an unreadable schema is ignored here, because the
   * render throws that error later, with the schema's location.
   */
  #report(find: () => Finding | undefined): void {
    const finding = peek(find);
    if (finding) this.#context.report({ ...finding, pointer: toPointer(this.path) });
  }
}
