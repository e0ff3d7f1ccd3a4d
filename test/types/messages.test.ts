import { expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";

const START = `import Fastify from "fastify"; import { z } from "zod"; import * as onExpress from "zod-apispec/express";
  import * as onFastify from "zod-apispec/fastify"; import * as onHono from "zod-apispec/hono";
  const Pet = z.object({ name: z.string() }), body = { name: "Rex" }, getPet = { responses: { 200: Pet } };
  const kept = { sumary: "A pet", params: Pet };`;

const UNDECLARED = "Type '201' is not assignable to type '200'";

const MISTAKES = [
  ...["onExpress", "onFastify", "onHono"].flatMap((on) => [
    [`${on}.route({ querry: Pet })`, 'UnknownKey<"querry">'],
    [`${on}.route({ params: Pet, hiden: true })`, 'UnknownKey<"hiden">'],
    [`${on}.route(kept)`, 'UnknownKey<"sumary">'],
    [`${on}.route.group({ tags: [], body: Pet })`, 'UnknownKey<"body">'],
    [`${on}.route.group(getPet)({ respones: {} })`, 'UnknownKey<"respones">'],
  ]),
  ...["onExpress", "onHono"].flatMap((on) => [
    [`${on}.route({ querry: Pet }, () => ({ status: 200 }))`, 'UnknownKey<"querry">'],
    [`${on}.route(getPet, () => ({ status: 201, body }))`, UNDECLARED],
    [`${on}.route(getPet, async (_) => { return { status: 201, body }; })`, UNDECLARED],
    [`${on}.route.group(getPet)({}, async () => ({ status: 201 }))`, UNDECLARED],
  ]),
  [
    'Fastify().get("/", onFastify.route(getPet), (_, reply) => void reply.code(201))',
    "'201' is not assignable to parameter of type '200'",
  ],
];

it("names each mistake in its compile error", () => {
  const source = [START.replaceAll("\n", ""), ...MISTAKES.map(([code]) => `${code};`)].join("\n");
  const errors = typeErrors(writeScratch("messages", { "mistakes.ts": source })).split(/^(?=\S)/m);
  for (const [index, [code, expected]] of MISTAKES.entries()) {
    const message = errors.filter((error) => error.includes(`mistakes.ts(${index + 2},`)).join("");
    expect.soft(message, code).toContain(expected);
    expect.soft(message, code).not.toContain("'never'");
  }
});
