import { escapeRegex, toPattern } from "../../openapi/pattern.js";
import { CHECK_AFTER_CHANGE, PIPE, REFINEMENT } from "../findings.js";
import { failsOnceChanged, overwriteOf } from "../read/checks.js";
import { joinsLeaves, showsBothSteps } from "../read/fits.js";
import type { Node } from "../read/node.js";
import { inputOf, isCodec, outputOf } from "../read/unwrap.js";
import type { Context } from "./context.js";
import { Draft, valuesDraft } from "./draft.js";
import { allOf, inheritWriteOnly } from "./intersections.js";

export function pipeDraft(node: Node, context: Context): Draft {
  const [first, second] = node.children as [Node, Node];
  if (isCodec(node) && outputOf(node) === second && context.side === "output") return context.use(second);
  if (isCodec(node)) return stringBoolean(node) ?? context.use(first).lose(PIPE);
  if (inputOf(node) === second) {
    return first.checks.length > 0 ? context.use(second).lose(REFINEMENT) : context.use(second);
  }
  if (joinsLeaves(node)) {
    // If the first schema of the pipe only normalizes the value, document the second. For example,
    // `z.string().trim().pipe(z.email())` is documented as an email.
    if (first.checks.length > 0 && first.checks.every(overwriteOf) && second.kind === first.kind) {
      const isLooser = failsOnceChanged([...first.checks, ...second.checks]) && context.side === "input";
      return isLooser ? context.use(second).lose(CHECK_AFTER_CHANGE) : context.use(second);
    }
  }
  if (showsBothSteps(node)) return mergeSteps(context.use(first), context.use(second));
  if (context.side === "output") return context.use(inheritWriteOnly(second, [first], context));
  const input = context.use(first);
  if (second.kind !== "transform") return input.lose(PIPE);
  // A transform can reject a value only through its second parameter, `ctx`, so its parameters are counted.
  return (second.def.transform?.length ?? 0) > 1 || second.checks.length > 0 ? input.lose(REFINEMENT) : input;
}

function mergeSteps(a: Draft, b: Draft): Draft {
  const clash = Object.keys(a.json).some((key) => key in b.json && a.json[key] !== b.json[key]);
  const areListed = [a, b].every(({ json }) => "const" in json || "enum" in json);
  return clash || areListed || a.ref || b.ref || a.json.type !== b.json.type
    ? allOf([a, b])
    : a.with(b.json).lose(...(b.losses ?? []));
}

/** Returns the strings that a `z.stringbool()` accepts, or undefined if the node does not expose such a list. */
function stringBoolean(node: Node): Draft | undefined {
  const [truthy, falsy] = [node.bag("truthy"), node.bag("falsy")];
  if (!Array.isArray(truthy) || !Array.isArray(falsy)) return undefined;
  const words: string[] = [...new Set([...truthy, ...falsy])];
  if (node.bag("case") === "sensitive") return valuesDraft(words);
  return new Draft({
    type: "string",
    pattern: toPattern(new RegExp(`^(?:${words.map(escapeRegex).join("|")})$`, "i")),
  });
}
