import { reasonPhrase } from "../../openapi/status.js";
import { type Dict, extend, isDict, mapValues, merge } from "../../support/dict.js";
import { isOptional } from "../read/absence.js";
import { peek } from "../read/failures.js";
import { impliedMediaTypes, JSON_TYPE } from "../read/media-types.js";
import { metaThrough } from "../read/meta.js";
import { isAnything } from "../read/unwrap.js";
import type { FormContext } from "./context.js";
import { expandHeaders } from "./parameters.js";

export function expandMediaType(media: unknown, context: FormContext): unknown {
  const node = context.direct(media);
  return node ? { schema: node } : media;
}

/** The media types that a bare schema stands for. `z.void()` stands for none. */
export function mediaTypesOf(schema: unknown, isRequest: boolean, context: FormContext): string[] {
  const node = context.node(schema);
  const side = isRequest ? "input" : "output";
  return (node && peek(() => impliedMediaTypes(node, side, context.spec.isFile))) ?? [JSON_TYPE];
}

/** A body's `content`, with its short `schema` moved in under each of `types`. */
function contentOf({ schema, content }: Dict, types: readonly string[], context: FormContext): unknown {
  if (types.length === 0) return content;
  if (isDict(schema) && Object.values(schema).every((field) => context.direct(field))) {
    const isShape = Object.keys(schema).some((key) => !/^(?:items|not|additionalProperties)$/.test(key));
    if (isShape) context.fail('its "schema" is a set of Zod fields. Wrap them in z.object().');
  }
  const short = Object.fromEntries(types.map((type) => [type, { schema: context.direct(schema) ?? schema }]));
  return merge(short, isDict(content) ? mapValues(content, (media) => expandMediaType(media, context)) : content);
}

export function expandRequestBody(given: unknown, context: FormContext): unknown {
  const body = context.direct(given) ? { schema: given } : given;
  if (!isDict(body) || body.$ref !== undefined || context.waitsFor(body.schema)) return body;
  const { schema, required } = body;
  if (schema === undefined && (required !== undefined || body.content === undefined)) return body;
  const content = contentOf(body, schema === undefined ? [] : mediaTypesOf(schema, true, context), context);
  if (content === undefined) return undefined;
  const node = context.nodeIn(content);
  const isRequired = node
    ? isAnything(node) || !peek(() => isOptional(node, "input", true))
    : schema !== undefined || context.holdsZod(content);
  return extend(body, { schema: undefined, content, required: required ?? (isRequired || undefined) });
}

/** `inPlaceOfJson` are the media types of a short `schema` that is no file. */
export function expandResponse(given: unknown, context: FormContext, inPlaceOfJson = [JSON_TYPE]): unknown {
  const response = context.direct(given) ? { schema: given } : given;
  if (!isDict(response) || response.$ref !== undefined) return response;
  const { description, schema, headers } = response;
  if (description !== undefined && schema === undefined && headers === undefined) return response;
  const result: Dict = { description, ...response };
  if (headers !== undefined) result.headers = expandHeaders(headers, context);
  if (context.waitsFor(schema)) return result;
  if (schema !== undefined) {
    const types = mediaTypesOf(schema, false, context);
    result.schema = undefined;
    result.content = contentOf(response, types[0] === JSON_TYPE && types.length === 1 ? inPlaceOfJson : types, context);
  }
  if (description === undefined && (schema !== undefined || context.holdsZod(response))) {
    const node = context.node(schema) ?? context.nodeIn(result.content);
    // The status, or the name of the component.
    const key = String(context.place.path.at(-1));
    result.description = (node && peek(() => metaThrough(node).description)) ?? reasonPhrase(key) ?? key;
  }
  return result;
}
