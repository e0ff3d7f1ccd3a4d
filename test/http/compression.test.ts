// compression() holds back what it compresses until it has enough, which would stall a stream of items.
import { EventEmitter, on } from "node:events";
import compression from "compression";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { jsonLines, route, sse } from "zod-apispec/express";
import { EXPRESSES } from "../frameworks/apps.js";
import { listen } from "../support/listen.js";

const Item = z.object({ data: z.int() });
const asEvent = (data) => `data: ${data}\n\n`;

describe.each(Object.entries(EXPRESSES))("%s behind compression()", (_name, express) => {
  it.each([
    ["events", sse(Item), {}, asEvent],
    ["events with the app's own Cache-Control", sse(Item), { "Cache-Control": "private" }, asEvent],
    ["lines", jsonLines(Item), {}, (data) => `{"data":${data}}\n`],
  ])("sends %s without waiting for the next item", async (_kind, response, headers, textOf) => {
    const source = new EventEmitter();
    async function* body(signal) {
      for await (const [data] of on(source, "data", { signal })) yield { data };
    }
    const app = express()
      .use(compression({ threshold: 0, filter: () => true }))
      .get(
        "/items",
        route({ responses: { 200: response } }, () => ({ status: 200, headers, body })),
      )
      .get(
        "/whole",
        route({ responses: { 200: Item } }, () => ({ status: 200, body: { data: 1 } })),
      );
    const origin = await listen(app);
    const get = (path) => fetch(origin + path, { headers: { "accept-encoding": "gzip" } });
    expect((await get("/whole")).headers.get("content-encoding")).toBe("gzip");

    const reader = (await get("/items")).body.pipeThrough(new TextDecoderStream()).getReader();
    // Each item is made only once the one before it has arrived.
    for (const data of [1, 2, 3]) {
      source.emit("data", data);
      expect((await reader.read()).value).toBe(textOf(data));
    }
    await reader.cancel();
  });
});
