// JSON has no Date and no bigint. The document shows a date-time string and an integer, and these are read back here.
import { type Dict, isDict, mapValues, own } from "../../support/dict.js";
import { isOptional } from "../../zod/read/absence.js";
import { hasTagsOf, judgeOf } from "../../zod/read/fits.js";
import { type Node, perNode, WRAPPERS } from "../../zod/read/node.js";
import { inputOf, insideOf, isAnything, reaches, type Step } from "../../zod/read/unwrap.js";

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

/** The schemas that may judge a value, without their wrappers, unions and intersections. */
const judgesOf = perNode((root): Node[] => {
  const isHolder = ({ kind }: Node): boolean => WRAPPERS.has(kind) || /^(?:pipe|union|intersection)$/.test(kind);
  const all = new Set([root]);
  for (const node of all) {
    if (isHolder(node)) for (const inner of node.kind === "pipe" ? entryOf(node) : node.children) all.add(inner);
  }
  return [...all].filter((node) => !isHolder(node) && !isAnything(node));
});

const requiredKeysOf = perNode(({ keys, children }) =>
  keys.filter((_, at) => !isOptional(children[at] as Node, "input")),
);

/** Tells the members of a union apart by their tags and their required keys. */
const hasKeysOf = (node: Node, value: Dict): boolean =>
  hasTagsOf(node, value) && requiredKeysOf(node).every((key) => own(value, key) !== undefined);

function fieldAt(node: Node, key: string): Node | undefined {
  if (node.kind === "record") return node.children[1];
  return node.kind === "object" ? (node.field(key) ?? node.rest) : undefined;
}

function itemAt(node: Node, index: number): Node | undefined {
  if (node.kind === "array") return node.inner;
  return node.kind === "tuple" ? (node.children[index] ?? node.rest) : undefined;
}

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
  const meant = nodes.length > 1 ? nodes.filter((node) => node.kind !== "object" || hasKeysOf(node, value)) : nodes;
  // If none is meant, the request fails, and its faults should not include a sound date.
  const holders = meant.some(({ kind }) => kind === "object" || kind === "record") ? meant : nodes;
  return mapValues(value, (part, key) =>
    revive(
      holders.map((node) => fieldAt(node, key)),
      part,
    ),
  );
}

/** A copy of parsed JSON, with the dates and bigints that the schema asks for. Anything else is left for Zod to judge. */
export const revived = (node: Node, json: unknown): unknown => (needsReviving(node) ? revive([node], json) : json);
