// Bodies that are sent piece by piece: downloads, and streams of items. Whatever their kind, an adapter gets a web
// stream, which pulls from the source as the client reads, and ends it when the client leaves.
import type { Dict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import type { Exchange } from "../exchange.js";

/** A body that is yet to be read. */
export class Streamed {
  /** A Node stream, a web stream, an iterable, or a function of an `AbortSignal` that gives one. */
  readonly source: unknown;
  /** For a stream of items: gives one item's text, or a promise of it. It throws if the item does not fit. */
  readonly write: ((item: unknown, index: number) => unknown) | undefined;
  /** What is sent while the source is idle, so that no proxy closes the connection. */
  readonly keepAlive: string | undefined;

  constructor(source: unknown, write?: Streamed["write"], keepAlive?: string) {
    this.source = source;
    this.write = write;
    this.keepAlive = keepAlive;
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
  on(event: "error", listener: () => void): unknown;
  destroy?(): void;
}

function readerOf(source: unknown): Reader {
  if ("getReader" in Object(source)) {
    const reader = (source as ReadableStream).getReader();
    return { next: () => reader.read() as Promise<IteratorResult<unknown>>, close: () => reader.cancel() };
  }
  const iterator = Object(source)[Symbol.asyncIterator]?.() ?? (Array.isArray(source) ? source.values() : undefined);
  if (!iterator) throw new APISpecError("A streamed body must be an async iterable, or a function that gives one.");
  return {
    next: () => iterator.next(),
    close() {
      // An iterator ends only after the read that it is at, which an idle stream may never finish.
      discard(source);
      return iterator.return?.();
    },
  };
}

/** Frees what a stream that will not be read holds, such as an open file. */
export function discard(source: unknown): void {
  if (!isStream(source)) return;
  if ("getReader" in (source as object)) (source as ReadableStream).cancel().catch(() => {});
  else ((source as NodeStream).on("error", () => {}) as NodeStream).destroy?.();
}

/** Milliseconds: how long the head of a stream of items waits for the first, and between two keep-alives. */
const [HEAD_WAIT, KEEP_ALIVE] = [50, 15_000];

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** Resolves when the head can be sent. If the source fails before that, it rejects, and an error can still be answered. */
export async function open(body: Streamed, exchange: Exchange): Promise<ReadableStream<Uint8Array> | undefined> {
  const { source, write, keepAlive } = body;
  if (exchange.method === "HEAD") return void discard(source);
  const leaving = new AbortController();
  const encoder = new TextEncoder();
  let reader: Reader | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  let [isOver, isIdle, index] = [false, false, 0];

  const stop = (): void => {
    if (isOver) return;
    isOver = true;
    clearInterval(timer);
    leaving.abort();
    close();
  };
  // Nobody is left to tell of an error here.
  const close = (): void => void (async () => reader?.close())().catch(() => {});

  /** The next bytes, or nothing at the end. */
  const read = async (): Promise<Uint8Array | undefined> => {
    try {
      reader ??= readerOf(typeof source === "function" ? await source(leaving.signal) : source);
      if (isOver) return void close();
      const { done, value } = await reader.next();
      if (done || isOver) {
        isOver = true;
        return void clearInterval(timer);
      }
      // A stream of bytes, such as another server's events, is handed on as it is.
      const chunk = write && !(ArrayBuffer.isView(value) && isStream(source)) ? await write(value, index++) : value;
      if (typeof chunk === "string") return encoder.encode(chunk);
      if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
      throw new APISpecError("A streamed body must give text or bytes. For items, declare sse() or jsonLines().");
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
    ...(write ? [pause(HEAD_WAIT).then(() => true)] : []),
  ]);

  return new ReadableStream<Uint8Array>(
    {
      start(controller) {
        // Some servers send the head only with the first chunk.
        if (isLate) controller.enqueue(NO_BYTES);
        if (keepAlive === undefined || isOver) return;
        timer = setInterval(() => isIdle && controller.enqueue(encoder.encode(keepAlive)), KEEP_ALIVE);
        (timer as { unref?(): void }).unref?.();
      },
      async pull(controller) {
        const next = pending ?? read();
        pending = undefined;
        isIdle = true;
        // A server drops what it has not written yet when its stream fails, so that gets a moment first.
        const chunk = await next.catch((error) => pause(HEAD_WAIT).then(() => Promise.reject(error)));
        isIdle = false;
        if (chunk) controller.enqueue(chunk);
        else controller.close();
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
}
