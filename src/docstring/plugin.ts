import { CALLER, type Caller } from "../core/collect/expander.js";
import { READS_SHORT_FORMS } from "../core/collect/hooks.js";
import { BasePlugin } from "../core/plugin.js";
import type { Operations } from "../openapi/path-types.js";
import { warning } from "../support/diagnostics.js";
import { assign, type Dict, isDict, merge, pick } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { toPointer } from "../support/pointer.js";
import { operationsIn, readDocstring } from "./yaml.js";

const NEAR_MISS = /^(?:GET|PUT|POST|DELETE|OPTIONS|HEAD|PATCH|TRACE|paths|responses|requestBody)$/;

/** The keys of a whole document. Registering them here could clash with the user's own later calls. */
const NOT_OF_A_PATH = /^(?:components|definitions|securityDefinitions|security|tags|webhooks|externalDocs)$/;

/** What `DocstringPlugin` adds to the options of `spec.path`. */
export interface DocstringOptions {
  /** A template string or comment block whose YAML describes the operations. */
  docstring?: string;
  /** A handler with such a text in its `doc` property. */
  func?: { readonly doc?: string } | ((...values: never[]) => unknown);
}

/**
 * Reads a path's operations from the YAML in a docstring. Operations given in the call are merged over them.
 *
 * @example
 * spec.path("/ping", { docstring: "Checks the server.\n---\nget: { responses: { 204: { description: Up } } }" });
 */
export class DocstringPlugin extends BasePlugin<{ path: DocstringOptions }> {
  /** @internal The defaults of an expanded response would otherwise win over the docstring. */
  readonly [READS_SHORT_FORMS] = true;

  // Not `operationHelper`: every path helper runs before any of those, so the order of the plugins cannot matter.
  override pathHelper(
    path: string | undefined,
    operations: Operations,
    parameters: unknown[],
    options: DocstringOptions & Dict,
  ): string | undefined {
    const { docstring, func } = options;
    const origin = path ? `The docstring of ${path}` : "The docstring";
    const text = docstring ?? (func as { doc?: unknown } | undefined)?.doc;
    if (text === undefined && func === undefined) return undefined;
    if (typeof text !== "string") {
      throw new APISpecError(
        `${origin}: pass a string as "docstring", or set a string as the "doc" property of "func". ` +
          "A function's comments cannot be read, since compilers remove them.",
      );
    }
    const yaml = readDocstring(text, origin);
    // A comment for swagger-jsdoc has the path as its key.
    const paths = Object.keys(yaml).filter((key) => key.startsWith("/"));
    const key = paths.find((each) => each === path || (!path && paths.length === 1));
    if (paths.length > 0 && !key) {
      throw new APISpecError(
        `${origin}: it describes ${paths.join(", ")}. Pass that path, or start the YAML with a method.`,
      );
    }
    const item = key && isDict(yaml[key]) ? yaml[key] : yaml;
    const stray = Object.keys(item).find((each) => NEAR_MISS.test(each));
    if (stray)
      throw new APISpecError(`${origin}: "${stray}" is not read there. Start with a method in lower case, as "get:".`);
    // Another path may be read by another call.
    const isUnread = (each: string): boolean => NOT_OF_A_PATH.test(each) || (item !== yaml && !each.startsWith("/"));
    for (const each of Object.keys(yaml).filter(isUnread)) {
      const message =
        `${origin} has "${each}", which is not read there. ` +
        'Give it to the spec itself, or read the comment with addComments from "zod-apispec/comments".';
      const caller = (options as { [CALLER]?: Caller })[CALLER];
      caller?.diagnostics.push({ ...warning("unread-docstring", message), pointer: toPointer(caller.path) });
    }
    assign(
      options,
      pick(item, (each) => ["summary", "description", "servers"].includes(each)),
    );
    const { additionalOperations, parameters: shared = [] } = item;
    const found = { ...operationsIn(item), ...(additionalOperations ? { additionalOperations } : {}) };
    assign(operations as Dict, merge(found, operations) as Dict);
    parameters.unshift(...[shared].flat());
    return key;
  }
}
