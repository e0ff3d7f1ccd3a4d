// Writes parameters and headers for OpenAPI 2.0. In that version only a body has a `schema`. Other parameters and
// headers contain a limited set of schema keywords directly, and cannot refer to a schema with `$ref`.

import { FLAT_KEYWORDS } from "../../openapi/keywords.js";
import { type Dict, isDict, isExtension, pick } from "../../support/dict.js";
import { withIntegerSize } from "../convert/codegen.js";
import { isOfType } from "../convert/declared-types.js";
import { Draft } from "../convert/draft.js";
import { firstExample, isValidAsText } from "../examples/place.js";
import { versionLacks } from "../findings.js";
import { respell, type Target } from "./respell.js";

const FLAT_TYPES = new Set<unknown>(["string", "number", "integer", "boolean", "array"]);

/** OpenAPI 2.0 has no `example` field outside a body. Swagger UI reads this extension instead. */
const EXAMPLE = "x-example";

/** Arrays and references that are nested deeper than this are assumed to be recursive, and are not followed. */
const MAX_LEVELS = 8;

const lose = ({ place }: Target, what: string): void => place.report(versionLacks(2, what));

function flatten(draft: Draft, target: Target, level = 0): Dict {
  const json = keywordsOf(draft, target, level);
  const kept = pick(json, (key) => FLAT_KEYWORDS.has(key) || (isExtension(key) && key !== "x-nullable"));
  if (json.example !== undefined && json.example !== null) kept[EXAMPLE] ??= json.example;
  // A parameter is sent as text, so it can never be null.
  if (Array.isArray(kept.enum)) kept.enum = kept.enum.filter((value) => value !== null);
  if (!FLAT_TYPES.has(json.type) || level > MAX_LEVELS || (kept.enum as unknown[] | undefined)?.length === 0) {
    if (json.type !== undefined || json.enum) lose(target, "this type outside a body, so it is shown as a string");
    return { type: "string", ...pick(kept, isExtension) };
  }
  if (json.type === "array") {
    kept.items = flatten(json.items instanceof Draft ? json.items : new Draft({}), target, level + 1);
  }
  if (!fitsFlat(kept.default, kept)) delete kept.default;
  return kept;
}

function fitsFlat(value: unknown, { type, items }: Dict): boolean {
  const fitsItems = !Array.isArray(value) || !isDict(items) || value.every((item) => fitsFlat(item, items));
  return value !== null && isOfType(value, type) && fitsItems;
}

/** Returns a converted schema's keywords, merged with those of its `$ref` target and its `allOf` members. */
function keywordsOf(draft: Draft, target: Target, level: number): Dict {
  const { json, ref, losses = [], overrides } = respell(target.codegen ? withIntegerSize(draft) : draft, target);
  for (const loss of losses) if (!isValidAsText(loss, target.place, 2)) target.place.report(loss);
  if (level > MAX_LEVELS) return { type: "object" };
  if (ref) return keywordsOf(target.follow(draft), target, level + 1);
  const { allOf = [], ...result } = { ...json, ...overrides };
  for (const member of allOf as unknown[]) {
    const keywords = member instanceof Draft ? keywordsOf(member, target, level + 1) : {};
    for (const [key, value] of Object.entries(keywords)) {
      const own = (result as Dict)[key];
      if (own === undefined) (result as Dict)[key] = value;
      else if (own !== value && key !== "default" && FLAT_KEYWORDS.has(key)) {
        lose(target, `a second "${key}" outside a body`);
      }
    }
  }
  return result;
}

const COLLECTION_FORMATS: Record<string, string | undefined> = { spaceDelimited: "ssv", pipeDelimited: "pipes" };
const SWAGGER_FIELDS = new Set(["name", "in", "description", "required", "allowEmptyValue", "collectionFormat"]);

/** Returns a parameter or a header in the form of OpenAPI 2.0, with its schema's keywords among its own fields. */
export function flatParameter(fields: Dict, target: Target): Dict {
  if (fields.in === "body") return fields;
  const isHeader = fields.in === undefined;
  const [type = "", media] = Object.entries(fields.content ?? {})[0] ?? [];
  const schema = (isDict(media) ? media : fields).schema;
  const isEncoded = media !== undefined && type !== "text/plain";
  if (isEncoded) lose(target, `a value in ${type} outside a body, so it is shown as a string`);
  const flat = isEncoded || !(schema instanceof Draft) ? ({ type: "string" } as Dict) : flatten(schema, target);
  if (/^(?:label|matrix)$/.test(String(fields.style))) lose(target, `the style "${fields.style}"`);
  if (flat.format === "binary" && (flat.minLength ?? flat.maxLength)) lose(target, "the size of a file");
  const allowed = (key: string): boolean =>
    (SWAGGER_FIELDS.has(key) && !(isHeader && key === "required")) || FLAT_KEYWORDS.has(key) || isExtension(key);
  const own = pick(fields, (key) => allowed(key) && fields[key] !== undefined);
  const example = firstExample(isDict(media) ? media : fields, target);
  if (example !== undefined) flat[EXAMPLE] = example;
  const { format, ...rest } = flat;
  if (fields.in === "formData" && format === "binary")
    return { ...own, type: "file", ...pick(rest, isExtension), ...own };
  const result = { ...own, ...flat, ...own };
  if (result.type === "array") result.collectionFormat ??= collectionFormatOf(fields);
  return result;
}

export function collectionFormatOf({ in: location, style, explode }: Dict): string {
  const delimited = COLLECTION_FORMATS[String(style)];
  return (location === "query" || location === "formData") && (explode ?? !delimited) ? "multi" : (delimited ?? "csv");
}
