const { describe, it } = require("@jest/globals");
const { checkDocument, checkServer, checks } = require("../checks.cjs");

describe.each(["express", "fastify", "hono"])("%s", (name) => {
  const makeApp = require(`../src/${name}.cjs`);
  it.each(Object.keys(checks))("%s", async (title) => checkServer((await makeApp()).server, [checks[title]]));
  it("is documented", async () => checkDocument((await makeApp()).spec));
});

describe("Hono's app.request", () => {
  // Hono itself throws on an error of another realm, where its server would answer 500.
  const titles = Object.keys(checks).filter((title) => !title.includes("thrown error"));
  it.each(titles)("%s", async (title) => checks[title]((await require("../src/hono.cjs")()).app.request));
});
