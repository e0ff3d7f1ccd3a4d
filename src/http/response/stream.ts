// Sends downloads and streams of items. Every kind of source is turned into a web stream for the adapter. That stream
// reads the source only as fast as the client does, and closes the source when the client disconnects.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { EVENT_STREAM } from "../../zod/read/events.js";
import type { Exchange } from "../exchange.js";
import { invalidResponse } from "./mismatch.js";

/** Writes the items of one stream as text. */
export interface Items {
  /** Returns one item's text, or a promise of it. It throws if the item does not fit its schema. */
  write(item: unknown, index: number): unknown;
  /**
   * True if an item may be a string. If not, a string from a Node or web stream is taken as text that is ready to send.
   */
  readonly takesText: boolean;
}

/** A response body that will be read piece by piece while it is sent. */
export class Streamed {
  /** A Node stream, a web stream, an iterable, or a function that takes an `AbortSignal` and returns one of those. */
  readonly source: unknown;
  readonly items: Items | undefined;
  /** The body's size in bytes, if it is known. */
  readonly size: number | undefined;

  constructor(source: unknown, { items, size }: { items?: Items; size?: number } = {}) {
    this.source = source;
    this.items = items;
    this.size = size;
  }
}

export function isStream(body: unknown): boolean {
  if (typeof body !== "object" || body === null) return false;
  const { pipe, on, getReader } = body as Dict;
  // `on` is tested as well, because the data classes of some libraries also have a `pipe` method.
  return (typeof pipe === "function" && typeof on === "function") || typeof getReader === "function";
}

export const isAsyncIterable = (body: unknown): boolean =>
  typeof body === "object" && body !== null && Symbol.asyncIterator in body;

interface Reader {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>;
  close(): unknown;
}

interface NodeStream {
  on(event: "data" | "end" | "error" | "close", listener: (value: unknown) => void): unknown;
  pause?(): void;
  resume?(): void;
  destroy?(): void;
}

const closedEarly = (options?: ErrorOptions): APISpecError =>
  new APISpecError("The source of a streamed body closed before its end, so the response is incomplete.", options);

/**
 * Recognises the errors that servers ignore as a client's disconnect. If the source throws one, it must still be
 * reported.
 */
function looksLikeClientLeft(error: unknown): boolean {
  const { code, name } = Object(error) as Dict;
  return code === "ERR_STREAM_PREMATURE_CLOSE" || name === "AbortError";
}

/**
 * Reads a stream through its events. The streams of older packages, such as archiver and form-data, are not iterable.
 */
function fromEvents(source: NodeStream): ReadableStream {
  let isOpen = true;
  const last = (end: () => void): void => {
    if (isOpen) end();
    isOpen = false;
  };
  return new ReadableStream({
    start(controller) {
      source.on("data", (chunk) => {
        if (isOpen) controller.enqueue(chunk);
        source.pause?.();
      });
      source.on("end", () => last(() => controller.close()));
      source.on("error", (error) => last(() => controller.error(error)));
      source.on("close", () => last(() => controller.error(closedEarly())));
    },
    pull: () => source.resume?.(),
    cancel: () => last(() => discard(source)),
  });
}

function readerOf(source: unknown): Reader {
  if ("getReader" in Object(source)) {
    const reader = (source as ReadableStream).getReader();
    return { next: () => reader.read() as Promise<IteratorResult<unknown>>, close: () => reader.cancel() };
  }
  if (isStream(source) && !isAsyncIterable(source)) return readerOf(fromEvents(source as NodeStream));
  const iterator = Object(source)[Symbol.asyncIterator]?.() ?? (Array.isArray(source) ? source.values() : undefined);
  if (!iterator)
    throw invalidResponse("A streamed body must be an async iterable, or a function that gives one.", "body");
  return {
    next: () => iterator.next(),
    close() {
      // Destroy a stream directly, because `iterator.return()` waits for the pending read, which an idle stream may
      // never finish.
      if (isStream(source)) discard(source);
      return iterator.return?.();
    },
  };
}

/** Closes a source that will not be read, so that it frees its open file or its listeners. */
export function discard(source: unknown): void {
  if (!isStream(source)) {
    if (isAsyncIterable(source)) quietly(() => (source as Partial<AsyncIterator<unknown>>).return?.());
  } else if ("getReader" in (source as object)) quietly(() => (source as ReadableStream).cancel());
  else ((source as NodeStream).on("error", () => {}) as NodeStream).destroy?.();
}

/**
 * Runs `work` and ignores any error. It is used to close a source, when there is no response left to report an error
 * on.
 */
const quietly = (work: () => unknown): void => void (async () => work())().catch(() => {});

/** The headers are held back for up to this many milliseconds, so that an early error still gets an error status. */
const HEAD_WAIT = 50;
/**
 * An idle event stream gets a comment after this many milliseconds, to keep it open. Bun closes it after 10 seconds.
 */
const KEEP_ALIVE = 5_000;
/**
 * A stream yields to the event loop after this many milliseconds. A fast source and client would otherwise block other
 * requests.
 */
const TURN = 10;

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/**
 * Starts to read a body, and resolves when the headers can be sent. It rejects if the source fails before that, while
 * an error response is still possible.
 */
export async function open(body: Streamed, type: string, exchange: Exchange): Promise<ReadableStream<Uint8Array>> {
  // If the framework caches responses, as Next.js does, a Blob's stream is returned untouched. Cutting it short for a
  // HEAD request or a disconnect would store an incomplete file for all other clients.
  if (exchange.cachesResponses && body.size !== undefined) return body.source as ReadableStream<Uint8Array>;
  let { source, items } = body;
  if (exchange.method === "HEAD") {
    discard(source);
    // A HEAD gets an empty stream, because with no body at all Fastify would set `Content-Length` to 0.
    return new ReadableStream({ start: (controller) => controller.close() });
  }
  const isEvents = type.startsWith(EVENT_STREAM);
  const leaving = new AbortController();
  const encoder = new TextEncoder();
  let reader: Reader | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  let [isOver, isClosed, isRawChunk, index, turnStart] = [false, false, false, 0, Date.now()];

  const stop = (): void => {
    if (isOver) return;
    isOver = true;
    clearInterval(timer);
    leaving.abort();
    close();
  };
  // The client may disconnect before the reader exists. `read` then calls `close` again, once it has made the reader.
  const close = (): void => {
    if (!reader || isClosed) return;
    isClosed = true;
    quietly(() => reader?.close());
  };

  /** Returns the next chunk of bytes, or `undefined` at the end of the stream. */
  const read = async (): Promise<Uint8Array | undefined> => {
    try {
      if (!reader && typeof source === "function") source = await source(leaving.signal);
      // Make the reader before any pause, because an older stream emits its events even if nothing listens yet.
      reader ??= readerOf(source);
      if (Math.abs(Date.now() - turnStart) > TURN) turnStart = await pause(0).then(Date.now);
      if (isOver) return void close();
      const { done, value } = await reader.next();
      if (done || isOver) {
        isOver = true;
        return void clearInterval(timer);
      }
      // Bytes from a stream are sent unchanged, as when the handler relays another server's events. So is text, unless
      // an item may be a string.
      isRawChunk = isStream(source) && (typeof value === "string" ? !items?.takesText : ArrayBuffer.isView(value));
      const chunk = items && !isRawChunk ? await items.write(value, index++) : value;
      if (typeof chunk === "string") return encoder.encode(chunk);
      if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      throw invalidResponse(
        "A streamed body must give text or bytes. For items, declare sse() or jsonLines().",
        "body",
      );
    } catch (error) {
      // After the client has disconnected, the source may throw because its signal was aborted. That is not an error.
      if (isOver) return undefined;
      stop();
      throw error;
    }
  };

  exchange.onClose(stop);
  let pending: Promise<Uint8Array | undefined> | undefined = read();
  // Mark the first read as handled, because it may fail before the server starts to pull from the stream.
  pending.catch(() => {});
  const gone = new Promise((resolve) => leaving.signal.addEventListener("abort", resolve)).then(() => pause(0));
  const isLate = await Promise.race([
    pending.then(() => false),
    gone,
    ...(items || isEvents ? [pause(HEAD_WAIT).then(() => true)] : []),
  ]);

  let [isClientWaiting, isDelivering] = [false, false];
  const enqueue = (controller: ReadableStreamDefaultController<Uint8Array>, chunk: Uint8Array): void => {
    isClientWaiting = false;
    controller.enqueue(chunk);
  };
  const deliver = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const next = pending ?? read();
    pending = undefined;
    isDelivering = true;
    try {
      const chunk = await next;
      isDelivering = false;
      if (chunk) enqueue(controller, chunk);
      else controller.close();
    } catch (error) {
      // Wait before failing the stream, because on a failure the server discards the chunks that it has not written
      // yet.
      await pause(HEAD_WAIT);
      controller.error(looksLikeClientLeft(error) ? closedEarly({ cause: error }) : error);
    }
  };

  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        // An empty chunk makes the server send the headers. Some servers would otherwise wait for the first item.
        if (isLate) controller.enqueue(NO_BYTES);
        if (!items || !isEvents || isOver) return;
        timer = setInterval(() => {
          // No keep-alive is put between chunks that are sent unchanged, since one of those may end in the middle of an
          // event.
          if (isClientWaiting && !isRawChunk) enqueue(controller, encoder.encode(":\n\n"));
        }, KEEP_ALIVE);
        (timer as { unref?(): void }).unref?.();
      },
      // `pull` returns without waiting for the source, so it is called again after the client has read a keep-alive
      // comment.
      pull(controller) {
        isClientWaiting = true;
        if (!isDelivering) void deliver(controller);
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
}
