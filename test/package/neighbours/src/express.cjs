const { createServer } = require("node:http");
const cookieParser = require("cookie-parser");
const express = require("express");
const { ExpressPlugin, route } = require("zod-apispec/express");
const { login, me, routes, SECRET, specWith } = require("./routes.cjs");

module.exports = async () => {
  const api = express.Router();
  for (const [path, [definition, handler]] of Object.entries(routes)) {
    api.post(
      path,
      route(definition, (req) => handler(req.valid.body)),
    );
  }

  const account = express();
  const logIn = (_req, res) => {
    res.cookie("visits", "1").cookie("user", "ann", { signed: true });
    return { status: 204 };
  };
  const showUser = (req) => ({ status: 200, body: { ...req.valid.cookies, user: req.signedCookies.user } });
  account.post("/login", route(login, logIn)).get("/me", route(me, showUser));

  const app = express().use(express.json(), express.raw({ type: "image/png" }), cookieParser(SECRET));
  app.use("/api", api).use("/account", account);
  app.use((error, _req, res, _next) => res.status(error.status ?? 500).json({ failed: true }));
  return { server: createServer(app), spec: specWith(new ExpressPlugin(app, { mounts: { "/account": account } })) };
};
