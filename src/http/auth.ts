// Authentication. One declaration finds the credential, has the app verify it, and is what the document shows.
import type { SecuritySchemeObject } from "../openapi/document-types.js";
import { isDict } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { abort, abortedWith } from "./abort.js";
import { GUARD, type Guard } from "./definition.js";
import type { Exchange } from "./exchange.js";
import { cookieSource, headerOf, queryOfRequest, type Source, unescaped } from "./request/sources.js";
import type { AuthScheme, AuthSchemeFunction } from "./types.js";

/** The request has a credential that cannot be read. */
const MALFORMED = Symbol("malformed");

/** Gives the credential, `MALFORMED`, or nothing if there is none. */
type Finder = (request: Exchange) => unknown;

/** "Bearer abc" gives "abc" for the scheme `bearer`. Another scheme's credential is a wrong one. */
function inAuthorization(scheme: string, read: (text: string) => unknown): Finder {
  return (request) => {
    const header = headerOf(request, "authorization")?.trim();
    if (!header) return undefined;
    const space = header.indexOf(" ");
    return space > 0 && header.slice(0, space).toLowerCase() === scheme ? read(header.slice(space).trim()) : MALFORMED;
  };
}

const token = (text: string): unknown => (/\s/.test(text) ? MALFORMED : text);

/** "YTpiOmM=" gives { username: "a", password: "b:c" }. */
function userAndPassword(text: string): unknown {
  try {
    const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    const [username, ...rest] = new TextDecoder("utf-8", { fatal: true }).decode(bytes).split(":");
    return rest.length > 0 ? { username, password: rest.join(":") } : MALFORMED;
  } catch {
    return MALFORMED;
  }
}

function inSource(sourceOf: (request: Exchange) => Source, name: string, pick: (value: unknown) => unknown): Finder {
  return (request) => {
    try {
      const source = sourceOf(request);
      const key = pick(unescaped(source.get(name), source));
      return key === undefined || key === "" ? undefined : typeof key === "string" ? key : MALFORMED;
    } catch {
      return MALFORMED;
    }
  };
}

const KEY_FINDERS: Record<string, ((name: string) => Finder) | undefined> = {
  header: (name) => (request) => headerOf(request, name.toLowerCase()) || undefined,
  query: (name) => inSource(queryOfRequest, name, (key) => key),
  // A browser sends the most specific first.
  cookie: (name) => inSource(cookieSource, name, (keys) => (keys as unknown[] | undefined)?.[0]),
};

/** Where a scheme's credential is, and the `WWW-Authenticate` that asks for it. */
function wayOf(id: string, { type, scheme, name, in: location }: SecuritySchemeObject): [Finder, string?] | undefined {
  if (type === "apiKey") {
    const finder = typeof name === "string" && name ? KEY_FINDERS[location ?? ""]?.(name) : undefined;
    return finder && [finder];
  }
  const word = type === "http" ? scheme : type === "basic" ? type : /^o(?:auth2|penIdConnect)$/.test(type) && "bearer";
  if (typeof word !== "string" || !/^[\w-]+$/.test(word)) return undefined;
  const lower = word.toLowerCase();
  if (lower === "basic") return [inAuthorization(lower, userAndPassword), `Basic realm="${id}", charset="UTF-8"`];
  return lower === "bearer" ? [inAuthorization(lower, token), "Bearer"] : [inAuthorization(lower, String), word];
}

type Verify = (credential: unknown, context: { scopes: string[]; request: unknown }) => unknown;

interface Scheme extends Guard {
  find: Finder;
  verify: Verify;
}

/** Fails closed: it gives a principal, or nothing where one of the schemes is optional, or throws. */
async function authenticate(guards: readonly Guard[], exchange: Exchange): Promise<unknown> {
  const schemes = guards as readonly Scheme[];
  let hasCredential = false;
  let refusal: unknown;
  for (const { find, verify, scopes } of schemes) {
    const credential = find(exchange);
    hasCredential ||= credential !== undefined;
    if (credential === undefined || credential === MALFORMED) continue;
    try {
      const principal = await verify(credential, { scopes: [...scopes], request: exchange.request });
      if (principal !== undefined && principal !== null && principal !== false) return principal;
    } catch (error) {
      // Express would take a thrown "route" as leave to try the next one.
      if (typeof error !== "object" || !error)
        throw new APISpecError('"verify" has thrown something that is no Error.');
      if (!abortedWith(error)) throw error;
      refusal ??= error;
    }
  }
  if (!hasCredential && schemes.some(({ isOptional }) => isOptional)) return undefined;
  const { status = 401, body, headers } = abortedWith(refusal) ?? {};
  return abort(status, body, headers as Record<string, unknown> | undefined);
}

function withMethods(scheme: Scheme): AuthScheme<unknown> {
  const methods = {
    scopes(...scopes: string[]) {
      if (scopes.some((each) => typeof each !== "string"))
        throw new APISpecError(`${scheme.name}.scopes() takes names, as in .scopes("pets:read", "pets:write").`);
      return withMethods({ ...scheme, scopes: [...new Set([...scheme.scopes, ...scopes])] });
    },
    optional: () => withMethods({ ...scheme, isOptional: true }),
  };
  return { ...methods, [GUARD]: scheme } as AuthScheme<unknown>;
}

function declareScheme(name: string, definition: SecuritySchemeObject, verify: Verify): AuthScheme<unknown> {
  const refuse = (problem: string): never => {
    throw new APISpecError(`authScheme(${JSON.stringify(name)}): ${problem}.`);
  };
  if (typeof name !== "string" || !/^[\w.-]+$/.test(name)) refuse('the name takes letters, digits, ".", "_" and "-"');
  const [find, challenge] =
    (isDict(definition) ? wayOf(name, definition) : undefined) ??
    refuse(
      'the second argument must be of type "http" with a scheme, "apiKey" with name and in, "oauth2" or "openIdConnect"',
    );
  if (typeof verify !== "function") refuse("the third argument is a function that gives a credential's principal");
  return withMethods({ name, definition, scopes: [], isOptional: false, authenticate, find, challenge, verify });
}

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` gives the principal that the handler reads, or
 * `undefined`, `null` or `false` for a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = declareScheme as AuthSchemeFunction;
