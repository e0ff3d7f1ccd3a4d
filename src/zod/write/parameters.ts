import type { RenderPlace } from "../../core/render/converter.js";
import { type Dict, fill, isDict, isObject } from "../../support/dict.js";
import { constrain, type Draft } from "../convert/draft.js";
import type { PerSpec } from "../forms/context.js";
import type { GivenSchema } from "../options.js";
import { isOptional } from "../read/absence.js";
import { metaThrough } from "../read/meta.js";
import type { Node } from "../read/node.js";

/** The fields of a parameter or header whose schema is Zod's. `source` is what the user wrote, and wins. */
export function parameterFields(source: Dict, draft: Draft, place: RenderPlace, spec: PerSpec): Dict {
  const node = spec.reader.read(source.schema);
  const { name, in: location } = source;
  const required = !isOptional(node, place.side) || undefined;
  if (location === "body") return fill({ name, in: location, required }, source);

  const meta = metaThrough(node);
  const { description = meta.description, deprecated = meta.deprecated } = draft.json;
  const fields: Dict = { name, in: location, description, required, deprecated };
  if (isDict(meta.param)) fill(fields, { ...meta.param, name, in: location });
  for (const read of spec.settings.parameterFunctions) {
    const context = { side: place.side, openapiVersion: spec.store.version, meta, generated: fill({}, fields) };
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
    delete fields.pattern;
  }
  fields.schema = fields.content ? undefined : schema;
  return fields;
}

/** The first schema of the user's in a node that we have made. */
function usersSchema(node: Node): GivenSchema | undefined {
  return node.source ?? (node.children.length > 0 ? usersSchema(node.inner) : undefined);
}
