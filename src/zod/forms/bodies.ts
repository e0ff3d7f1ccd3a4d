import { reasonPhrase } from "../../openapi/status.js";
import { type Dict, extend, isDict, mapValues, merge } from "../../support/dict.js";
import { isOptional } from "../read/absence.js";
import { ANY_BYTES, holdsFile } from "../read/files.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";
import { isAnything, listedValues, unwrap } from "../read/unwrap.js";
import { expandHeaders } from "./parameters.js";
import { peek, type Scope } from "./scope.js";

export const JSON_TYPE = "application/json";
export const MULTIPART = "multipart/form-data";

export function expandMediaType(media: unknown, scope: Scope): unknown {
  const node = scope.direct(media);
  return node ? { schema: node } : media;
}

/** The media types that a bare schema stands for. `z.void()` stands for none. */
export function mediaTypesOf(schema: unknown, isRequest: boolean, scope: Scope): string[] {
  const node = scope.node(schema);
  const find = (root: Node): string[] => {
    const inner = unwrap(root, isRequest ? "input" : "output");
    if ((inner.kind === "void" || inner.kind === "undefined") && !listedValues(root)?.length) return [];
    if (scope.isFile(inner)) return inner.checks.findLast(({ _zod }) => _zod.def.mime)?._zod.def.mime ?? [ANY_BYTES];
    return [isRequest && holdsFile(inner, scope.isFile) ? MULTIPART : JSON_TYPE];
  };
  return (node && peek(() => find(node))) ?? [JSON_TYPE];
}

/** A body's `content`, with its short `schema` moved in. */
function contentOf(schema: unknown, content: unknown, isRequest: boolean, scope: Scope): unknown {
  const written = isDict(content) ? mapValues(content, (media) => expandMediaType(media, scope)) : content;
  const types = schema === undefined ? [] : mediaTypesOf(schema, isRequest, scope);
  if (types.length === 0) return written;
  if (isDict(schema) && Object.values(schema).every((field) => scope.direct(field))) {
    const isShape = Object.keys(schema).some((key) => !/^(?:items|not|additionalProperties)$/.test(key));
    if (isShape) scope.fail('its "schema" is a set of Zod fields. Wrap them in z.object().');
  }
  const short: Dict = {};
  for (const type of types) short[type] = { schema: scope.direct(schema) ?? schema };
  return written === undefined ? short : merge(short, written);
}

export function expandRequestBody(given: unknown, scope: Scope): unknown {
  const body = scope.direct(given) ? { schema: given } : given;
  if (!isDict(body) || body.$ref !== undefined || scope.waitsFor(body.schema)) return body;
  if (body.required !== undefined && isLong(body, scope)) return body;
  const content = contentOf(body.schema, body.content, true, scope);
  if (content === undefined) return body.schema === undefined ? body : undefined;
  const result = extend(body, { schema: undefined, content });
  if (body.required !== undefined) return result;
  const node = scope.nodeIn(content);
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

/** `key` is the status, or the name of the component. */
export function expandResponse(given: unknown, key: string, scope: Scope): unknown {
  const response: unknown = scope.direct(given) ? { schema: given } : given;
  if (!isDict(response) || response.$ref !== undefined) return response;
  if (response.description !== undefined && isLong(response, scope)) return response;
  const { schema, content, headers } = response;
  const result: Dict = { description: undefined, ...response };
  if (headers !== undefined) result.headers = expandHeaders(headers, scope);
  // In 2.0, `schema` is the long form.
  const isShort = schema !== undefined && scope.release >= 3 && !scope.waitsFor(schema);
  if (isShort || (schema !== undefined && mediaTypesOf(schema, false, scope).length === 0)) result.schema = undefined;
  result.content = contentOf(isShort ? schema : undefined, content, false, scope);
  if (result.description === undefined && !scope.waitsFor(schema) && (isShort || scope.holdsZod(response))) {
    const node = scope.node(schema) ?? scope.nodeIn(result.content);
    result.description = (node && peek(() => metaThrough(node).description)) ?? reasonPhrase(key) ?? key;
  }
  return result;
}
