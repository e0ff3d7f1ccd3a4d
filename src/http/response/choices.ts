// The encoders of unions and intersections.
import { type Dict, isDict, isObject, own, pick, put } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import type { Node } from "../../zod/read/node.js";
import { isAnything, listedValues, unwrap } from "../../zod/read/unwrap.js";
import { isWriteOnly, type Maker } from "./containers.js";
import { ranked, rivalsOf } from "./ranking.js";
import { Misfit } from "./run.js";

function takesAnything(member: Node): boolean {
  const inner = unwrap(member, "output");
  return inner.kind === "union" ? inner.children.some(takesAnything) : inner.kind === "transform" || isAnything(inner);
}

function tagsOf(member: Node, discriminator: string | undefined): unknown[] | undefined {
  const field = discriminator === undefined ? undefined : fieldsOf(member, "output")?.fields.get(discriminator);
  return field && listedValues(field);
}

export const union: Maker = (whole, encoderOf) => {
  const { discriminator } = whole.def;
  const rivals = rivalsOf(whole);
  // A member that cannot be checked would let through what another one strips, so it comes last.
  const members = whole.children
    .toSorted((a, b) => Number(takesAnything(a)) - Number(takesAnything(b)))
    .map((node) => ({
      node,
      encode: encoderOf(node),
      tags: tagsOf(node, discriminator),
      isLast: takesAnything(node),
      isRival: rivals.includes(node) && !takesAnything(node),
    }));
  return (value, run) => {
    const tag = discriminator !== undefined && isObject(value) ? value[discriminator] : undefined;
    const { strays, pending } = run;
    const waiting = pending.length;
    let misfit = new Misfit("fits no member of its union");
    let stripped: { result: unknown; work: Promise<unknown>[] } | undefined;
    for (const { encode, tags, isLast } of rivals.length > 0 ? ranked(members, value) : members) {
      if (tag !== undefined && tags?.includes(tag) === false) continue;
      if (isLast && stripped) break;
      const result = encode(value, run);
      if (!(result instanceof Misfit) && run.strays === strays) return result;
      const work = pending.splice(waiting);
      run.strays = strays;
      if (!(result instanceof Misfit)) stripped ??= { result, work };
      else if (result.path.length > misfit.path.length) misfit = result;
    }
    if (!stripped) return misfit;
    run.strays++;
    for (const work of stripped.work) pending.push(work);
    return stripped.result;
  };
};

/** A member that handed the value on as it was knows nothing of it, so the other's result stands. */
function merged(left: unknown, right: unknown, given: unknown): unknown {
  if (left === undefined || (left === given && right !== undefined)) return right;
  if (right === given) return left;
  const part = (from: unknown, key: string | number): unknown => (from as Dict | undefined)?.[key];
  if (Array.isArray(left)) return left.map((item, index) => merged(item, part(right, index), part(given, index)));
  if (!isDict(left) || !isDict(right)) return left;
  const result = { ...left };
  for (const key of Object.keys(right)) put(result, key, merged(own(left, key), right[key], part(given, key)));
  return result;
}

export const intersection: Maker = ({ children }, encoderOf) => {
  const [encodeLeft, encodeRight] = children.map(encoderOf);
  const hidden = children.flatMap((member) =>
    [...(fieldsOf(member, "output")?.fields ?? [])].flatMap(([key, field]) => (isWriteOnly(field) ? key : [])),
  );
  return (value, run) => {
    const left = encodeLeft?.(value, run);
    if (left instanceof Misfit) return left;
    const right = encodeRight?.(value, run);
    if (right instanceof Misfit) return right;
    const result = merged(left, right, value);
    return hidden.length > 0 && isDict(result) ? pick(result, (key) => !hidden.includes(key)) : result;
  };
};
