import { toJson } from "../../support/copier.js";
import type { Dict } from "../../support/dict.js";
import { admits } from "../read/admits.js";
import { peek } from "../read/failures.js";
import type { Node } from "../read/node.js";
import { reaches, type Step } from "../read/search.js";
import { isCodec, unwrap } from "../read/unwrap.js";
import type { Context } from "./context.js";
import type { Draft } from "./draft.js";

const pipes: Step = (node) => node.kind === "pipe" || (node.children.length > 0 && node.children);

/** An example that stands outside a transform or codec is a value of one side. Takes it from `fields` on the other. */
export function keepOwnSide(fields: Dict, draft: Draft, node: Node, context: Context): void {
  if (fields.type !== undefined || !reaches(node, pipes)) return;
  const { side } = context;
  const fits = (example: unknown): boolean => {
    const value = peek(() => toJson(example));
    // A codec is sent in its encoded form.
    return (
      value === undefined ||
      admits(node, value, side, (inner, part, fits) => !isCodec(inner) || fits(inner.inner, part))
    );
  };
  // Those inside a transform are surely of its input.
  const isOutput = side === "input" && unwrap(node, "input") !== unwrap(node, "output");
  const hasOwn = isOutput && (draft.json.examples !== undefined || draft.json.example !== undefined);
  const fitting = Array.isArray(fields.examples) ? fields.examples.filter(fits) : undefined;
  if (fitting) fields.examples = fitting;
  if (fitting && (hasOwn || fitting.length === 0)) delete fields.examples;
  if (fields.example !== undefined && (hasOwn || !fits(fields.example))) delete fields.example;
}
