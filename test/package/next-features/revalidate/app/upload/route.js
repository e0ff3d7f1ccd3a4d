import { z } from "zod";
import { routeWith } from "zod-apispec/next";

const content = {
  "application/octet-stream": { schema: z.file() },
  "application/json": { schema: z.object({ text: z.string() }) },
  "application/x-www-form-urlencoded": { schema: z.object({ text: z.string() }) },
  "multipart/form-data": { schema: z.object({ file: z.file() }) },
};

const upload = (bodyLimit) => routeWith({ bodyLimit })({ body: { content } }, () => ({ status: 204 }));

// One limit is above the size at which the proxy file cuts a body, and the other is below it.
export const POST = upload(20_000_000);
export const PUT = upload(10_000_000);
