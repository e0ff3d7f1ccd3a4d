import { reasonPhrase } from "../../openapi/status.js";
import { type Dict, extend, isDict, mapValues, merge } from "../../support/dict.js";
import { ANY_BYTES } from "../convert/kinds.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";
import { holdsFile, isAnything, isFile, isOptional, listedValues, unwrap } from "../read/questions.js";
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
  if ((inner.kind === "void" || inner.kind === "undefined") && !listedValues(node)?.length) return [];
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
  return written === undefined ? short : merge(short, written);
}

/** A getter may name a schema that is only defined later. The render reads it again, and reports what is left. */
function peek<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The Zod schema of a body: its short `schema`, or else the first in its content. */
function nodeOf(schema: unknown, content: unknown, scope: Scope): Node | undefined {
  if (schema !== undefined || !isDict(content)) return scope.nodeOrKey(schema);
  for (const media of Object.values(content)) {
    const node = isDict(media) && scope.nodeOrKey(media.schema);
    if (node) return node;
  }
  return undefined;
}

export function expandRequestBody(given: unknown, scope: Scope): unknown {
  const body = scope.node(given) ? { schema: given } : given;
  if (!isDict(body) || body.$ref !== undefined || (body.required !== undefined && isLong(body, scope))) return body;
  const content = contentOf(body, true, scope);
  if (content === undefined) return body.schema === undefined ? body : undefined;
  const result = extend(body, { schema: undefined, content });
  if (body.required !== undefined) return result;
  const node = nodeOf(body.schema, content, scope);
  const isRequired = node
    ? isAnything(node) || !peek(() => isOptional(node, "input", true))
    : body.schema !== undefined || scope.holdsZod(content);
  if (isRequired) result.required = true;
  return result;
}

/** In 3.x, what is left inside such a body is expanded when it is reached. */
function isLong({ schema, headers }: Dict, scope: Scope): boolean {
  return schema === undefined && headers === undefined && scope.release >= 3;
}

/** Gives the 3.x form. `key` is the status, or the name of the component. */
export function expandResponse(given: unknown, key: string, scope: Scope): unknown {
  const response: unknown = scope.node(given) ? { schema: given } : given;
  if (!isDict(response) || response.$ref !== undefined) return response;
  if (response.description !== undefined && isLong(response, scope)) return response;
  const isShort = response.schema !== undefined && (scope.release >= 3 || scope.holdsZod(response));
  const result: Dict = { description: undefined, ...response };
  if (response.headers !== undefined) result.headers = expandHeaders(response.headers, scope);
  if (isShort) result.schema = undefined;
  result.content = contentOf(isShort ? response : { content: response.content }, false, scope);
  if (result.description === undefined && (isShort || scope.holdsZod(response))) {
    const node = nodeOf(response.schema, result.content, scope);
    result.description = (node && peek(() => metaThrough(node).description)) ?? reasonPhrase(key) ?? key;
  }
  return result;
}
