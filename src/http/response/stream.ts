// Bodies that are sent piece by piece. Whatever their kind, an adapter gets a web stream.
import type { Dict } from "../../support/dict.js";

export function isStream(body: unknown): boolean {
  const { pipe, on, getReader } = Object(body) as Dict;
  // The data classes of some libraries have a `pipe` method too.
  return (typeof pipe === "function" && typeof on === "function") || typeof getReader === "function";
}

export function webStreamOf(source: AsyncIterable<string | Uint8Array>): ReadableStream<Uint8Array> {
  if ("getReader" in source) return source as ReadableStream<Uint8Array>;
  const chunks = source[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(typeof value === "string" ? new TextEncoder().encode(value) : value);
    },
    cancel: async () => void (await chunks.return?.()),
  });
}
