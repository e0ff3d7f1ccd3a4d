// Where parsing a value only strips it, Zod's compiled code does an encoder's work in a fraction of the time.

import { isOptional } from "../../zod/read/absence.js";
import type { Node } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { insideOf } from "../../zod/read/unwrap.js";
import { perNode } from "../cache.js";
import { isBuiltIn } from "../schemas/constraints.js";
import { compiled } from "../schemas/parser.js";
import { isWriteOnly } from "./containers.js";
import { encoderOf } from "./encoder.js";
import { rivalsOf } from "./ranking.js";
import type { Encoder } from "./run.js";

const PLAIN_KINDS = new Set([
  ...["object", "array", "tuple", "record", "union", "optional", "nullable"],
  ...["string", "number", "boolean", "bigint", "date", "null", "enum", "literal", "template_literal", "never"],
]);

const doesMore: Step = (node) => {
  // The check of a URL also trims it.
  const changes = node.checks.some((check) => !isBuiltIn(check) || check._zod.def.format === "url");
  if (!PLAIN_KINDS.has(node.kind) || node.def.coerce || changes || isWriteOnly(node)) return true;
  if (node.kind === "union" && rivalsOf(node).length > 0) return true;
  const inside = insideOf(node);
  const isList = node.kind === "array" || node.kind === "tuple";
  return (isList && inside.some((item) => isOptional(item, "output", true))) || inside;
};

export const bodyEncoderOf = perNode((node: Node): Encoder => {
  const encode = encoderOf(node);
  const fast = reaches(node, doesMore) ? undefined : compiled(node);
  if (!fast) return encode;
  return (value, run) => {
    const parsed = fast.safeParse(value);
    // The encoder says what is wrong, or strips what a strict object has refused.
    return parsed.success ? parsed.data : encode(value, run);
  };
});
