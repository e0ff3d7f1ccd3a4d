// The typed client of docs/recipes.md: its commands are run, and its sample is compiled and calls the README's app.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { typeErrors, writeScratch } from "../support/compile.js";
import { blocksOf, programOf } from "../support/pages.js";
import { ROOT } from "../support/project.js";

const BINS = { "zod-apispec": "dist/cli/main.js", "openapi-typescript": "node_modules/openapi-typescript/bin/cli.js" };

it("gives openapi-fetch the types of an app, and the typed client calls that app", async () => {
  const client = programOf("docs/recipes.md");
  const [server, good, bad] = writeScratch("recipes", {
    "spec.ts": programOf("README.md"),
    "client.ts": client,
    "wrong.ts": client.replace("id: 7", 'id: "7"').replace("data.name", "data.age"),
  });
  const [commands] = blocksOf("docs/recipes.md", /^sh$/);
  for (const [, bin, args] of commands.matchAll(/^npx (\S+) (.*)/gm))
    execFileSync(process.execPath, [join(ROOT, BINS[bin]), ...args.split(" ")], {
      cwd: dirname(server),
      stdio: "pipe",
    });
  expect(typeErrors([good, bad]).match(/\w+\.ts(?=\()|TS\d+/g)).toEqual(["wrong.ts", "TS2322", "wrong.ts", "TS2339"]);

  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const listening = (await import(server)).app.listen(0, "127.0.0.1");
  onTestFinished(() => listening.close());
  await once(listening, "listening");
  const calling = client.replace("localhost:3000", `127.0.0.1:${listening.address().port}`);
  const callers = writeScratch("recipes-run", { "good.ts": calling, "bad.ts": calling.replace('"Rex"', '""') });
  log.mockClear();
  for (const caller of callers) await import(caller);
  expect(log.mock.calls).toEqual([["Rex"], ["Bad Request"]]);
});
