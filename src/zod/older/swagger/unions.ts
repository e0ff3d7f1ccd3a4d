import { type Dict, isObject, own } from "../../../support/dict.js";
import { allValues } from "../../convert/any-of.js";
import { Draft, ENUM_NAMES, typesOf } from "../../convert/draft.js";
import { isNull } from "../../convert/nulls.js";
import { type Rule, take } from "../rule.js";

const DESCRIPTIVE = ["description", "title", ENUM_NAMES];

/** The fields that every member requires and lists the values of, as it does a discriminator. */
function sharedTags(drafts: Draft[]): Dict {
  const fieldOf = ({ json: { required, properties } }: Draft, key: string): unknown =>
    Array.isArray(required) && required.includes(key) && isObject(properties) && own(properties, key);
  const tags = Object.keys(drafts[0]?.json.properties ?? {}).flatMap((key) => {
    const values = allValues(
      drafts.map((draft) => fieldOf(draft, key)),
      ...DESCRIPTIVE,
    );
    return values ? [[key, values] as const] : [];
  });
  return tags.length > 0 ? { properties: Object.fromEntries(tags), required: tags.map(([key]) => key) } : {};
}

/** 2.0 has no unions. What the members have in common is all that is left, unless they are lists of values. */
export const union =
  (key: string): Rule =>
  (json, lose, { follow }) => {
    const all = take(json, key) as unknown[];
    const members = all.filter((member) => !isNull(member));
    if (members.length < all.length) json["x-nullable"] = true;
    if (isObject(json.discriminator)) delete json.discriminator;
    if (members.length === 1) {
      json.allOf = [...((json.allOf as unknown[] | undefined) ?? []), ...members];
      return;
    }
    const drafts = members.map((member) => (member instanceof Draft ? follow(member) : new Draft({})));

    const listed = allValues(drafts, ...DESCRIPTIVE);
    if (listed) {
      Object.assign(json, listed.json);
      return;
    }
    const types = new Set(drafts.flatMap((draft) => (draft.json.type === undefined ? [undefined] : typesOf(draft))));
    if (types.delete("null")) json["x-nullable"] = true;
    if (types.has("number")) types.delete("integer");
    if (types.size === 1 && !types.has(undefined)) json.type ??= [...types][0];
    if (!json.properties) Object.assign(json, sharedTags(drafts));
    lose("a choice between schemas");
  };
