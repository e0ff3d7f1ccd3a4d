import { beforeAll, expect, it } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";

const START = `import Fastify from "fastify"; import { z } from "zod"; import * as onExpress from "zod-apispec/express";
  import * as onFastify from "zod-apispec/fastify"; import * as onHono from "zod-apispec/hono";
  const Pet = z.object({ name: z.string() }), body = { name: "Rex" }, getPet = { responses: { 200: Pet } };
  const kept = { sumary: "A pet", params: Pet };`;

const UNDECLARED = "Type '201' is not assignable to type '200'";

const MISTAKES = [
  ...["onExpress", "onFastify", "onHono"].flatMap((on) => [
    [`the misspelled key in ${on}.route()`, `${on}.route({ querry: Pet })`, 'UnknownKey<"querry">'],
    [
      `a misspelled key beside a valid one in ${on}.route()`,
      `${on}.route({ params: Pet, hiden: true })`,
      'UnknownKey<"hiden">',
    ],
    [`the misspelled key of a variable in ${on}.route()`, `${on}.route(kept)`, 'UnknownKey<"sumary">'],
    [
      `the body that ${on}.route.group() does not allow`,
      `${on}.route.group({ tags: [], body: Pet })`,
      'UnknownKey<"body">',
    ],
    [
      `the misspelled key in a route of ${on}.route.group()`,
      `${on}.route.group(getPet)({ respones: {} })`,
      'UnknownKey<"respones">',
    ],
  ]),
  ...["onExpress", "onHono"].flatMap((on) => [
    [
      `the misspelled key in ${on}.route() with a handler`,
      `${on}.route({ querry: Pet }, () => ({ status: 200 }))`,
      'UnknownKey<"querry">',
    ],
    [
      `the undeclared status of a handler in ${on}.route()`,
      `${on}.route(getPet, () => ({ status: 201, body }))`,
      UNDECLARED,
    ],
    [
      `the undeclared status of an async handler in ${on}.route()`,
      `${on}.route(getPet, async (_) => { return { status: 201, body }; })`,
      UNDECLARED,
    ],
    [
      `the undeclared status of a handler in ${on}.route.group()`,
      `${on}.route.group(getPet)({}, async () => ({ status: 201 }))`,
      UNDECLARED,
    ],
  ]),
  [
    "the undeclared status in Fastify's reply.code()",
    'Fastify().get("/", onFastify.route(getPet), (_, reply) => void reply.code(201))',
    "'201' is not assignable to parameter of type '200'",
  ],
];

// One run of the compiler serves all cases: each mistake is on its own line, after the line of imports.
let errors = [];
beforeAll(() => {
  const source = [START.replaceAll("\n", ""), ...MISTAKES.map(([, code]) => `${code};`)].join("\n");
  errors = typeErrors(writeScratch("messages", { "mistakes.ts": source })).split(/^(?=\S)/m);
});

const CASES = MISTAKES.map(([title, , expected], index) => [title, index + 2, expected]);

it.each(CASES)("the compile error names %s", (_, line, expected) => {
  const message = errors.filter((error) => error.includes(`mistakes.ts(${line},`)).join("");
  expect(message).toContain(expected);
  expect(message).not.toContain("'never'");
});
