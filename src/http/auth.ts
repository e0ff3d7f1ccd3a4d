// Authentication: `authScheme` and its methods, and the code that tries a route's schemes on a request.
import type { SecuritySchemeObject } from "../openapi/document-types.js";
import { classOf, type Dict, isDict, isError } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { abort, abortedWith, asError, looksLikeErrorResponse } from "./abort.js";
import { challengeFor, type Finder, finderOf, hasBearerToken, MALFORMED, scopeChallengeFor } from "./credentials.js";
import { type Authentication, GUARD, type Guard, type Scheme } from "./definition.js";
import type { Exchange } from "./exchange.js";
import { headerOn } from "./response/headers.js";
import type { AuthSchemeFunction } from "./types.js";

/**
 * The result of trying one scheme on a request. `error` is what `verify` threw, which may be an `abort`.
 *
 * Only `a.optional().and(b.optional())` sets `anonymous`. It is the principal `[undefined, undefined]`, which the handler
 * gets if the client has sent no credential for any of the route's schemes.
 */
type Attempt =
  | { result: "admitted"; principal: unknown }
  | { result: "absent" | "refused"; scheme: Scheme; error?: object; anonymous?: unknown[] };

type Failure = Exclude<Attempt, { result: "admitted" }>;

/** One entry of a route's `auth`: a single scheme, or several that are joined by `and`. */
interface Verifier extends Guard {
  /** The Security Requirement Objects that the document lists, without the empty one of `optional()`. */
  readonly requirements: readonly (readonly Scheme[])[];
  readonly isOptional: boolean;
  /** Says whether the request has a credential for any of the schemes, without calling `verify`. */
  isPresent(exchange: Exchange): boolean;
  attempt(exchange: Exchange): Promise<Attempt>;
  withScopes(scopes: string[]): Verifier;
}

type Verify = (credential: unknown, context: { scopes: string[]; request: unknown }) => unknown;

/**
 * Says whether a result of `verify` admits the client. Functions and prototypes do not, because a lookup such as
 * `users[token]` in a plain object returns those for the tokens `constructor` and `__proto__`.
 */
function isPrincipal(value: unknown): boolean {
  if (typeof value === "function") return false;
  // 0 counts as a principal though it is falsy, because it may be a user's id.
  if (typeof value !== "object" || value === null) return Boolean(value) || value === 0 || value === 0n;
  return (value.constructor as { prototype?: unknown } | undefined)?.prototype !== value;
}

/** Throws if `verify` returned an error or a response. The app meant to refuse the client, but the value is truthy. */
function checkIsNoRefusal(value: unknown, { name }: Scheme): void {
  const isResponse =
    classOf(value) === "Response" ||
    looksLikeErrorResponse(value) ||
    typeof (value as Dict | undefined)?.headersSent === "boolean";
  if (!isResponse && !isError(value)) return;
  const returned = isResponse ? "a response" : "an Error";
  const cure = "To refuse the client, return undefined, or call abort(401) or abort(403).";
  throw new APISpecError(`authScheme("${name}"): "verify" returned ${returned}. ${cure}`, { cause: value });
}

/**
 * Makes the verifier of one security scheme. `find` takes the credential from the request. Without `find`, `verify`
 * looks for the credential itself, and a request for which it returns no user counts as having no credential.
 */
function single(scheme: Scheme, find: Finder | undefined, verify: Verify): Verifier {
  return {
    requirements: [[scheme]],
    isOptional: false,
    authenticationOf,
    isPresent: (exchange) => find?.(exchange) !== undefined,
    withScopes: (more) => single({ ...scheme, scopes: [...new Set([...scheme.scopes, ...more])] }, find, verify),
    async attempt(exchange) {
      const credential = find?.(exchange);
      if (find && credential === undefined) return { result: "absent", scheme };
      if (credential === MALFORMED) return { result: "refused", scheme };
      try {
        const principal = await verify(credential, { scopes: [...scheme.scopes], request: exchange.request });
        checkIsNoRefusal(principal, scheme);
        if (isPrincipal(principal)) return { result: "admitted", principal };
        return { result: find ? "refused" : "absent", scheme };
      } catch (error) {
        return { result: "refused", scheme, error: asError(error, '"verify"') };
      }
    },
  };
}

function both(first: Verifier, second: Verifier): Verifier {
  const choicesOf = ({ requirements, isOptional }: Verifier) => (isOptional ? [...requirements, []] : requirements);
  const requirements = choicesOf(first).flatMap((one) => choicesOf(second).map((other) => [...one, ...other]));
  const isPresent = (exchange: Exchange): boolean => first.isPresent(exchange) || second.isPresent(exchange);
  return {
    requirements: requirements.filter((schemes) => schemes.length > 0),
    isOptional: first.isOptional && second.isOptional,
    authenticationOf,
    isPresent,
    withScopes: (more) => both(first.withScopes(more), second.withScopes(more)),
    async attempt(exchange) {
      const attempts: Attempt[] = [];
      const isKnown = (): boolean => attempts.some(({ result }) => result === "admitted");
      for (const part of [first, second]) {
        const attempt = await part.attempt(exchange);
        if (attempt.result === "admitted" || (attempt.result === "absent" && part.isOptional)) attempts.push(attempt);
        // A client that sends one of the two credentials is not anonymous, so `optional()` must not let it in.
        else return isPresent(exchange) || isKnown() ? { ...attempt, result: "refused" } : attempt;
      }
      const principal = attempts.map((each) => (each.result === "admitted" ? each.principal : each.anonymous));
      // If both parts are optional and absent, the client is not admitted yet, so that the route's other schemes are tried.
      return isKnown() ? { result: "admitted", principal } : { ...(attempts[0] as Failure), anonymous: principal };
    },
  };
}

function authenticationOf(guards: readonly Guard[]): Authentication {
  const verifiers = guards as readonly Verifier[];
  const named = verifiers.flatMap(({ requirements }) => requirements);
  const isOptional = verifiers.some((verifier) => verifier.isOptional);
  const schemes = named.flat();
  const challenge = challengeFor(schemes);
  return {
    schemes,
    requirements: isOptional ? [...named, []] : named,
    challenge,
    addChallenge: (exchange) => addChallenge(exchange, challenge),
    async authenticate(exchange) {
      const failures: Failure[] = [];
      for (const verifier of verifiers) {
        const attempt = await verifier.attempt(exchange);
        if (attempt.result === "admitted") return attempt.principal;
        failures.push(attempt);
      }
      if (isOptional && failures.every(({ result }) => result === "absent"))
        return failures[verifiers.findIndex((verifier) => verifier.isOptional)]?.anonymous;
      return refuse(failures, schemes, exchange);
    },
  };
}

/**
 * Throws when no scheme has admitted the client. If the schemes failed in different ways, an unexpected error of
 * `verify` is thrown first. Next comes an `abort` with a status such as 403, and last a 401.
 */
function refuse(failures: Failure[], schemes: Scheme[], exchange: Exchange): never {
  const thrown = failures.filter(({ error }) => error !== undefined);
  const unexpected = thrown.find(({ error }) => !abortedWith(error));
  if (unexpected) throw unexpected.error;
  const decisive = thrown.find(({ error }) => abortedWith(error)?.status !== 401) ?? thrown[0];
  const { status = 401, body, headers } = abortedWith(decisive?.error) ?? {};
  const invalid = hasBearerToken(exchange) ? failures.map(({ scheme }) => scheme.name) : [];
  if (status === 401) addChallenge(exchange, challengeFor(schemes, invalid));
  if (status === 403 && decisive) addChallenge(exchange, scopeChallengeFor(decisive.scheme));
  return abort(status, body, headers as Dict | undefined);
}

/** Sets the `WWW-Authenticate` header, unless the app has already set one. */
function addChallenge(exchange: Exchange, challenge: string | undefined): void {
  if (challenge && !headerOn(exchange, "www-authenticate")) exchange.setHeader("www-authenticate", challenge);
}

/** Wraps a verifier in the public object that `authScheme` returns. */
function withMethods(verifier: Verifier): object {
  const name = verifier.requirements[0]?.[0]?.name;
  return {
    [GUARD]: verifier,
    scopes(...scopes: string[]) {
      if (scopes.some((each) => typeof each !== "string"))
        throw new APISpecError(`${name}.scopes() takes names, as in .scopes("pets:read", "pets:write").`);
      return withMethods(verifier.withScopes(scopes));
    },
    optional: () => withMethods(optional(verifier)),
    and(other: Dict | undefined) {
      if (!other?.[GUARD]) throw new APISpecError(`${name}.and() takes one scheme, as authScheme() returns it.`);
      return withMethods(both(verifier, other[GUARD] as Verifier));
    },
  };
}

const optional = (verifier: Verifier): Verifier => ({
  ...verifier,
  isOptional: true,
  withScopes: (more) => optional(verifier.withScopes(more)),
});

function declareScheme(name: string, definition: SecuritySchemeObject, verify: unknown, findsItself: boolean): object {
  const fail = (problem: string): never => {
    throw new APISpecError(`authScheme${findsItself ? ".fromRequest" : ""}(${JSON.stringify(name)}): ${problem}.`);
  };
  if (typeof name !== "string" || !/^[\w.-]+$/.test(name)) fail('the name takes letters, digits, ".", "_" and "-"');
  const find = isDict(definition) ? finderOf(definition) : undefined;
  if (!find && !(findsItself && definition?.type === "mutualTLS")) {
    fail(
      'the second argument must be of type "http" with a scheme, "apiKey" with name and in, "oauth2" or "openIdConnect"',
    );
  }
  if (typeof verify !== "function") return fail("the third argument is a function that returns the principal");
  const scheme = { name, definition, scopes: [] };
  return withMethods(
    findsItself ? single(scheme, undefined, (_, context) => verify(context)) : single(scheme, find, verify as Verify),
  );
}

/**
 * Declares a way to authenticate, for a definition's `auth`. `verify` returns the principal that the handler reads, or
 * `undefined`, `null` or `false` for a 401.
 *
 * @example
 * const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => users.byToken(token));
 */
export const authScheme = /* @__PURE__ */ Object.assign(
  (name: string, definition: SecuritySchemeObject, verify: unknown) => declareScheme(name, definition, verify, false),
  {
    fromRequest: (name: string, definition: SecuritySchemeObject, verify: unknown) =>
      declareScheme(name, definition, verify, true),
  },
) as AuthSchemeFunction;
