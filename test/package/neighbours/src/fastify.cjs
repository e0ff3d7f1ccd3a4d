const cookie = require("@fastify/cookie");
const Fastify = require("fastify");
const { FastifyPlugin, route } = require("zod-apispec/fastify");
const { login, me, routes, SECRET, specWith } = require("./routes.cjs");

async function api(app) {
  for (const [path, [definition, handler]] of Object.entries(routes)) {
    app.post(path, route(definition), async (request) => (await handler(request.body)).body);
  }
}

async function account(app) {
  app.post("/login", route(login), async (_request, reply) =>
    reply.setCookie("visits", "1").setCookie("user", "ann", { signed: true }).code(204).send(),
  );
  app.get("/me", route(me), async (request) => ({
    visits: request.cookies.visits,
    user: request.unsignCookie(request.cookies.user).value,
  }));
}

/** `before` and `after` are plugins to register on either side of FastifyPlugin. */
module.exports = async ({ before, after } = {}) => {
  const app = Fastify();
  if (before) await app.register(before);
  const spec = specWith(new FastifyPlugin(app));
  if (after) await app.register(after);
  app.addContentTypeParser("image/png", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
  app.setErrorHandler((_error, _request, reply) => reply.code(500).send({ failed: true }));
  app.register(cookie, { secret: SECRET }).register(api, { prefix: "/api" }).register(account, { prefix: "/account" });
  await app.ready();
  return { server: app.server, spec };
};
