// Makes a response's body from a schema's output. Zod has no call for that: `parse` would decode a codec and run a
// transform again, and `encode` throws on a transform and keeps `writeOnly` fields.

import { type Node, WRAPPERS } from "../../zod/read/node.js";
import { overwriteOf } from "../../zod/read/overwrites.js";
import { isCodec } from "../../zod/read/unwrap.js";
import { perNode } from "../cache.js";
import { judgeOf } from "../schemas/constraints.js";
import { intersection, union } from "./choices.js";
import { list, type Maker, object, record } from "./containers.js";
import { refinerOf } from "./refinements.js";
import { type Encoder, Later, Misfit } from "./run.js";

type Reverse = (value: unknown, payload: { value: unknown; issues: unknown[] }) => unknown;

const inner: Maker = (node, encoderOf) => encoderOf(node.inner);

const alsoTaking =
  (absent: unknown): Maker =>
  (node, encoderOf) => {
    const encode = encoderOf(node.inner);
    return (value, run) => (value === absent ? value : encode(value, run));
  };

const codec: Maker = (node, encoderOf) => {
  const [encodeSent, encodeGiven] = node.children.map(encoderOf) as [Encoder, Encoder];
  const reverse = node.def.reverseTransform as Reverse;
  return (value, run) => {
    const given = encodeGiven(value, run);
    if (given instanceof Misfit) return given;
    const issues: unknown[] = [];
    const send = (sent: unknown): unknown =>
      issues.length > 0 ? new Misfit("cannot be encoded") : encodeSent(sent, run);
    const sent = reverse(given, { value: given, issues });
    if (!(sent instanceof Promise)) return send(sent);
    const later = new Later();
    run.wait(sent.then((result) => (later.value = send(result))));
    return later;
  };
};

const pipe: Maker = (node, encoderOf) => {
  if (isCodec(node)) return codec(node, encoderOf);
  const [first, second] = node.children as [Node, Node];
  const encode = encoderOf(second);
  // A string that is piped into a string is sent as it came, and the document holds the checks of both.
  const isUnchanged = first.kind === second.kind && first.children.length === 0 && !first.checks.some(overwriteOf);
  if (!isUnchanged || second.checks.some(overwriteOf)) return encode;
  const judge = judgeOf(first);
  return (value, run) => {
    const fault = judge(value);
    return fault ? new Misfit(fault) : encode(value, run);
  };
};

/** Any other kind is sent as it is, once its type and checks are judged. A transform's output has none. */
const MAKERS: Record<string, Maker | undefined> = {
  ...Object.fromEntries([...WRAPPERS].map((kind) => [kind, inner])),
  optional: alsoTaking(undefined),
  nullable: alsoTaking(null),
  nonoptional: (node, encoderOf) => {
    const encode = encoderOf(node.inner);
    return (value, run) => (value === undefined ? new Misfit("is missing") : encode(value, run));
  },
  object,
  record,
  array: list,
  tuple: list,
  union,
  intersection,
  pipe,
};

export const encoderOf: (node: Node) => Encoder = perNode((node) => {
  const judge = judgeOf(node);
  const refine = refinerOf(node);
  const make = MAKERS[node.kind];
  // Made when the first value gets here, since a schema may hold itself.
  let encode: Encoder | undefined;
  return (value, run) => {
    const fault = judge(value);
    if (fault) return new Misfit(fault);
    encode ??= make?.(node, encoderOf);
    const encoded = encode ? encode(value, run) : value;
    return refine && !(encoded instanceof Misfit) ? (refine(value, run) ?? encoded) : encoded;
  };
});
