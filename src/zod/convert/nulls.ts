import { isDict, mapValues, pick } from "../../support/dict.js";
import { Draft, isAnnotation, nullDraft, SCALARS, typesOf } from "./draft.js";

/** Accepts null as well. */
export function orNull(draft: Draft): Draft {
  const { json } = draft;
  const isCombined = draft.ref || json.allOf || json.anyOf || json.oneOf || json.not || json.$ref;
  if (!isCombined) {
    const listed = "const" in json ? [json.const] : (json.enum as unknown[] | undefined);
    const result = "const" in json ? draft.without("const") : draft.with();
    if (json.type !== undefined && !typesOf(draft).includes("null")) result.json.type = [...typesOf(draft), "null"];
    if (listed) result.json.enum = listed.includes(null) ? listed : [...listed, null];
    result.isNullable = true;
    return result;
  }
  // What describes the value belongs outside the branches.
  const outer = pick(json, isAnnotation);
  const inner = draft.replace(pick(json, (key) => !isAnnotation(key)));
  const keys = Object.keys(inner.json).join();
  if (keys !== "anyOf" || draft.ref) return new Draft({ anyOf: [inner, nullDraft()], ...outer });
  const members = json.anyOf as unknown[];
  return members.some(isNull) ? draft : draft.with({ anyOf: [...members, nullDraft()] });
}

export function isNull(member: unknown): boolean {
  return member instanceof Draft && member.json.type === "null" && member.isOnly("type");
}

const withoutNulls = (values: unknown[]): unknown[] => values.filter((value) => value !== null);

/**
 * The draft of a value that travels as text, which is never null. A schema of null alone has to stay.
 * It looks three levels deep, less `depth`.
 */
export function withoutNull(draft: unknown, depth = 0): Draft {
  if (!(draft instanceof Draft) || depth > 3) return draft as Draft;
  if (SCALARS.has(draft.json.type) && !Array.isArray(draft.json.examples)) return draft;
  const inner = (each: unknown): Draft => withoutNull(each, depth + 1);
  const result = draft.with();
  const { json } = result;
  const types = typesOf(draft).filter((type) => type !== "null");
  if (types.length > 0) json.type = types.length > 1 ? types : types[0];
  for (const key of ["enum", "examples"]) {
    if (Array.isArray(json[key]) && json[key].some((value) => value !== null)) json[key] = withoutNulls(json[key]);
  }
  for (const key of ["default", "example"]) if (json[key] === null) delete json[key];
  for (const key of ["items", "additionalProperties"]) if (json[key]) json[key] = inner(json[key]);
  if (isDict(json.properties)) json.properties = mapValues(json.properties, inner);
  if (!Array.isArray(json.anyOf)) return result;
  return result.narrowedTo(json.anyOf.filter((member) => !isNull(member)).map(inner));
}
