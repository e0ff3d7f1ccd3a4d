// What each server must do, whatever tool it runs under. `call` takes a path and the options of `fetch`.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { statSync } = require("node:fs");

const post = (body, type = "application/json") => ({ method: "POST", headers: { "content-type": type }, body });
const POST = { method: "POST" };

async function assertJson(answer, status, body) {
  const response = await answer;
  assert.equal(`${response.status} ${await response.text()}`, `${status} ${JSON.stringify(body)}`);
}

exports.checks = {
  async "takes a good body with a date, and strips the answer"(call) {
    const event = { at: "2030-01-31T12:00:00.000Z", seats: 2 };
    await assertJson(call("/api/events", post(JSON.stringify(event))), 200, event);
  },

  async "refuses a bad, a malformed and a missing body"(call) {
    const bad = await call("/api/events", post('{"at":"2030-01-31T12:00:00Z","seats":"x"}'));
    assert.equal(`${bad.status} ${(await bad.json()).errors[0].pointer}`, "400 /seats");
    assert.equal((await call("/api/events", post("{"))).status, 400);
    assert.equal((await call("/api/events", POST)).status, 400);
  },

  async "takes and sends bytes"(call) {
    const response = await call("/api/bytes", post(Buffer.from([1, 2, 255]), "image/png"));
    assert.equal(`${response.status} ${new Uint8Array(await response.arrayBuffer())}`, "200 255,2,1");
  },

  async "sends a date of Node's, from a promise of Node's"(call) {
    await assertJson(call("/api/modified", POST), 200, { mtime: statSync(process.execPath).mtime });
  },

  async "hands a thrown error and a misfit to the error handler"(call) {
    for (const path of ["/api/throws", "/api/misfit"]) await assertJson(call(path, POST), 500, { failed: true });
    assert.equal((await call("/api/missing", POST)).status, 500);
  },

  async "sends a Mongoose document without its password"(call) {
    await assertJson(call("/api/users", post('{"name":"Ann"}')), 200, {
      _id: "65a000000000000000000001",
      name: "Ann",
      balance: { $numberDecimal: "10.50" },
      joined: "2030-01-31T12:00:00.000Z",
      addresses: [{ _id: "65a000000000000000000002", city: "Oslo" }],
    });
  },

  async "sends each cookie once, and reads a signed one"(call) {
    const response = await call("/account/login", POST);
    const cookies = response.headers.getSetCookie().map((line) => line.split(";")[0]);
    assert.equal(`${response.status} ${cookies.map((each) => each.split("=")[0])}`, "204 visits,user");
    await assertJson(call("/account/me", { headers: { cookie: cookies.join("; ") } }), 200, { visits: 1, user: "ann" });
    assert.equal((await call("/account/me", { headers: { cookie: "visits=x" } })).status, 400);
  },
};

const API = ["users", "events", "bytes", "modified", "missing", "throws", "misfit"].map((name) => `/api/${name}`);

exports.warningsOf = (spec) => spec.diagnostics().filter(({ severity }) => severity === "warning");

exports.checkDocument = (spec) => {
  assert.equal(Object.keys(spec.toDict().paths).join(), [...API, "/account/login", "/account/me"].join());
  assert.equal(JSON.stringify(exports.warningsOf(spec)), "[]");
};

/** Runs the checks, by default all of them, on a real server. */
exports.checkServer = async (server, checks = Object.values(exports.checks)) => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    for (const check of checks)
      await check((path, init) => fetch(`http://127.0.0.1:${server.address().port}${path}`, init));
  } finally {
    server.close().closeAllConnections();
  }
};
