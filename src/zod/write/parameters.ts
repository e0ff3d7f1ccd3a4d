import type { RenderPlace } from "../../core/render/converter.js";
import { type Dict, fill, isDict, isExtension, isObject, mapValues, own, pick } from "../../support/dict.js";
import { typesIn } from "../convert/declared-types.js";
import { constrain, type Draft, withoutNull } from "../convert/draft.js";
import { addExamples, namedExamples } from "../examples/place.js";
import { badParam, noStyle } from "../findings.js";
import type { Target } from "../older/respell.js";
import type { GivenSchema, Metadata } from "../options.js";
import { isOptional } from "../read/absence.js";
import { fitter } from "../read/fits.js";
import type { Node } from "../read/node.js";
import { hasNoStyle, styleOf, styleOfTypes } from "../read/style.js";

const AS_JSON = 'send it as JSON with .meta({ param: { content: { "application/json": {} } } })';

/**
 * Returns the fields of a parameter or a header that has a Zod schema. `source` is the object that the user wrote, and
 * its fields take precedence over generated ones.
 */
export function parameterFields(source: Dict, draft: Draft, target: Target): Dict {
  const { place, spec } = target;
  const node = spec.reader.read(source.schema);
  const { name, in: location } = source;
  const { side } = place;
  const types = typesIn(draft, target.follow);
  // A response header whose value is null is not sent, so a nullable header is not required.
  const mayBeNull = side === "output" && (types?.includes("null") || (place.inRoute && fitter(side)(node, null)));
  const required = !(isOptional(node, side) || mayBeNull) || undefined;
  if (location === "body") return fill({ name, in: location, required }, source);

  const meta = target.metaThrough(node);
  const { description = meta.description, deprecated = meta.deprecated } = draft.json;
  const fields: Dict = { name, in: location, description, required, deprecated };
  if (meta.param || meta.header) fill(fields, fieldsFromMeta(meta, source, place));
  for (const read of spec.settings.parameterFunctions) {
    const context = { side, openapiVersion: spec.store.version, meta, generated: fill({}, fields) };
    const schema = usersSchema(node);
    const added = schema && read(schema, context);
    if (isObject(added)) fill(fields, added);
  }
  fill(fields, source);
  if (location === "path") fields.required = true;
  let schema = draft.without("description", "deprecated");
  if (location === "path" && fields.pattern !== undefined) {
    // `pattern` comes from the router, as in `/:id(\d+)`. It applies in addition to the schema's own rules.
    schema = schema.with();
    constrain(schema, "pattern", fields.pattern);
    fields.pattern = undefined;
  }
  if (isDict(fields.content)) return withSchemaInContent(addExamples(fields, schema, node, target), schema);

  if (!types || types.includes("object") || types.includes("array")) {
    const where = location === "formData" ? "query" : String(location);
    if (hasNoStyle(node, where, side)) place.report(noStyle("this value", AS_JSON));
    const style = types ? styleOfTypes(types, where, fields) : styleOf(node, where, side, fields);
    for (const [key, value] of Object.entries(style)) fields[key] ??= value;
  }
  // A parameter is text and cannot be null. If it refers to a nullable component, the component is inlined without
  // null.
  const named = withoutNull(schema);
  const isNullable = named.ref && types?.includes("null") && typesIn(named, target.follow)?.includes("null");
  const text = isNullable ? withoutNull(target.follow(named)).with(named.json) : named;
  fields.schema = text;
  return addExamples(fields, text, node, target);
}

/**
 * Moves `schema` and the examples into `content`, and removes the fields that cannot be used with it, such as `style`.
 */
function withSchemaInContent(fields: Dict, schema: Draft): Dict {
  const { schema: _schema, style: _style, explode: _explode, allowReserved: _allowed, ...others } = fields;
  const { example, examples, ...rest } = others;
  const held = (media: unknown): unknown => {
    const hasOwn = isDict(media) && (media.example !== undefined || media.examples !== undefined);
    return isDict(media) ? fill(hasOwn ? { schema } : { schema, example, examples }, media) : media;
  };
  return { ...rest, content: mapValues(fields.content as Dict, held) };
}

/**
 * Returns the user's Zod schema for a node. A node that this library made has no such schema, so the function then
 * looks at that node's first child.
 */
function usersSchema(node: Node): GivenSchema | undefined {
  return node.source ?? (node.children.length > 0 ? usersSchema(node.inner) : undefined);
}

// The tables below define which fields and values `.meta({ param })` and `.meta({ header })` may set. Any other field
// or value would make the document invalid.

const STYLES: Record<string, string[]> = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  formData: ["form", "spaceDelimited", "pipeDelimited"],
  header: ["simple"],
  cookie: ["form"],
};

type FieldCheck = (value: unknown, location: string, release: number) => boolean;

const isFlag: FieldCheck = (value) => typeof value === "boolean";
const isQueryFlag: FieldCheck = (value, location) =>
  typeof value === "boolean" && /^(?:query|formData)$/.test(location);

const isMediaType = (media: unknown): boolean =>
  isDict(media) &&
  !(media.example !== undefined && media.examples) &&
  Object.keys(media).every((key) => /^(?:schema|examples?|x-.*)$/.test(key));

const hasOneValue = (each: unknown): boolean => !(isDict(each) && "value" in each && "externalValue" in each);

const META_FIELDS: Record<string, FieldCheck> = {
  description: (value) => typeof value === "string",
  deprecated: isFlag,
  example: () => true,
  examples: (value) => typeof value === "object" && value !== null && Object.values(value).every(hasOneValue),
  required: isFlag,
  explode: isFlag,
  allowEmptyValue: isQueryFlag,
  allowReserved: (value, location, release) =>
    isQueryFlag(value, release > 3.1 && location === "path" ? "query" : location, release),
  style: (value, location, release) =>
    own(STYLES, location)?.includes(value as string) || (release > 3.1 && location === "cookie" && value === "cookie"),
  content: (value) => isDict(value) && Object.keys(value).length === 1 && Object.values(value).every(isMediaType),
  collectionFormat: (value, location, release) =>
    release < 3 &&
    (value === "multi" ? isQueryFlag(true, location, release) : /^(?:csv|ssv|tsv|pipes)$/.test(String(value))),
};

const describes = (key: string): boolean => /^(?:description|deprecated|examples?|x-.*)$/.test(key);

function fieldsFromMeta({ param, header }: Metadata, source: Dict, place: RenderPlace): Dict {
  const isHeader = source.in === undefined;
  const location = String(source.in ?? "header");
  const ofParam = isDict(param) ? param : {};
  // One schema may be used as both a parameter and a response header. A header takes only the descriptive fields of
  // `param`, because fields such as `style` may not be valid for a header.
  const meta = isHeader ? { ...pick(ofParam, describes), ...(header as Dict) } : ofParam;
  const { id: _id, name: _name, in: stated, ...given } = meta;
  const warn = (key: string, why: string): void =>
    place.report(badParam(`${isHeader ? "header" : "param"}.${key}`, why));
  if (stated !== undefined && stated !== location)
    warn("in", `is "${stated}", but the schema is used in ${location}. Use the same location in both places`);
  const fields = pick(given, (key) => {
    const fits =
      given[key] === undefined || isExtension(key) || own(META_FIELDS, key)?.(given[key], location, place.release);
    if (!fits) warn(key, `is left out, since OpenAPI allows no such field or value in a ${location}. Correct it`);
    return Boolean(fits);
  });
  if (fields.examples) fields.examples = namedExamples(fields.examples as Dict);
  if (fields.examples && fields.example !== undefined)
    warn("example", 'is left out, since "examples" is also set. Use only one of them');
  // OpenAPI forbids `example` together with `examples`. The one that is written in the operation takes precedence.
  if (fields.examples || source.examples) fields.example = undefined;
  if (source.example !== undefined) fields.examples = undefined;
  return fields;
}
