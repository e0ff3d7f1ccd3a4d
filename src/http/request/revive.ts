// JSON has no Date and no bigint. The document shows a date-time string and an integer, and these are read back here.
import { isDict, mapValues } from "../../support/dict.js";
import { judgeOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { inputOf, insideOf, isAnything, reaches, type Step } from "../../zod/read/unwrap.js";
import { candidatesFor, fieldAt, itemAt, membersOf } from "./members.js";

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/i;

/** "2030-01-31" and "2030-01-31T12:00+01:00" give a Date. "2030-02-31" gives nothing. */
export function toDate(text: string): Date | undefined {
  const day = DATE_TIME.exec(text)?.[1];
  // `Date` turns 31 February into a day in March.
  return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : undefined;
}

const takesDate = ({ kind, def }: Node): boolean => kind === "date" && !def.coerce;

const takesBigint = (node: Node): boolean =>
  node.kind === "literal"
    ? node.values.some((value) => typeof value === "bigint")
    : node.kind === "bigint" && !node.def.coerce;

/** A preprocess is given what was sent. */
const entryOf = (pipe: Node): Node[] => (pipe.inner.kind === "transform" ? [] : [inputOf(pipe)]);

const findsOne: Step = (node) => {
  if (takesDate(node) || takesBigint(node)) return true;
  if (node.kind === "pipe") return entryOf(node);
  return insideOf(node);
};

const needsReviving = perNode((node) => reaches(node, findsOne));

const judgesOf = perNode((root) => membersOf(root, entryOf).filter((node) => !isAnything(node)));

function revivedScalar(nodes: Node[], value: unknown): unknown {
  if (nodes.some((node) => !judgeOf.input(node)(value))) return value;
  if (typeof value === "string" && /t/i.test(value) && nodes.some(takesDate)) return toDate(value) ?? value;
  // A larger number has lost digits in the parser, and must not arrive as another one.
  return Number.isSafeInteger(value) && nodes.some(takesBigint) ? BigInt(value as number) : value;
}

/** It follows all members of a union at once, since trying each in turn takes exponential time on a recursive one. */
function revive(schemas: (Node | undefined)[], value: unknown): unknown {
  if (!schemas.some((node) => node && needsReviving(node))) return value;
  const nodes = [...new Set(schemas.flatMap((node) => (node ? judgesOf(node) : [])))];
  if (Array.isArray(value))
    return value.map((item, index) =>
      revive(
        nodes.map((node) => itemAt(node, index)),
        item,
      ),
    );
  if (!isDict(value)) return revivedScalar(nodes, value);
  const holders = candidatesFor(value, nodes);
  return mapValues(value, (part, key) =>
    revive(
      holders.map((node) => fieldAt(node, key)),
      part,
    ),
  );
}

/** A copy of parsed JSON, with the dates and bigints that the schema asks for. Anything else is left for Zod to judge. */
export const revived = (node: Node, json: unknown): unknown => (needsReviving(node) ? revive([node], json) : json);
