// The definitions and handlers that the three frameworks share. A handler takes the checked body.
const { readFile, stat } = require("node:fs/promises");
const { z } = require("zod");
const { APISpec, ZodPlugin } = require("zod-apispec");
const { findUser } = require("./users.cjs");

const User = z.object({
  _id: z.string(),
  name: z.string(),
  balance: z.object({ $numberDecimal: z.string() }),
  joined: z.iso.datetime(),
  addresses: z.array(z.object({ _id: z.string(), city: z.string() })),
});

const Event = z.object({ at: z.date(), seats: z.int().optional() });
const ok = (body) => ({ status: 200, body });

exports.routes = {
  "/users": [{ body: z.object({ name: z.string() }), responses: { 200: User } }, ({ name }) => ok(findUser(name))],
  "/events": [{ body: Event, responses: { 200: Event } }, async (event) => ok({ ...event, password: "secret" })],
  "/bytes": [
    { body: z.file().mime("image/png"), responses: { 200: z.file().mime("image/png") } },
    async (file) => ok(new Uint8Array(await file.arrayBuffer()).reverse()),
  ],
  // Under Jest, Node's own dates, promises and errors are of another realm.
  "/modified": [{ responses: { 200: z.object({ mtime: z.date() }) } }, () => stat(process.execPath).then(ok)],
  "/missing": [{ responses: { 200: z.file() } }, () => readFile("no-such-file").then(ok)],
  "/throws": [{ responses: { 200: z.int() } }, () => JSON.parse("{")],
  "/misfit": [{ responses: { 200: z.int() } }, () => ok("secret")],
};

exports.SECRET = "a key that is only used in this test";
exports.login = { responses: { 204: { description: "In", headers: z.object({ "Set-Cookie": z.string() }) } } };
exports.me = {
  cookies: z.object({ visits: z.int() }),
  responses: { 200: z.object({ visits: z.int(), user: z.string() }) },
};

exports.specWith = (plugin) =>
  new APISpec({
    title: "T",
    version: "1",
    openapiVersion: "3.1.0",
    plugins: [plugin, new ZodPlugin()],
    onWarning() {},
  });
