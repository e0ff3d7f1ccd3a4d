// What an adapter tells of a request.
import type { Dict } from "../../support/dict.js";
import type { Eventually } from "../eventually.js";
import { Unreadable } from "../limits.js";
import type { Source } from "../text/sources.js";

/** What a body is wanted as. */
export interface Formats {
  json: unknown;
  urlencoded: Source;
  multipart: Entry[];
  text: unknown;
  bytes: unknown;
}

export type Format = keyof Formats;

/** A part of a form: text or a `File`. */
export type Entry = [name: string, value: unknown];

/** Does the route read an upload of this name? Any other is given as an empty file. */
export type IsWanted = (name: string) => boolean;

export interface Incoming {
  /** With its query, and still escaped. */
  readonly url: string;
  /** In the order of the path. */
  readonly params: Dict;
  /** The framework's own objects, which a hook or a middleware may have written to. */
  readonly query?: unknown;
  readonly cookies?: unknown;
  /** What `query` was read from, if `url` may have been rewritten since. */
  readonly sentUrl?: string;
  /** Takes a name in lower case. */
  header(name: string): string | undefined;
  headerNames(): Iterable<string>;
  hasBody(): Eventually<boolean>;
  /** Throws `Unreadable` if the client is at fault. An empty JSON body is `undefined`. */
  body<F extends Format>(format: F, type: string, isWanted: IsWanted): Eventually<Formats[F]>;
  /** The body as far as the framework has read it, where no schema says how to. */
  unchecked(type: string): Eventually<unknown>;
}

export function parseJson(text: string): unknown {
  try {
    return text === "" ? undefined : JSON.parse(text);
  } catch {
    throw new Unreadable("Malformed JSON");
  }
}
