// The compiler keeps `"dog"` from widening to `string` only if it knows the definition when it first reads the handler.
import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";

const START = `import { Hono } from "hono"; import { z } from "zod"; import { sse } from "zod-apispec";
  const Kind = z.enum(["cat", "dog"]);
  const Pet = z.object({ kind: Kind, ok: z.literal(true), litter: z.array(z.object({ legs: z.literal(4) })) });
  const Event = z.discriminatedUnion("event", [
    z.object({ event: z.literal("born"), data: z.object({ kind: Kind }) }),
    z.object({ event: z.literal("done"), data: z.enum(["stop", "length"]) }),
  ]);
  const Pair = z.tuple([Kind, z.int()]);
  const responses = { 200: Pet, 201: Kind, 202: Pair, 203: Event, 204: { headers: { "X-Kind": Kind } }, 206: sse(Event) };`;

const ANSWERS = [
  'status: 200, body: { kind: "dog", ok: true, litter: [{ legs: 4 }] }',
  'status: 201, body: "dog"',
  'status: 202, body: ["dog", 1]',
  'status: 203, body: { event: "born", data: { kind: "dog" } }',
  'status: 204, headers: { "X-Kind": "dog" }',
  'status: 206, async *body() { yield { event: "born", data: { kind: "dog" } }; yield { event: "done", data: "stop" }; }',
  'status: 206, async *body(signal) { if (!signal.aborted) yield { event: "done", data: "stop" }; }',
];

const HANDLERS = ["()", "(_)", "async ()", "async (_)"].flatMap((head) =>
  ANSWERS.map((answer) => `${head} => ({ ${answer} })`),
);

const CALLS = HANDLERS.flatMap((handler) => [
  `route({ responses }, ${handler})`,
  `route.group({ responses })({}, ${handler})`,
  `route.group({ tags: ["pets"] })({ responses: { ...responses, 404: Kind } }, ${handler})`,
]);

const WRONG = `
  // @ts-expect-error no such kind
  route({ responses }, () => ({ status: 201, body: "cow" }));
  // @ts-expect-error the data of another event
  route({ responses }, async (_) => ({ status: 203, body: { event: "born", data: "stop" } }));`;

it("keeps the enum, literal and tuple types in an inline handler's response", () => {
  const source = (entry, calls) => [START, `import { route } from "${entry}";`, ...calls, WRONG].join("\n");
  const files = writeScratch("literals", {
    "express.ts": source("zod-apispec/express", CALLS),
    "hono.ts": source("zod-apispec/hono", [...CALLS, ...CALLS.map((call) => `new Hono().get("/:id", ${call})`)]),
    "next.ts": source("zod-apispec/next", CALLS),
    "koa.ts": source("../../../examples/servers/koa-adapter.js", CALLS),
  });
  expect(typeErrors(files)).toBe("");
});
