// Converts unions. A union is written as `oneOf` only if no value can match two members, and otherwise as `anyOf`.
//
// In this file, a tag is a value of a union's discriminator property, such as "cat" for `petType`.

import { toPattern } from "../../openapi/pattern.js";
import { type Dict, put } from "../../support/dict.js";
import { inexpressible, NO_DISCRIMINATOR, noDiscriminator } from "../findings.js";
import { isExactOptional, isOptional } from "../read/absence.js";
import { isConditional } from "../read/checks.js";
import type { Check } from "../read/def.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { holdsSameValue, insideOf, limitsKeys, listedValues, reaches, type Step, unwrap } from "../read/unwrap.js";
import { holdsWriteOnly } from "../read/write-only.js";
import { memberNames } from "./codegen.js";
import { isSame } from "./containment.js";
import type { Context, Dialect } from "./context.js";
import { anyOf, Draft, isNull, mergeDescribedEnums } from "./draft.js";
import type { NameResolver } from "./resolver.js";

export function unionDraft(node: Node, context: Context): Draft {
  const members = node.children.map((member) => context.use(member));
  const { discriminator, inclusive } = node.def;
  if (members.length > 1 && discriminator !== undefined)
    return discriminatedDraft(node, members, discriminator, context);
  if (members.length < 2) return anyOf(members);
  if (inclusive !== false) return (context.codegen && mergeDescribedEnums(members)) || anyOf(members);
  if (areMembersExclusive(node, context)) return new Draft({ oneOf: members });
  return anyOf(members).lose(inexpressible("that exactly one of these members must match"));
}

interface Tags {
  values: unknown[];
  optional: boolean;
  /**
   * True if the member's own schema allows the discriminator property to be absent, but Zod needs that property to
   * select this member of the union.
   */
  needed: boolean;
  /**
   * The number of members that Zod would select for an input without the discriminator property, even if those members
   * then reject the input.
   */
  matchesWhenAbsent: number;
}

function tagsOf(member: Node, key: string, context: Context): Tags | undefined {
  const inner = member.kind === "object" ? member : unwrap(member, context.side);
  if (inner.kind === "union") {
    const all = inner.children.map((each) => tagsOf(each, key, context));
    if (!all.every((tags) => tags !== undefined)) return undefined;
    const values = [...new Set(all.flatMap((tags) => tags.values))];
    const optional = all.filter((tags) => tags.optional).length;
    const matchesWhenAbsent = all.reduce((sum, tags) => sum + tags.matchesWhenAbsent, 0);
    const isAmbiguous =
      optional > 0 && matchesWhenAbsent > 1 && inner.def.discriminator === key && context.side === "input";
    return {
      values,
      optional: optional > 0 && !isAmbiguous,
      needed: all.some((tags) => tags.needed),
      matchesWhenAbsent: isAmbiguous ? 0 : Math.min(matchesWhenAbsent, 1),
    };
  }
  const field = inner.field(key);
  const values = field && listedValues(field.kind === "pipe" ? unwrap(field, context.side) : field);
  if (!values) return undefined;
  if (context.isStripped(field)) return undefined;
  const optional = context.isOptional(field);
  const needed = optional && !field.rules.defaultTags && !listsUndefined(field);
  return {
    values,
    optional: optional && !needed,
    needed,
    matchesWhenAbsent: Number((optional && !needed) || listsUndefined(field)),
  };
}

function listsUndefined(tag: Node): boolean {
  if (isExactOptional(tag)) return false;
  return (
    tag.kind === "optional" || tag.values.includes(undefined) || (WRAPPERS.has(tag.kind) && listsUndefined(tag.inner))
  );
}

/**
 * Converts a discriminated union. The result uses `oneOf` only if each value of the discriminator property identifies
 * exactly one member. That may not be so if the property is optional or is changed by a transform.
 */
function discriminatedDraft(node: Node, members: Draft[], propertyName: string, context: Context): Draft {
  const tags = node.children.map((member) => tagsOf(member, propertyName, context));
  // Compare bigint discriminator values as numbers, because `1n` and `1` are the same value in JSON.
  const values = tags.flatMap((each) => each?.values ?? []).map((tag) => (typeof tag === "bigint" ? Number(tag) : tag));
  const untagged = tags.filter((each) => each?.optional).length;
  // If two members allow the discriminator property to be absent, Zod cannot choose between them for an input that
  // lacks the property.
  const isAmbiguous =
    untagged > 0 && tags.filter((each) => each?.matchesWhenAbsent).length > 1 && context.side === "input";
  const optional = isAmbiguous && !node.def.unionFallback ? 0 : untagged;
  const needed = (isAmbiguous && optional === 0) || tags.some((each) => each?.needed);
  // Adds a diagnostic that says why the union has no `discriminator`. The diagnostic is skipped in OpenAPI 2.0, where
  // the whole union already gets one. It is also skipped for server-sent events, because this library generates the
  // members of that union, so the user cannot give them component names.
  const explained = (draft: Draft, why: string): Draft =>
    context.dialect.hasUnions && !node.def.isOfEvents ? draft.lose(noDiscriminator(propertyName, why)) : draft;
  if (tags.includes(undefined) || optional > (needed ? 0 : 1) || new Set(values).size < values.length) {
    const union = anyOf(members);
    if (context.side === "input") return union.lose(inexpressible(`that "${propertyName}" must pick one member`));
    return explained(union, WHY_NO_DISCRIMINATOR.overlap);
  }
  // A component that extends a parent leaves its own discriminator value out of its schema, so a value of another
  // member may match that schema too. `oneOf` would reject such a value, so `anyOf` is used.
  const mayOverlap = context.hierarchy.hasSubtype(node.children, sameValueIn, propertyName);
  const draft = new Draft(mayOverlap ? { anyOf: members } : { oneOf: members });
  if (needed) draft.json.required = [propertyName];
  const obstacle =
    (values.some((value) => typeof value !== "string") && WHY_NO_DISCRIMINATOR.notText) ||
    (optional > 0 && !context.dialect.hasDefaultMapping && WHY_NO_DISCRIMINATOR.optional) ||
    (members.some((member) => !member.ref) && WHY_NO_DISCRIMINATOR.unnamed);
  if (obstacle) return explained(draft, obstacle);
  const mapping: Dict = {};
  const discriminator: Dict = { propertyName, mapping };
  for (const [index, member] of members.entries()) {
    for (const value of tags[index]?.values ?? []) put(mapping, value as string, member);
    if (optional > 0 && tags[index]?.optional) discriminator.defaultMapping = member;
  }
  return draft.with({ discriminator });
}

const WHY_NO_DISCRIMINATOR = {
  overlap: "that property does not tell its members apart in a response",
  notText: "a tag is not a string",
  optional: "a tag may be absent, and only OpenAPI 3.2 has a defaultMapping",
  unnamed: "a member has no name. Name each member, or name the union and set ZodPlugin's codegen",
};

const sameValueIn = (node: Node): readonly Node[] => (holdsSameValue(node) ? node.children : []);

/** If `node` is or wraps a discriminated union, makes each of the union's unnamed members a component. */
export function withNamedMembers(draft: Draft, node: Node, name: string, names: NameResolver, context: Context): Draft {
  const { oneOf, anyOf: choices = oneOf } = draft.json;
  if (!Array.isArray(choices)) return draft;
  if (choices.length === 2 && isNull(choices[1])) {
    return draft.with({ anyOf: [withNamedMembers(choices[0], node, name, names, context), choices[1]] });
  }
  const union = unwrap(node, context.side);
  const { discriminator } = union.def;
  if (discriminator === undefined) return draft;
  const members = union.children.map((member) => context.use(member));
  if (!isSame(members, choices)) return draft;
  const tags = union.children.map((member) => tagsOf(member, discriminator, context)?.values[0]);
  const named = memberNames(name, tags).map((memberName, index) =>
    members[index]?.ref ? members[index] : names.derive(union.children[index] as Node, memberName),
  );
  const { json, losses = [] } = discriminatedDraft(union, named, discriminator, context);
  return draft
    .with(json)
    .withoutLoss(NO_DISCRIMINATOR)
    .lose(...losses);
}

const EXACT_KINDS = new Set([
  ...["string", "number", "boolean", "null", "any", "unknown", "never", "enum", "literal", "object", "array"],
  ...["optional", "nullable", "readonly", "lazy", "alias", "union", "tuple", "record"],
]);
const EXACT_CHECKS = /^(?:(?:min|max)_length|length_equals|(?:less|greater)_than|number_format|describe|meta)$/;
const EXACT_FORMATS = /^(?:regex|starts_with|ends_with|includes|lowercase|uppercase)$/;

function isExactCheck({ check, format = "", pattern }: Check): boolean {
  return EXACT_CHECKS.test(check) || (EXACT_FORMATS.test(format) && (!pattern || toPattern(pattern) !== undefined));
}

/** Tests whether the JSON Schema for this node, apart from its children, accepts exactly what Zod accepts. */
function isExact(node: Node, { hasTuples }: Dialect): boolean {
  const { kind, def } = node;
  if (!EXACT_KINDS.has(kind) || def.coerce || node.opened) return false;
  if (kind === "union" && (def.inclusive === false || def.discriminator !== undefined)) return false;
  if (kind === "tuple" && !hasTuples) return false;
  if (kind === "record" && limitsKeys(node)) return false;
  if (kind === "literal" && node.values.some((value) => typeof value === "bigint")) return false;
  return node.checks.every((check) => isExactCheck(check._zod.def) && !isConditional(check));
}

/**
 * A callback for the search function `reaches` that matches an object that strips unknown keys. Once its keys are
 * stripped, a value may match a second member of a union, which `oneOf` would reject.
 */
const stripsUnknownKeys: Step = (node) => (node.kind === "object" && !node.rest) || insideOf(node);

/** Returns true if no output of `member` can match `other`, even after unknown keys have been stripped from it. */
function isDisjointInOutput(member: Node, other: Node): boolean {
  const [a, b] = [unwrap(member, "output"), unwrap(other, "output")];
  if (a.kind !== "object" || b.kind !== "object") {
    return a.kind !== b.kind && ![a.kind, b.kind].some((kind) => /^(?:union|any|unknown|record|tuple)$/.test(kind));
  }
  return b.keys.some((key, index) => {
    const theirs = b.children[index] as Node;
    const ours = a.field(key);
    if (isOptional(theirs, "output")) return false;
    if (!ours) return !a.rest;
    const allowed = listedValues(theirs);
    return allowed !== undefined && listedValues(ours)?.every((value) => !allowed.includes(value)) === true;
  });
}

/** Larger unions are not compared member by member, because comparing every pair takes quadratic time. */
const MAX_COMPARED = 50;

function areMembersExclusive({ children: members }: Node, context: Context): boolean {
  if (!context.dialect.hasUnions) return false;
  const step = (node: Node): boolean | readonly Node[] => !isExact(node, context.dialect) || insideOf(node);
  if (members.some((member) => reaches(member, step, isExact))) return false;
  // The documented schema of a component that extends another may accept more than its Zod schema, so it might overlap
  // another member.
  if (context.hierarchy.hasSubtype(members, insideOf)) return false;
  if (members.some(holdsWriteOnly) && context.side === "output") return false;
  const isSafe = (member: Node, index: number): boolean =>
    !reaches(member, stripsUnknownKeys) ||
    (members.length <= MAX_COMPARED && members.every((other, at) => at === index || isDisjointInOutput(member, other)));
  return members.every(isSafe) || context.side === "input";
}
