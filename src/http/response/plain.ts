// Where parsing a value only strips it, Zod's compiled code does an encoder's work in a fraction of the time.
import { isOptional } from "../../zod/read/absence.js";
import { isZodsOwn } from "../../zod/read/checks.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { insideOf } from "../../zod/read/unwrap.js";
import { holdsWriteOnly } from "../../zod/read/write-only.js";
import { compiled } from "../schemas/parser.js";
import { encode } from "./encoder.js";

const PLAIN_KINDS = new Set([
  ...["object", "array", "tuple", "union", "optional", "nullable"],
  ...["string", "number", "boolean", "bigint", "date", "null", "enum", "literal", "template_literal", "never"],
]);

const doesMore: Step = (node) => {
  const { kind, def, rest } = node;
  // The check of a URL also trims it.
  const changes = node.checks.some((check) => !isZodsOwn(check) || check._zod.def.format === "url");
  if (!PLAIN_KINDS.has(kind) || def.coerce || changes) return true;
  const inside = insideOf(node);
  if (kind === "union" && def.discriminator === undefined)
    return inside.some(({ children }) => children.length > 0) || inside;
  // Zod would read a model's own keys, and take a promise for an object with no fields.
  if (kind === "object")
    return (rest && rest.kind !== "never") || node.children.every((field) => isOptional(field, "output")) || inside;
  const isList = kind === "array" || kind === "tuple";
  return (isList && inside.some((item) => isOptional(item, "output", true))) || inside;
};

export const bodyEncoderOf = perNode((node: Node): ((value: unknown) => unknown) => {
  const fast = holdsWriteOnly(node) || reaches(node, doesMore) ? undefined : compiled(node);
  return (value) => {
    const parsed = fast?.safeParse(value);
    // The encoder says what is wrong, or strips what a strict object has refused.
    return parsed?.success ? parsed.data : encode(node, value);
  };
});
