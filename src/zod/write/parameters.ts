import { type Dict, fill, isDict, isObject, mapValues } from "../../support/dict.js";
import { typesIn } from "../convert/declared-types.js";
import { constrain, type Draft } from "../convert/draft.js";
import { withoutNull } from "../convert/nulls.js";
import { noStyle } from "../findings.js";
import type { Target } from "../older/rule.js";
import type { GivenSchema } from "../options.js";
import { isOptional } from "../read/absence.js";
import type { Node } from "../read/node.js";
import { hasNoStyle, styleOf, styleOfTypes } from "../read/style.js";
import { addExamples } from "./media-types.js";
import { fieldsFromMeta } from "./parameter-meta.js";

const AS_JSON = 'send it as JSON with .meta({ param: { content: { "application/json": {} } } })';

/** The fields of a parameter or header whose schema is Zod's. `source` is what the user wrote, and wins. */
export function parameterFields(source: Dict, draft: Draft, target: Target): Dict {
  const { place, spec } = target;
  const node = spec.reader.read(source.schema);
  const { name, in: location } = source;
  const { side } = place;
  const types = typesIn(draft, target.follow);
  // A header has no way to say null but to be absent.
  const required = !(isOptional(node, side) || (side === "output" && types?.includes("null"))) || undefined;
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
    // A router's constraint holds beside the schema's own rules.
    schema = schema.with();
    constrain(schema, "pattern", fields.pattern);
    fields.pattern = undefined;
  }
  if (isDict(fields.content)) return withSchemaInContent(fields, schema);

  if (!types || types.includes("object") || types.includes("array")) {
    const where = location === "formData" ? "query" : String(location);
    if (hasNoStyle(node, where, side)) place.report(noStyle("this value", AS_JSON));
    const style = types ? styleOfTypes(types, where, fields) : styleOf(node, where, side, fields);
    for (const [key, value] of Object.entries(style)) fields[key] ??= value;
  }
  // A component that takes null is written out, less the null.
  const named = withoutNull(schema);
  const isNullable = named.ref && types?.includes("null") && typesIn(named, target.follow)?.includes("null");
  const text = isNullable ? withoutNull(target.follow(named)).with(named.json) : named;
  fields.schema = text;
  return addExamples(fields, text, node, target);
}

/** `content` stands in place of the fields that say how a value is written. */
function withSchemaInContent(fields: Dict, schema: Draft): Dict {
  const { schema: _schema, style: _style, explode: _explode, allowReserved: _allowed, ...others } = fields;
  const { example, examples, ...rest } = others;
  const held = (media: unknown): unknown => {
    const hasOwn = isDict(media) && (media.example !== undefined || media.examples !== undefined);
    return isDict(media) ? fill(hasOwn ? { schema } : { schema, example, examples }, media) : media;
  };
  return { ...rest, content: mapValues(fields.content as Dict, held) };
}

/** The first schema of the user's in a node that we have made. */
function usersSchema(node: Node): GivenSchema | undefined {
  return node.source ?? (node.children.length > 0 ? usersSchema(node.inner) : undefined);
}
