// JSON has no dates and no bigints, so clients send a date-time string and an integer. This file converts those back.
import { isDict, mapValues } from "../../support/dict.js";
import { judgeOf } from "../../zod/read/fits.js";
import { type Node, perNode } from "../../zod/read/node.js";
import { inputOf, insideOf, isAnything, reaches, type Step } from "../../zod/read/unwrap.js";
import { candidatesFor, fieldAt, itemAt, membersOf } from "./members.js";

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/i;

/** "2030-01-31" and "2030-01-31T12:00+01:00" give a Date. "2030-02-31" gives `undefined`. */
export function toDate(text: string): Date | undefined {
  const day = DATE_TIME.exec(text)?.[1];
  // The day is compared with its round trip, because `Date` would turn 31 February into a day in March.
  return day && new Date(day).toJSON()?.startsWith(day) ? new Date(text) : undefined;
}

const takesDate = ({ kind, def }: Node): boolean => kind === "date" && !def.coerce;

const takesBigint = (node: Node): boolean =>
  node.kind === "literal"
    ? node.values.some((value) => typeof value === "bigint")
    : node.kind === "bigint" && !node.def.coerce;

/**
 * Returns the schema that gets a pipe's input. `z.preprocess()` gives none, so that no date or bigint is converted for
 * it: its function expects the value as the client sent it.
 */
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
  // An integer past 2^53 has been rounded by the JSON parser. It stays a number, so that Zod rejects it.
  return Number.isSafeInteger(value) && nodes.some(takesBigint) ? BigInt(value as number) : value;
}

/**
 * Converts the dates and bigints in a value for all of `schemas` at once, because trying a recursive union's members in
 * turn takes exponential time.
 */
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

/** Returns parsed JSON with dates and bigints where the schema expects them. The given value is not changed. */
export const revived = (node: Node, json: unknown): unknown => (needsReviving(node) ? revive([node], json) : json);
