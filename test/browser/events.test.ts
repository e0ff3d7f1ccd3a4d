// The browser's own parser is the judge of how events are written.
import { expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { sse } from "zod-apispec";
import { listen, SERVERS } from "../http/servers.js";
import { open } from "./browser.js";

const { serve, origin } = listen();

const Event = z.discriminatedUnion("event", [
  z.object({ event: z.literal("token"), data: z.object({ text: z.string() }), id: z.int() }),
  z.object({ event: z.literal("note"), data: z.string() }),
  z.object({ event: z.literal("done") }),
]);

/** Runs in the page, and gives each event up to `done`. */
const readEvents = (path) =>
  new Promise((resolve, reject) => {
    const source = new EventSource(path);
    const events = [];
    source.onerror = () => reject(new Error("The stream broke."));
    for (const name of ["token", "note", "message", "done"]) {
      source.addEventListener(name, ({ type, data, lastEventId }) => {
        events.push({ type, data, lastEventId });
        if (type !== "done") return;
        source.close();
        resolve(events);
      });
    }
  });

it.each(SERVERS)("an EventSource reads typed events from %s, and closing it ends the source", async (server) => {
  // Koa prints an error when a client leaves a stream.
  const printing = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => printing.mockRestore());
  let isEnded = false;
  async function* body(signal) {
    try {
      yield { event: "token", data: { text: "é\n😀", hash: "SECRET" }, id: 7 };
      yield { event: "note", data: " one\r\ntwo\n\nevent: done\rid: 9\n" };
      yield { event: "done" };
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
    } finally {
      isEnded = true;
    }
  }
  await serve(server, { responses: { 200: sse(Event) }, answer: { status: 200, body } });
  // Any page of this origin will do.
  const { page } = await open(`${origin()}/docs/page.js`);

  expect(await page.evaluate(readEvents, "/x")).toEqual([
    { type: "token", data: '{"text":"é\\n😀"}', lastEventId: "7" },
    // The format has one kind of line break.
    { type: "note", data: " one\ntwo\n\nevent: done\nid: 9\n", lastEventId: "7" },
    { type: "done", data: "", lastEventId: "7" },
  ]);
  await expect.poll(() => isEnded, { timeout: 30_000 }).toBe(true);
});
