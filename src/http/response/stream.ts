// Bodies that are sent piece by piece: downloads, and streams of items. Whatever their kind, an adapter gets a web
// stream, which pulls from the source as the client reads, and ends it when the client leaves.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { EVENT_STREAM } from "../../zod/read/events.js";
import type { Exchange } from "../exchange.js";
import { invalidResponse } from "./misfit.js";

/** How a stream of items is written. */
export interface Items {
  /** Gives one item's text, or a promise of it. It throws if the item does not fit. */
  write(item: unknown, index: number): unknown;
  /** Can an item be a string? If not, the strings of a Node stream or a web stream are text that is written already. */
  readonly takesText: boolean;
}

/** A body that is yet to be read. */
export class Streamed {
  /** A Node stream, a web stream, an iterable, or a function of an `AbortSignal` that gives one. */
  readonly source: unknown;
  readonly items: Items | undefined;
  /** In bytes, where that is known. */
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
  // The data classes of some libraries have a `pipe` method too.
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

/** Servers take these errors to mean that the client has left, and do not report them. */
function looksLikeClientLeft(error: unknown): boolean {
  const { code, name } = Object(error) as Dict;
  return code === "ERR_STREAM_PREMATURE_CLOSE" || name === "AbortError";
}

/** The streams of older packages, such as archiver and form-data, are not iterable. */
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
      // An iterator ends only after the read that it is at, which an idle stream may never finish.
      if (isStream(source)) discard(source);
      return iterator.return?.();
    },
  };
}

/** Frees what a source that will not be read holds, such as an open file or a listener. */
export function discard(source: unknown): void {
  if (!isStream(source)) {
    if (isAsyncIterable(source)) quietly(() => (source as Partial<AsyncIterator<unknown>>).return?.());
  } else if ("getReader" in (source as object)) quietly(() => (source as ReadableStream).cancel());
  else ((source as NodeStream).on("error", () => {}) as NodeStream).destroy?.();
}

/** For the end of a source, where nobody is left to tell of an error. */
const quietly = (work: () => unknown): void => void (async () => work())().catch(() => {});

/** Milliseconds that the head of a stream of items waits for the first. */
const HEAD_WAIT = 50;
/** Milliseconds between two comments in an idle stream of events, so that it stays open. Bun waits only 10 seconds. */
const KEEP_ALIVE = 5_000;
/** Milliseconds after which other requests get their turn. A ready source and a fast client would never let them. */
const TURN = 10;

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** Resolves when the head can be sent. If the source fails before that, it rejects, and an error can still be answered. */
export async function open(body: Streamed, type: string, exchange: Exchange): Promise<ReadableStream<Uint8Array>> {
  // A cache would keep the empty or cut file of one client for all others. A Blob holds nothing that must be closed.
  if (exchange.cachesResponses && body.size !== undefined) return body.source as ReadableStream<Uint8Array>;
  let { source, items } = body;
  if (exchange.method === "HEAD") {
    discard(source);
    // With no body at all, Fastify would write a length of 0.
    return new ReadableStream({ start: (controller) => controller.close() });
  }
  const isEvents = type.startsWith(EVENT_STREAM);
  const leaving = new AbortController();
  const encoder = new TextEncoder();
  let reader: Reader | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  let [isOver, isClosed, isHandedOn, index, turnStart] = [false, false, false, 0, Date.now()];

  const stop = (): void => {
    if (isOver) return;
    isOver = true;
    clearInterval(timer);
    leaving.abort();
    close();
  };
  // The client may leave before there is a reader. `read` then calls this again, once it has made one.
  const close = (): void => {
    if (!reader || isClosed) return;
    isClosed = true;
    quietly(() => reader?.close());
  };

  /** The next bytes, or nothing at the end. */
  const read = async (): Promise<Uint8Array | undefined> => {
    try {
      if (!reader && typeof source === "function") source = await source(leaving.signal);
      // Make the reader before any pause. An older stream emits its events whether or not anything listens.
      reader ??= readerOf(source);
      if (Math.abs(Date.now() - turnStart) > TURN) turnStart = await pause(0).then(Date.now);
      if (isOver) return void close();
      const { done, value } = await reader.next();
      if (done || isOver) {
        isOver = true;
        return void clearInterval(timer);
      }
      // A stream of bytes, such as another server's events, is handed on as it is.
      isHandedOn = isStream(source) && (typeof value === "string" ? !items?.takesText : ArrayBuffer.isView(value));
      const chunk = items && !isHandedOn ? await items.write(value, index++) : value;
      if (typeof chunk === "string") return encoder.encode(chunk);
      if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      throw invalidResponse(
        "A streamed body must give text or bytes. For items, declare sse() or jsonLines().",
        "body",
      );
    } catch (error) {
      // A source may throw because its signal was aborted, which is no error.
      if (isOver) return undefined;
      stop();
      throw error;
    }
  };

  exchange.onClose(stop);
  let pending: Promise<Uint8Array | undefined> | undefined = read();
  // It may fail between the head and the first pull.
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
      // A server drops what it has not written yet when its stream fails, so that gets a moment first.
      await pause(HEAD_WAIT);
      controller.error(looksLikeClientLeft(error) ? closedEarly({ cause: error }) : error);
    }
  };

  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        // Some servers send the head only with the first chunk.
        if (isLate) controller.enqueue(NO_BYTES);
        if (!items || !isEvents || isOver) return;
        timer = setInterval(() => {
          // What is handed on may have stopped in the middle of an event.
          if (isClientWaiting && !isHandedOn) enqueue(controller, encoder.encode(":\n\n"));
        }, KEEP_ALIVE);
        (timer as { unref?(): void }).unref?.();
      },
      // This does not wait for the source, so it is called again when the client has taken a keep-alive comment.
      pull(controller) {
        isClientWaiting = true;
        if (!isDelivering) void deliver(controller);
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
}
