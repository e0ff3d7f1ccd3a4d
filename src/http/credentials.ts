// Finds a request's credential where its security scheme says that it is, and writes the challenge that asks for one.
import type { SecuritySchemeObject } from "../openapi/document-types.js";
import type { Scheme } from "./definition.js";
import type { Exchange } from "./exchange.js";
import { cookieSource, headerOf, queryOfRequest, type Source, unescaped } from "./request/sources.js";

/** Returned in place of a credential that is present but cannot be read. */
export const MALFORMED: unique symbol = Symbol("malformed");

/** Returns the credential, `MALFORMED`, or `undefined` if the request has none. */
export type Finder = (request: Exchange) => unknown;

/** Returns the word that starts the scheme's `Authorization` header, such as `bearer`. An API key has no such word. */
function httpSchemeOf({ type, scheme }: SecuritySchemeObject): string | undefined {
  const word = { http: scheme, basic: "basic", oauth2: "bearer", openIdConnect: "bearer" }[type as string];
  return typeof word === "string" && /^[\w-]+$/.test(word) ? word : undefined;
}

/** "Bearer abc" gives "abc" for the scheme `bearer`. The credential of another scheme counts as malformed. */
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
  // A browser sends the cookie of the most specific path first.
  cookie: (name) => inSource(cookieSource, name, (keys) => (keys as unknown[] | undefined)?.[0]),
};

/** Returns the function that finds a scheme's credential, or `undefined` if the scheme does not say where that is. */
export function finderOf(definition: SecuritySchemeObject): Finder | undefined {
  const { type, name, in: location } = definition;
  if (type === "apiKey") return typeof name === "string" && name ? KEY_FINDERS[location ?? ""]?.(name) : undefined;
  const scheme = httpSchemeOf(definition)?.toLowerCase();
  return scheme
    ? inAuthorization(scheme, scheme === "basic" ? userAndPassword : scheme === "bearer" ? token : String)
    : undefined;
}

const isBearer = ({ definition }: Scheme): boolean => httpSchemeOf(definition)?.toLowerCase() === "bearer";

function challengeOf(scheme: Scheme): string | undefined {
  const word = httpSchemeOf(scheme.definition);
  const realm = `realm="${scheme.name}"`;
  if (word?.toLowerCase() === "basic") return `Basic ${realm}, charset="UTF-8"`;
  return word && `${isBearer(scheme) ? "Bearer" : word} ${realm}`;
}

/**
 * The `WWW-Authenticate` header of a 401, as in RFC 6750 section 3. `invalid` names the schemes that refused a token.
 * HTTP defines no challenge for an API key, but demands one on every 401, so `ApiKey` stands in if there is no other.
 */
export function challengeFor(schemes: readonly Scheme[], invalid: readonly string[] = []): string {
  const challenges = schemes.flatMap((scheme) => {
    const challenge = challengeOf(scheme) ?? [];
    return isBearer(scheme) && invalid.includes(scheme.name) ? `${challenge}, error="invalid_token"` : challenge;
  });
  return [...new Set(challenges)].join(", ") || `ApiKey realm="${schemes[0]?.name}"`;
}

/**
 * Says whether the client sent a bearer token. If it did not, RFC 6750 says that the challenge must have no error code.
 */
export const hasBearerToken = (request: Exchange): boolean =>
  /^\s*bearer +\S/i.test(headerOf(request, "authorization") ?? "");

/** The characters that RFC 6750 allows in a scope. Any other could end the quoted text, or be refused in a header. */
const SCOPE = /^[!#-[\]-~]+$/;

/** The `WWW-Authenticate` header of a 403 for a bearer token that lacks a scope. */
export function scopeChallengeFor(scheme: Scheme): string | undefined {
  const { scopes } = scheme;
  if (!isBearer(scheme) || scopes.length === 0) return undefined;
  const listed = scopes.every((scope) => SCOPE.test(scope)) ? `, scope="${scopes.join(" ")}"` : "";
  return `${challengeOf(scheme)}, error="insufficient_scope"${listed}`;
}
