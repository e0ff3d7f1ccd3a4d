// `oneOf` rejects a value that two members accept. So a member that is looser than Zod's would make the union
// stricter than Zod's, and `z.xor` may only become `oneOf` where every member is exact.

import { toPattern } from "../../openapi/pattern.js";
import { isOptional } from "../read/absence.js";
import { isConditional } from "../read/checks.js";
import type { Check } from "../read/def.js";
import type { Node } from "../read/node.js";
import { reaches, type Step } from "../read/search.js";
import { insideOf, listedValues, unwrap } from "../read/unwrap.js";
import { holdsWriteOnly } from "../read/write-only.js";
import type { Context, Dialect } from "./context.js";

const EXACT_KINDS = new Set([
  ...["string", "number", "boolean", "null", "any", "unknown", "never", "enum", "literal", "object", "array"],
  ...["optional", "nullable", "readonly", "lazy", "alias", "union", "tuple", "record"],
]);
const EXACT_CHECKS = /^(?:(?:min|max)_length|length_equals|(?:less|greater)_than|number_format|describe|meta)$/;
const EXACT_FORMATS = /^(?:regex|starts_with|ends_with|includes|lowercase|uppercase)$/;

function isExactCheck({ check, format = "", pattern }: Check): boolean {
  return EXACT_CHECKS.test(check) || (EXACT_FORMATS.test(format) && (!pattern || toPattern(pattern) !== undefined));
}

function isExact(node: Node, { hasTuples }: Dialect): boolean {
  const { kind, def } = node;
  if (!EXACT_KINDS.has(kind) || def.coerce || node.opened) return false;
  if (kind === "union" && (def.inclusive === false || def.discriminator !== undefined)) return false;
  if (kind === "tuple" && !hasTuples) return false;
  if (kind === "record" && (node.inner.kind !== "string" || node.inner.checks.length > 0)) return false;
  if (kind === "literal" && node.values.some((value) => typeof value === "bigint")) return false;
  return node.checks.every((check) => isExactCheck(check._zod.def) && !isConditional(check));
}

/** Does parsing drop keys? What is left may then match another member too. */
const stripping: Step = (node) => (node.kind === "object" && !node.rest) || insideOf(node);

/** Can no output of `member` match `other`, whatever was stripped from it? */
function staysApart(member: Node, other: Node): boolean {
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

/** Comparing every pair of members would take quadratic time in a huge union. */
const MOST_COMPARED = 50;

export function isSurelyExclusive({ children: members }: Node, context: Context): boolean {
  if (!context.dialect.hasUnions) return false;
  const step = (node: Node): boolean | readonly Node[] => !isExact(node, context.dialect) || insideOf(node);
  if (members.some((member) => reaches(member, step, isExact))) return false;
  if (members.some(holdsWriteOnly) && context.side === "output") return false;
  const isSafe = (member: Node, index: number): boolean =>
    !reaches(member, stripping) ||
    (members.length <= MOST_COMPARED && members.every((other, at) => at === index || staysApart(member, other)));
  return members.every(isSafe) || context.side === "input";
}
