// Limits the number of errors that Zod collects. Zod reports every error in a value, and one megabyte of invalid items
// can hold millions. So a large value is parsed by a private copy of its schema, in which each object and list stops
// after MAX_ERRORS errors. That object or list has failed either way, so the copy accepts and rejects exactly what the
// original does.
import { type Dict, isDict, mapValues } from "../../support/dict.js";
import { adopt, allOf, type MaybePromise } from "../../support/lazy.js";
import { rejectingWhenAsync } from "./intersections.js";
import { MAX_ERRORS } from "./limits.js";
import {
  copyOfDef,
  holdsSchemas,
  type Input,
  type Payload,
  type RawIssue,
  type Run,
  type Zod3,
  type Zod4,
} from "./schema-copy.js";

/**
 * Subtracts the number of values in `value`, itself included, from `room`. It stops counting once the result is
 * negative.
 */
export function roomAfter(value: unknown, room: number): number {
  let left = room - 1;
  if (typeof value !== "object" || value === null) return left;
  if (Array.isArray(value)) for (let at = 0; at < value.length && left >= 0; at++) left = roomAfter(value[at], left);
  else if (isDict(value)) for (const key in value) if (left >= 0) left = roomAfter(value[key], left);
  return left;
}

/**
 * A list with async checks is parsed in batches of about this many values. If all items were parsed at once, their
 * promises could fill the heap.
 */
const BATCH = 500;

async function inBatches<T>(
  items: unknown[],
  parse: (item: unknown, index: number, isFirstBatch: boolean) => MaybePromise<T>,
): Promise<T[]> {
  const results: T[] = [];
  while (results.length < items.length) {
    const batch: MaybePromise<T>[] = [];
    for (let at = results.length, room = BATCH; at < items.length && room > 0; at++) {
      batch.push(parse(items[at], at, results.length === 0));
      room = roomAfter(items[at], room);
    }
    results.push(...(await allOf(batch)));
  }
  return results;
}

const isLong = (value: unknown): value is unknown[] => Array.isArray(value) && roomAfter(value, BATCH) < 0;

/** The keys under which a Zod 3 or Zod 4 definition holds the schema of an item or of a record's value. */
const PARTS = new Set(["element", "type", "valueType", "catchall", "rest"]);

/**
 * Copies a Zod definition, and replaces each schema in it by a copy that collects only a limited number of errors.
 * `asPart` wraps the schemas of fields and items.
 */
function boundedDef(def: Dict, asPart: (schema: object) => object): Dict {
  const copy = copyOfDef(def, (schema, key) =>
    key === "shape" || PARTS.has(key) ? asPart(bounded(schema)) : bounded(schema),
  );
  if (isDict(def.effect))
    copy.effect = mapValues(def.effect, (part) => (typeof part === "function" ? watched(part) : part));
  return copy;
}

const runningAs = (schema: Zod4, run: Run): Zod4 =>
  Object.create(schema, { _zod: { value: Object.create(schema._zod, { run: { value: run } }) } });

/** Counts issues, up to MAX_ERRORS. The issue of a union holds the issues of its members, and those count too. */
function countOf(issues: RawIssue[], counted = 0): number {
  let count = counted;
  for (const { errors } of issues) {
    if (++count >= MAX_ERRORS) break;
    if (errors) count = countOf(errors.flat(), count);
  }
  return count;
}

function boundedZod4(schema: Zod4): Zod4 {
  /**
   * The error count of the object or list that is being parsed. `counting` swaps the counter for each value, because a
   * recursive schema parses an inner value while the outer one is unfinished.
   */
  let tally = { errors: 0 };
  const counting = <T>(own: typeof tally, parse: () => T): T => {
    const outer = tally;
    tally = own;
    try {
      return parse();
    } finally {
      tally = outer;
    }
  };
  const count = (result: Payload, own: typeof tally): Payload => {
    const { issues } = result;
    if (issues.length === 0) return result;
    own.errors = countOf(issues, own.errors);
    if (own.errors < MAX_ERRORS) return result;
    // The remaining fields or items are left unparsed. This issue, with `continue: false`, keeps refinements from
    // running on them, and keeps an intersection from ignoring the failure.
    const last = { code: "custom", message: "Too many errors", continue: false };
    return { ...result, issues: [...issues.slice(0, MAX_ERRORS), last] };
  };
  const asPart = (part: object): Zod4 =>
    runningAs(part as Zod4, (payload, context) => {
      const own = tally;
      if (own.errors >= MAX_ERRORS) return payload;
      // The errors of an absent field are not counted, because Zod discards some of them.
      const isAbsent = payload.value === undefined;
      const result = (part as Zod4)._zod.run(payload, context);
      if (isAbsent) return result;
      return result instanceof Promise ? result.then((late) => count(late, own)) : count(result, own);
    });

  const def = boundedDef(schema._zod.def, asPart);
  const element = def.element as Zod4 | undefined;
  const copy = new schema._zod.constr(def);
  copy._zod.parent = schema;
  if (def.type === "intersection") copy._zod.run = rejectingWhenAsync(copy._zod.run);
  // Reading `shape` here would run its getters, which may lead back to this schema before its copy exists.
  if (!("shape" in def) && ![...PARTS].some((key) => typeof def[key] === "object")) return copy;
  // A long list's items are parsed in batches below. `gatherer` is a copy of the list schema that takes those results:
  // it adds each item's index to the paths of its issues, and runs the list's own checks, such as `.max()`.
  const gatherer =
    element && new schema._zod.constr({ ...def, element: runningAs(element, ({ value }) => value as Payload) });
  const { run } = copy._zod;
  copy._zod.run = (payload, context) => {
    const own = { errors: 0 };
    if (!gatherer || !context.async || !isLong(payload.value)) return counting(own, () => run(payload, context));
    const parse = (value: unknown): MaybePromise<Payload> =>
      counting(own, () => element._zod.run({ value, issues: [] }, context));
    return inBatches(payload.value, parse).then((value) => gatherer._zod.run({ ...payload, value }, context));
  };
  return copy;
}

const parsingAs = (schema: Zod3, parse: Zod3["_parse"]): Zod3 => Object.create(schema, { _parse: { value: parse } });

const ABORTED = { status: "aborted" };

/**
 * Makes the error-limiting copy of a Zod 3 schema. It needs no counter of errors, because Zod 3 keeps one list of
 * issues for the whole value, and starts a new list in each union member and `.catch()`.
 */
function boundedZod3(schema: Zod3): Zod3 {
  const asPart = (part: object): Zod3 =>
    parsingAs(part as Zod3, (input) =>
      input.parent.common.issues.length >= MAX_ERRORS ? ABORTED : (part as Zod3)._parse(input),
    );
  const isList = schema._def.typeName === "ZodArray";
  // A branded schema and a promise also hold their inner schema under `type`. Treating that as an item does no harm.
  const def = boundedDef(schema._def, asPart);
  const copy = new schema.constructor(def);
  if (!isList) return copy;
  const item = def.type as Zod3;
  const gatherer = new schema.constructor({ ...def, type: parsingAs(item, ({ data }) => data) });
  const parse = copy._parse.bind(copy);
  copy._parse = (input) => {
    const { data, parent } = input;
    if (!parent.common.async || !isLong(data)) return parse(input);
    const { path } = input;
    const { promises } = effects;
    const results = inBatches(data, (each, index, isFirstBatch) => {
      if (parent.common.issues.length >= MAX_ERRORS) return ABORTED;
      const own = { data: each, path: [...path, index], parent };
      // Zod 3's async parsing makes several promises for each value. If no refinement or transform has returned a
      // promise so far, the items after the first batch are tried synchronously first.
      return (!isFirstBatch && effects.promises === promises && atOnce(item, own)) || item._parse(own);
    });
    const done = { ...parent, common: { ...parent.common, async: false } };
    return results.then((all) => gatherer._parse({ data: all, path, parent: done }));
  };
  return copy;
}

/**
 * Counts the promises that Zod 3 refinements and transforms have returned. `canWait` is false during a synchronous
 * attempt.
 */
const effects = { promises: 0, canWait: true };

const CANNOT_WAIT = Symbol("cannot wait");

function watched(effect: CallableFunction): CallableFunction {
  return (...values: unknown[]): unknown => {
    const result = adopt(effect(...values));
    if (!(result instanceof Promise)) return result;
    effects.promises++;
    if (effects.canWait) return result;
    result.catch(() => {});
    throw CANNOT_WAIT;
  };
}

/**
 * Parses a Zod 3 item synchronously. Returns `undefined` if a refinement or a transform returns a promise after all.
 */
function atOnce(item: Zod3, { data, path, parent }: Input): unknown {
  const issues: unknown[] = [];
  effects.canWait = false;
  try {
    const result = item._parse({
      data,
      path,
      parent: { ...parent, common: { ...parent.common, issues, async: false } },
    });
    parent.common.issues.push(...issues);
    return result;
  } catch (error) {
    if (error === CANNOT_WAIT) return undefined;
    throw error;
  } finally {
    effects.canWait = true;
  }
}

const COPIES = new WeakMap<object, object>();

/** Returns a copy of the schema that gives the same results, but collects only a limited number of errors. */
export function bounded<T extends object>(schema: T): T {
  if (!holdsSchemas(schema)) return schema;
  if (!COPIES.has(schema))
    COPIES.set(schema, "_zod" in schema ? boundedZod4(schema as Zod4) : boundedZod3(schema as object as Zod3));
  return COPIES.get(schema) as T;
}
