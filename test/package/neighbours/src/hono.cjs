const { createAdaptorServer } = require("@hono/node-server");
const { Hono } = require("hono");
const { getSignedCookie, setCookie, setSignedCookie } = require("hono/cookie");
const { HonoPlugin, route } = require("zod-apispec/hono");
const { login, me, routes, SECRET, specWith } = require("./routes.cjs");

async function logIn(c) {
  setCookie(c, "visits", "1");
  await setSignedCookie(c, "user", "ann", SECRET);
  return { status: 204 };
}

async function showUser(c) {
  return { status: 200, body: { ...c.req.valid("cookie"), user: await getSignedCookie(c, SECRET, "user") } };
}

module.exports = async () => {
  const api = new Hono().onError((_error, c) => c.json({ failed: true }, 500));
  for (const [path, [definition, handler]] of Object.entries(routes)) {
    api.post(
      path,
      route(definition, (c) => handler(c.req.valid("json"))),
    );
  }
  const account = new Hono().post("/login", route(login, logIn)).get("/me", route(me, showUser));
  const app = new Hono().route("/api", api).route("/account", account);
  app.mount("/old", () => new Response("Old"));
  const server = createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false });
  return { app, server, spec: specWith(new HonoPlugin(app)) };
};
