// The type of a route's definition, and the request and response types that follow from it.
//
// Some types here index a table, `{ a: A; b: B }[Choice<S>]`, where you might expect a conditional type. Inside a
// function that is generic in `S`, the compiler cannot resolve a conditional type, but it can index a table by the
// constraint of `S`.
import type { output } from "zod/v4/core";
import type { SecuritySchemeObject } from "../openapi/document-types.js";
import type { OperationObject } from "../openapi/path-types.js";
import type { Form, ZodSchema } from "../openapi/schema-types.js";

/**
 * Matches a schema of Zod 4, Zod Mini or Zod 3. `ZodSchema` would match too, but it makes the compiler compute the
 * input and output types of every schema, which doubles the time to check a large app.
 */
type Parser = { readonly safeParse: unknown };

/**
 * Lets any string stand for a string literal in `T`. In a definition that is kept in a `const`, `in: "query"` is only a
 * `string`.
 */
type Widened<T> = T extends string
  ? T | (string & {})
  : T extends ZodSchema
    ? Parser
    : T extends object
      ? { [Key in keyof T]: Widened<T[Key]> }
      : T;

type Operation = Widened<OperationObject<Form>>;

type ByStatus = NonNullable<Operation["responses"]>;

/**
 * The first argument of `route()`: an OpenAPI Operation Object, with Zod schemas for the parts of the request.
 *
 * @example
 * const getPet = { params: z.object({ id: z.int() }), responses: { 200: Pet } } satisfies RouteDefinition;
 */
export interface RouteDefinition extends Omit<Operation, "responses" | "security"> {
  /** A Zod object of the path's parameters. */
  params?: Parser;
  /** A Zod object of the query's parameters. */
  query?: Parser;
  /** A Zod object of headers. Their names may be in any case. */
  headers?: Parser;
  /** A Zod object of cookies. */
  cookies?: Parser;
  /**
   * The request body. A Zod schema means JSON, or a multipart form if it holds files. A Request Body Object works too.
   */
  body?: Parser | Operation["requestBody"];
  /** The responses, by a status such as `200`, `"4XX"` or `"default"`. A Zod schema means a JSON response. */
  responses?: { [Status in keyof ByStatus]: Parser | ByStatus[Status] };
  /**
   * OpenAPI's security requirements. They are only documented; use `auth` to enforce them. `[]` means that none is
   * needed.
   */
  security?: readonly Partial<Record<string, readonly string[]>>[];
  /**
   * The authentication that is enforced and documented. In a list, any one scheme is enough. `false` makes the route
   * public.
   */
  auth?: AuthScheme | readonly AuthScheme[] | boolean;
  /** With `true`, the route is validated as usual, but left out of the document. */
  hidden?: boolean;
}

/** The argument of `route.group`: the parts of a definition that routes can share. */
export type GroupDefinition = Omit<RouteDefinition, "body" | "requestBody" | "operationId">;

/** The keys of an object, without its index signature. */
type NamedKeys<T> = keyof { [Key in keyof T as string extends Key ? never : Key]: unknown };

type Flat<T> = { [Key in keyof T]: T[Key] } & unknown;

/**
 * The type of `{ ...A, ...B }`, where `404` and `"404"` are the same key. The first branch is a quick path for no
 * shared key.
 */
type Spread<A, B> = B extends unknown
  ? [Text<keyof A> & Text<keyof B>] extends [never]
    ? Flat<A & B>
    : Flat<{ [Key in keyof A as Text<Key> extends Text<NamedKeys<B>> ? never : Key]: A[Key] } & B>
  : never;

type Text<Key> = `${Key & (string | number)}`;

/** Imitates one Zod schema that has the fields of both `A` and `B`, so that `Input` and `Output` can read it. */
type BothSchemas<A, B> = {
  safeParse: unknown;
  _zod: { input: Spread<Input<A>, Input<B>>; output: Spread<Output<A>, Output<B>> };
};

type Joined<Key, Shared, Own> = Key extends "params" | "query" | "headers" | "cookies"
  ? BothSchemas<Shared, Own>
  : Key extends "responses"
    ? Spread<Shared, Own>
    : Own;

/**
 * The definition `D`, merged with the definition `G` of its group.
 *
 * @example
 * const handler: RouteHandler<InGroup<typeof shared, typeof getPet>> = (req) => …
 */
export type InGroup<G, D> = [keyof G] extends [never]
  ? D
  : Omit<G, keyof D> & {
      [Key in keyof D]: Key extends keyof G ? Joined<Key, G[Key], D[Key]> : D[Key];
    };

/** A way to authenticate, as `authScheme` returns it. Give it to a definition's `auth`. */
export interface AuthScheme<Principal = unknown> {
  /**
   * This property exists only in the types. Without it, the compiler would type a list of two schemes by the first
   * alone.
   */
  readonly "~types"?: { principal: Principal };
  /** Returns a copy of the scheme that asks for these scopes. `verify` receives them, and must check them itself. */
  scopes(...scopes: string[]): AuthScheme<Principal>;
  /**
   * Returns a copy of the scheme that also admits a request with no credential. A wrong credential is still refused.
   */
  optional(): AuthScheme<Principal | undefined>;
  /**
   * Returns a scheme that needs the credentials of both schemes. Its principal is the pair `[this one's, the other's]`.
   */
  and<Other>(other: AuthScheme<Other>): AuthScheme<[Principal, Other]>;
}

type Basic = { username: string; password: string };

type CredentialOf<Name extends string> = string extends Name
  ? string | Basic
  : Lowercase<Name> extends "basic"
    ? Basic
    : string;

/**
 * A scheme with any of these fields is not HTTP Basic. That tells the credential's type even if `type` is only a
 * `string`.
 */
type NotBasic =
  { in: string } | { bearerFormat: string } | { flows: object } | { flow: string } | { openIdConnectUrl: string };

type Credential<S> = S extends NotBasic
  ? string
  : S extends { scheme: infer Name extends string }
    ? CredentialOf<Name>
    : S extends { type: infer Name extends string }
      ? CredentialOf<Name>
      : never;

/**
 * `verify` is declared as a method, whose parameters are compared loosely. So if the credential's type is a union, the
 * app may annotate it with just one member.
 */
type Verify<Given, Request, Result> = {
  verify(credential: Given, context: { scopes: string[]; request: Request }): Result;
}["verify"];

/** The results of `verify` that refuse the client with a 401. */
// biome-ignore lint/suspicious/noConfusingVoidType: a `verify` may end with no `return`
type Nobody = false | "" | null | undefined | void;

type SchemeFor<Result> = AuthScheme<Exclude<NonNullable<Awaited<Result>>, false | "">>;

type ZeroIn<T> = T extends 0 ? T : never;

/**
 * Gives "wrong" if `T` holds the literal 0 beside a non-number, as the `0 | Row` of `rows.length && rows[0]` does. An
 * unconstrained type parameter is looked up as `{}`, which gives "right".
 */
type ZeroVerdict<T, All = T> = T extends unknown
  ? NonNullable<unknown> extends T
    ? "right"
    : [ZeroIn<All>] extends [never]
      ? "right"
      : [All] extends [number | Nobody]
        ? "right"
        : "wrong"
  : never;

/**
 * Makes it a compile error if `verify` can return 0 beside another type, as `rows.length && rows[0]` can. The app means
 * "no user" by that 0, but 0 is a valid user id and would let the client in.
 */
type NoStrayZero<Result> = {
  right: unknown;
  wrong: { "0 would be let in as a principal. Return undefined for nobody": true };
}[ZeroVerdict<Awaited<Result> & {}>];

type MemberVerdict<T> = T extends unknown ? (number extends T ? "right" : 0 extends T ? "wrong" : "right") : never;

/**
 * The type of `name` in the second overload of `authScheme`. That overload is for a `verify` whose result is a
 * constrained type parameter, which the first overload cannot check for a stray 0. The type is `string`, or `never` if
 * a member of `Result` is 0, because `keyof` keeps only the keys that all members of a union have.
 */
type NameUnlessZero<Result> = string &
  keyof { right: Record<string, unknown>; wrong: unknown }[MemberVerdict<Awaited<Result>>];

type SecurityScheme = Widened<SecuritySchemeObject>;

type VerifyRequest<Request, Result> = (context: { scopes: string[]; request: Request }) => Result;

/** The type of `authScheme`. `Request` is the type of the framework's request object. */
export interface AuthSchemeFunction<Request = unknown> {
  /**
   * Declares a way to authenticate, for a definition's `auth`. `verify` gets the credential that `securityScheme`
   * describes, and returns the principal. If it returns `undefined`, `null` or `false`, the client gets a 401.
   */
  <const S extends SecurityScheme, Result>(
    name: string,
    securityScheme: S,
    verify: Verify<Credential<S>, Request, Result> & NoStrayZero<Result>,
  ): SchemeFor<Result>;
  <const S extends SecurityScheme, Result>(
    name: NameUnlessZero<Result>,
    securityScheme: S,
    verify: Verify<Credential<S>, Request, Result>,
  ): SchemeFor<Result>;
  /**
   * Declares a scheme whose `verify` finds the credential itself, as Auth.js and Clerk do. `verify` is called for every
   * request, and `securityScheme` only documents it.
   *
   * @example
   * authScheme.fromRequest("session", { type: "apiKey", in: "cookie", name: "sid" }, ({ request }) => userOf(request));
   */
  fromRequest<Result>(
    name: string,
    securityScheme: SecurityScheme,
    verify: VerifyRequest<Request, Result> & NoStrayZero<Result>,
  ): SchemeFor<Result>;
  fromRequest<Result>(
    name: NameUnlessZero<Result>,
    securityScheme: SecurityScheme,
    verify: VerifyRequest<Request, Result>,
  ): SchemeFor<Result>;
}

type PrincipalOf<Auth> =
  Auth extends AuthScheme<infer Principal>
    ? Principal
    : Auth extends readonly (infer Each)[]
      ? PrincipalOf<Each>
      : undefined;

/** The name of this type appears in the compile error for a misspelled key. It has no other use. */
type UnknownKey<Key> = { "is not a key of this definition": Key };

type Spelling<D, Known> = D extends unknown ? (keyof D extends keyof Known ? "right" : "wrong") : never;

/**
 * The definition `D`, except that a misspelled key is a compile error, even if the definition is kept in a variable.
 */
export type Exact<D, Known = RouteDefinition> = D &
  { right: unknown; wrong: { [Key in Exclude<keyof D, keyof Known>]: UnknownKey<Key> } }[Spelling<D, Known>];

/** One validation error in a request. */
export interface RequestFault {
  /** The part of the request that is invalid. */
  in: "path" | "query" | "header" | "cookie" | "body";
  /** A JSON Pointer to the invalid value inside the part that `in` names, such as `/tags/0`. */
  pointer: string;
  /** What is wrong, in words for the client. */
  message: string;
}

/** A validation error with its code, as `invalid.body` and `problem.body` receive it. */
export interface CodedFault extends RequestFault {
  /**
   * Zod's issue code, such as `too_small`. For an error that Zod did not find: `required`, `unreadable` or
   * `unsupported_media_type`.
   */
  code: string;
}

/** An error that `route()` is about to send, as `problem.body` receives it. */
export interface RequestProblem {
  /** The reason phrase of the status, such as "Bad Request". */
  title: string;
  /** The HTTP status of the response. */
  status: number;
  /** The validation errors, for a 400 or a 415. */
  errors?: CodedFault[];
}

/**
 * The settings that `routeWith` takes.
 *
 * @example
 * routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export interface RouteSettings<S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema, Request = unknown> {
  /** Gives your own form to every error response that `route()` sends by itself. */
  problem?: {
    /** The schema that validates and documents what `body` returns. */
    schema: P;
    /** Makes the response's body from the problem. */
    body(problem: RequestProblem, request: Request): Output<P>;
    /** A JSON media type, such as `application/problem+json`. The default is `application/json`. */
    mediaType?: string;
  };
  /**
   * Replaces the status 400 for an invalid request. With `schema` and `body`, it also gives that response its own form.
   */
  invalid?:
    | { status: number; schema: S; body(errors: CodedFault[]): Output<S> }
    | { status: number; schema?: undefined; body?: undefined };
  /** With `false`, responses are sent as the handler returns them, and are not validated, stripped or encoded. */
  checkResponses?: boolean;
}

type Library<S> = S extends { _zod: unknown } ? "zod4" : S extends { _output: unknown } ? "zod3" : "none";

/** The output type of a schema of Zod 4, Zod Mini or Zod 3. */
export type Output<S> = { zod4: output<S>; zod3: (S & { _output: unknown })["_output"]; none: unknown }[Library<S>];

/** The input type of a schema of Zod 4, Zod Mini or Zod 3. */
export type Input<S> = S extends { _zod: { input: unknown } }
  ? S["_zod"]["input"]
  : S extends { _input: infer T }
    ? T
    : unknown;

/** "short" if a body, response or header is given as a bare Zod schema, and "long" if it is an OpenAPI object. */
type Length<R> = R extends Parser ? "short" : "long";

/** The union of the schemas in a request body or a response. It is `unknown` where a schema is not a Zod schema. */
export type SchemasOf<R> = R extends Parser
  ? R
  : R extends { schema: unknown } | { content: unknown }
    ? (R extends { schema: infer S } ? S : never) | (R extends { content: infer C } ? SchemasOf<C[keyof C]> : never)
    : unknown;

/** The output type of the schemas in a body, a response, a media type or a header. */
type ValueOf<R> = { short: Output<R>; long: LongValue<R> }[Length<R>];

type LongValue<R> = R extends { schema: unknown } | { content: unknown }
  ?
      | (R extends { schema: infer S } ? Output<S> : never)
      | (R extends { content: infer C } ? { [Type in keyof C]: ValueOf<C[Type]> }[keyof C] : never)
  : unknown;

/** True for a Response Object that has neither a schema nor content. */
type HasNoContent<R> = R extends object ? ([keyof R & ContentKey] extends [never] ? true : false) : false;

type ContentKey = keyof Parser | "schema" | "content" | "$ref";

// Blobs and streams are matched by shape, because Node and the DOM each declare their own, and either may be absent.
type AnyBlob = { readonly size: number; arrayBuffer(): Promise<unknown> };
type Bytes = Uint8Array | ArrayBuffer | AnyBlob | { pipe: unknown; on: unknown } | { getReader: unknown };

/** A media type that is sent as JSON, such as `application/json` or `application/problem+json`. */
export type JsonType = `${string}${"/" | "+"}json${"" | `;${string}`}`;

/**
 * The byte types that a handler may send for `T`. Bytes can stand for a file, and for text that is not sent as JSON.
 */
type BytesFor<T, Type> = T extends AnyBlob
  ? Bytes
  : Type extends JsonType
    ? never
    : [T, string] extends [string, T]
      ? Bytes
      : never;

type Items<T> = AsyncIterable<T> | ((signal: AbortSignal) => AsyncIterable<T>);

type WholeBody<T, Type = "application/json"> = T | BytesFor<T, Type>;

type LongMediaBody<M, Type> = M extends { itemSchema: infer S }
  ? Items<Output<S>> | (M extends { schema: infer Whole } ? WholeBody<Output<Whole>, Type> : never)
  : WholeBody<LongValue<M>, Type>;

type MediaBody<M, Type> = { short: WholeBody<Output<M>, Type>; long: LongMediaBody<M, Type> }[Length<M>];

type LongBody<R> = R extends { schema: unknown } | { content: unknown }
  ?
      | (R extends { schema: infer S } ? WholeBody<Output<S>> : never)
      | (R extends { content: infer C } ? { [Type in keyof C]: MediaBody<C[Type], Type> }[keyof C] : never)
  : HasNoContent<R> extends true
    ? undefined
    : unknown;

/** The type of the body that a handler must return for the response `R`. */
export type ResponseBody<R> = { short: WholeBody<Output<R>>; long: LongBody<R> }[Length<R>];

type BodyOf<D> = D extends { body: infer B } | { requestBody: infer B } ? B : unknown;

type PartOf<D, Key extends string> = D extends Record<Key, infer S> ? S : unknown;

/**
 * Adds `undefined` if the body may be optional. In a definition that is kept in a variable, `required: false` is a
 * `boolean`.
 */
type IfLeftOut<B> = B extends { required: infer R } ? (false extends R ? undefined : never) : never;

/** The type of the request body `B` after validation. */
export type ValidBody<B> = { short: Output<B>; long: LongValue<B> | IfLeftOut<B> }[Length<B>];

/**
 * The validated parts of a request to a route with the definition `D`.
 *
 * @example
 * const { params, body } = req.valid as Valid<typeof putPet>;
 */
export type Valid<D = RouteDefinition> = {
  /** The validated path parameters. */
  params: Output<PartOf<D, "params">>;
  /** The validated query parameters. */
  query: Output<PartOf<D, "query">>;
  /** The validated headers. */
  headers: Output<PartOf<D, "headers">>;
  /** The validated cookies. */
  cookies: Output<PartOf<D, "cookies">>;
  /** The validated request body. */
  body: ValidBody<BodyOf<D>>;
  /** The value that the `verify` function of the route's `auth` returned. */
  principal?: unknown;
  /** The merged results of the functions that were passed to `group.use` for this route. */
  locals?: unknown;
} & (D extends { auth: infer Auth } ? { principal: PrincipalOf<Auth> } : NonNullable<unknown>) &
  (D extends { "~locals": infer Locals } ? { locals: Locals } : NonNullable<unknown>);

type LocalsOf<G> = G extends { "~locals": infer Locals } ? Locals : NonNullable<unknown>;

/**
 * The argument of a function passed to `group.use`, where `G` is the definition of the `route.group`. It holds the
 * group's validated parameters, `principal`, `locals` and `request`.
 */
export type StepContext<G, Request = unknown> = Pick<
  Valid<G>,
  keyof G & ("params" | "query" | "headers" | "cookies")
> & {
  /** The value that the `verify` function of the route's `auth` returned. */
  principal: Valid<G>["principal"];
  /** The merged results of the functions that were passed to earlier `use` calls. */
  locals: LocalsOf<G>;
  /** The framework's own request object. */
  request: Request;
};

/** Accepts an object whose type is an interface, but not a list, a function, a `Response` or an `Error`. */
type Plain = object & {
  [Symbol.iterator]?: never;
  [Symbol.hasInstance]?: never;
  [Symbol.toPrimitive]?: never;
  arrayBuffer?: never;
  headersSent?: never;
  stack?: never;
  then?: never;
};

/** What a function passed to `group.use` may return: a plain object, which is merged into `locals`, or nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: a step that only checks something has no `return`
export type StepResult = { [key: string]: unknown; then?: never } | Plain | void;

/**
 * Adds the result of a function passed to `group.use` to the earlier `locals`. If the function may return nothing, each
 * key may keep its earlier value or be undefined.
 */
type WithLocals<Earlier, Result, Added = Extract<Result, object>> = [Added] extends [never]
  ? Earlier
  : [Result] extends [Added]
    ? Spread<Earlier, Added>
    : Spread<Earlier, { [Key in keyof Added]: Added[Key] | (Key extends keyof Earlier ? Earlier[Key] : undefined) }>;

/** The definition `G` of a `route.group`, after `use` has added a function that returns `Result`. */
export type WithStep<G, Result> = Omit<G, "~locals" | "~stepResponses"> & {
  "~locals": WithLocals<LocalsOf<G>, Result>;
  "~stepResponses": G extends { responses: unknown } ? ResponsesOf<G> : unknown;
};

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

type Numbers<Text> = Text extends `${infer N extends number}` ? N : never;

/**
 * All statuses that start with one digit. They are listed as literals, or an async handler's `status: 200` would widen
 * to `number`.
 */
type Range<First extends string> = Numbers<`${First}${Digit}${Digit}`>;

type Listed<Key> = Key extends number ? Key : Numbers<Key>;

type InRanges<Key> = Key extends `${infer First}XX` ? Range<First> : never;

/**
 * The statuses that one key of `responses` covers. A range or `default` leaves out the statuses of the more specific
 * keys.
 */
export type StatusOf<Key, All> = Key extends "default"
  ? Exclude<Range<"1" | "2" | "3" | "4" | "5">, Listed<All> | InRanges<All>>
  : Key extends `${string}XX`
    ? Exclude<InRanges<Key>, Listed<All>>
    : Listed<Key>;

/**
 * The responses of the definition `D`, by status. A route that declares none may send any. If `route.group` declared
 * the same status before a `use` call, that response is allowed beside the route's own.
 */
export type ResponsesOf<D> = D extends { responses: infer R }
  ? D extends { "~stepResponses": infer Shared }
    ? { [Key in keyof R]: R[Key] | Shared[(Key | Text<Key> | Numbers<Key>) & keyof Shared] }
    : R
  : { default: unknown };

/** A union with one member for each response of `D`: its statuses, its declaration, and whether it has no content. */
export type Responses<D, R = ResponsesOf<D>> = {
  [Key in keyof R]: { status: StatusOf<Key, keyof R>; declared: R[Key]; isEmpty: HasNoContent<R[Key]> };
}[keyof R];

type HeaderValue = string | number | boolean | readonly string[] | undefined;

/**
 * A handler need not return these headers even if they are declared, since the server or a middleware may add them
 * later.
 */
type LateHeader =
  | "set-cookie"
  | "etag"
  | "last-modified"
  | "date"
  | "vary"
  | "server"
  | "server-timing"
  | "x-response-time"
  | "connection"
  | "keep-alive"
  | "transfer-encoding"
  | "content-type"
  | "content-length"
  | "content-encoding"
  | `access-control-${string}`;

type IfLate<Name> = Lowercase<Name & string> extends LateHeader ? Name : never;

/** `Set-Cookie` may also be given as a list, because each cookie is sent on a header line of its own. */
type Lines<Name, T> = Lowercase<Name & string> extends "set-cookie" ? T | readonly T[] : T;

type LateOptional<T> = { [Name in keyof T as Exclude<Name, IfLate<Name>>]: T[Name] } & {
  [Name in keyof T as IfLate<Name>]?: Lines<Name, T[Name]>;
};

type HeadersOf<H> = LateOptional<
  H extends Parser
    ? Output<H>
    : { [Name in keyof H as undefined extends ValueOf<H[Name]> ? never : Name]: ValueOf<H[Name]> }
>;

type AnyHeaders = { headers?: Record<string, HeaderValue> };

type DeclaredHeaders<R> = R extends { headers: infer H }
  ? object extends HeadersOf<H>
    ? { headers?: HeadersOf<H> & Record<string, unknown> }
    : { headers: HeadersOf<H> & Record<string, unknown> }
  : AnyHeaders;

type WithHeaders<R> = { short: AnyHeaders; long: DeclaredHeaders<R> }[Length<R>];

type WithBody<T> = undefined extends T ? { body?: T } : { body: T };

type AnswerTo<R> = {
  [Key in keyof R]: { status: StatusOf<Key, keyof R> } & WithBody<ResponseBody<R[Key]>> & WithHeaders<R[Key]>;
}[keyof R];

/**
 * What a handler may return: a declared status, with the body and headers that are declared for it.
 *
 * @example
 * const notFound: Answer<typeof getPet> = { status: 404, body: { title: "No such pet" } };
 */
export type Answer<D> = AnswerTo<ResponsesOf<D>>;
