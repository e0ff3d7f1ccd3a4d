import { reasonPhrase } from "../../openapi/status.js";
import { type Dict, isDict, mapValues, merge } from "../../support/dict.js";
import { ANY_BYTES } from "../convert/kinds.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";
import { holdsFile, isFile, isOptional, unwrap } from "../read/questions.js";
import { expandHeaders } from "./parameters.js";
import type { Scope } from "./scope.js";

export const JSON_TYPE = "application/json";
export const MULTIPART = "multipart/form-data";

export function expandMediaType(media: unknown, scope: Scope): unknown {
  const node = scope.node(media);
  return node ? { schema: node } : media;
}

/** The media types that a bare schema stands for. `z.void()` stands for none. */
function mediaTypesOf(node: Node | undefined, isRequest: boolean): string[] {
  if (!node) return [JSON_TYPE];
  const inner = unwrap(node, isRequest ? "input" : "output");
  if (inner.kind === "void" || inner.kind === "undefined") return [];
  if (isFile(inner)) return inner.checks.findLast(({ _zod }) => _zod.def.mime)?._zod.def.mime ?? [ANY_BYTES];
  return [isRequest && holdsFile(inner) ? MULTIPART : JSON_TYPE];
}

/** A body's `content`, with its short `schema` moved in. */
function contentOf({ schema, content }: Dict, isRequest: boolean, scope: Scope): unknown {
  const written = isDict(content) ? mapValues(content, (media) => expandMediaType(media, scope)) : content;
  if (schema === undefined) return written;
  const types = peek(() => mediaTypesOf(scope.nodeOrKey(schema), isRequest)) ?? [JSON_TYPE];
  if (types.length === 0) return written;
  const short: Dict = {};
  for (const type of types) short[type] = { schema: scope.node(schema) ?? schema };
  return merge(short, written);
}

/** A getter may name a schema that is only defined later. The render reads it again, and reports what is left. */
function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function nodesIn(content: unknown, scope: Scope): Node[] {
  return Object.values(isDict(content) ? content : {}).flatMap(
    (media) => (isDict(media) && scope.nodeOrKey(media.schema)) || [],
  );
}

export function expandRequestBody(given: unknown, scope: Scope): unknown {
  const body = scope.node(given) ? { schema: given } : given;
  if (!isDict(body) || body.$ref !== undefined) return body;
  const content = contentOf(body, true, scope);
  if (content === undefined) return body.schema === undefined ? body : undefined;
  const result: Dict = { ...body, schema: undefined, content };
  if (body.required !== undefined || (body.schema === undefined && !scope.holdsZod(content))) return result;
  if (
    !nodesIn(content, scope).some((node) =>
      peek(() => isOptional(node, "input", true) && !/^(any|unknown)$/.test(node.kind)),
    )
  ) {
    result.required = true;
  }
  return result;
}

/** Gives the 3.x form. `key` is the status, or the name of the component. */
export function expandResponse(given: unknown, key: string, scope: Scope): unknown {
  const response = scope.node(given) ? { schema: given } : given;
  if (!isDict(response) || response.$ref !== undefined) return response;
  const isShort = response.schema !== undefined && (scope.release >= 3 || scope.holdsZod(response));
  if (!isShort && response.content === undefined && response.headers === undefined) return response;
  const result: Dict = { description: undefined, ...response };
  if (response.headers !== undefined) result.headers = expandHeaders(response.headers, scope);
  if (isShort) result.schema = undefined;
  if (isShort || response.content !== undefined) result.content = contentOf(isShort ? response : result, false, scope);
  if (result.description === undefined && (isShort || scope.holdsZod(response))) {
    const node = scope.nodeOrKey(response.schema) ?? nodesIn(result.content, scope)[0];
    result.description = (node && peek(() => metaThrough(node).description)) ?? reasonPhrase(key) ?? key;
  }
  return result;
}
