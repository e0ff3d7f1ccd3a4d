// Derives the `encoding` of a Media Type Object from its Zod schema.

import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, put } from "../../support/dict.js";
import type { PerSpec } from "../expand/context.js";
import { noStyle } from "../findings.js";
import type { Target } from "../older/respell.js";
import { fieldsOf } from "../read/fields.js";
import { holdsFile, isForm, MULTIPART, typesOfFile, URLENCODED } from "../read/media-types.js";
import type { Node } from "../read/node.js";
import { hasNoStyle, mayBeList, styleOf } from "../read/style.js";
import { unwrap } from "../read/unwrap.js";

/**
 * Finds the file schemas in a field, including those in an array, a tuple or a union. Each result is a pair of the
 * schema with its wrappers (such as `.optional()`) and the file schema inside them.
 */
function filesIn(field: Node, side: Side, spec: PerSpec, depth = 0): [field: Node, file: Node][] {
  const inner = unwrap(field, side);
  if (spec.isFile(inner)) return [[field, spec.documentedAs(inner)]];
  const holdsFiles = depth < 3 && /^(?:array|tuple|union)$/.test(inner.kind);
  return holdsFiles ? inner.children.flatMap((each) => filesIn(each, side, spec, depth + 1)) : [];
}

/**
 * Returns the `encoding` of a form: a `contentType` for each file field, and a `style` for each object field.
 *
 * File schemas are also added to the set `typed` if their media type is documented by the encoding, or by the body's
 * own media type `type`.
 */
export function encodingOf(type: string, node: Node, written: Dict, typed: Set<Node>, { place, spec }: Target): Dict {
  const { side } = place;
  const typesOf = (field: Node): (string | undefined)[] =>
    filesIn(field, side, spec).flatMap(([wrapper, file]) => {
      for (let each: Node | undefined = file; each; each = each.base) typed.add(each);
      return typesOfFile(wrapper, file) ?? typesOfFile(field, file) ?? [undefined];
    });
  const encoding: Dict = {};
  if (!isForm(type)) {
    typesOf(node);
    return encoding;
  }
  for (const [key, field] of fieldsOf(node, side)?.fields ?? []) {
    const given = isDict(written[key]) ? written[key] : {};
    const types = [...new Set(type.startsWith(MULTIPART) ? typesOf(field) : [])];
    const hasStyle = type.startsWith(URLENCODED) && given.contentType === undefined;
    const isNested = hasNoStyle(field, "query", side);
    if (hasStyle && isNested) place.report(noStyle(`the field "${key}"`, "send the body as JSON"));
    const made = hasStyle ? styleOf(field, "query", side, given) : {};
    // `explode: true` is the default, but Swagger UI joins an array with commas unless `explode` is written explicitly.
    const mayExplode = place.inRoute && !isNested && Object.keys(given).length === 0;
    if (mayExplode && mayBeList(field, side) && !holdsFile(field, spec.isFile)) made.explode = true;
    const fields = types.length > 0 && !types.includes(undefined) ? { contentType: types.join(", ") } : made;
    if (Object.keys(fields).length > 0) put(encoding, key, fields);
  }
  return encoding;
}
