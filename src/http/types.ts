// What a definition is, and the types that follow from one.
//
// Some types here look up a table, `{ a: A; b: B }[Choice<S>]`, where a conditional type might be expected. In a function
// that is generic in `S`, the compiler leaves a conditional type open, but it does look up a table by the bound of `S`.
import type { output } from "zod/v4/core";
import type { SecuritySchemeObject } from "../openapi/document-types.js";
import type { OperationObject } from "../openapi/path-types.js";
import type { Form, ZodSchema } from "../openapi/schema-types.js";

/**
 * A schema of Zod 4, Zod Mini or Zod 3. Asking for `~standard`, as `ZodSchema` does, would make the compiler work out
 * the input and the output of each schema, which doubles its time over a large app.
 */
type Parser = { readonly safeParse: unknown };

/** In a definition that is kept in a plain `const`, `in: "query"` and `type: "string"` are only known to be strings. */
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
 * An Operation Object, with Zod schemas for the parts of its request.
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
  /** Whatever `requestBody` takes. A Zod schema means a JSON body, or a multipart one if it holds files. */
  body?: Parser | Operation["requestBody"];
  /** By status: `200`, `4XX` or `default`. A Zod schema means a JSON response. */
  responses?: { [Status in keyof ByStatus]: Parser | ByStatus[Status] };
  /** Any one of these admits a request. `[]` means that none is needed. */
  security?: readonly Partial<Record<string, readonly string[]>>[];
  /** Enforced and documented. Any one of a list admits a request, and `false` asks for none. */
  auth?: AuthScheme | readonly AuthScheme[] | boolean;
  /** Checks the route, but leaves it out of the document. */
  hidden?: boolean;
}

/** What the routes of a group share. */
export type GroupDefinition = Omit<RouteDefinition, "body" | "requestBody" | "operationId">;

/** The keys of an object, without its index signature. */
type NamedKeys<T> = keyof { [Key in keyof T as string extends Key ? never : Key]: unknown };

type Flat<T> = { [Key in keyof T]: T[Key] } & unknown;

/** `{ ...A, ...B }`, in which `404` and `"404"` are one key. Most often the two share no key, which is much quicker. */
type Spread<A, B> = B extends unknown
  ? [Text<keyof A> & Text<keyof B>] extends [never]
    ? Flat<A & B>
    : Flat<{ [Key in keyof A as Text<Key> extends Text<NamedKeys<B>> ? never : Key]: A[Key] } & B>
  : never;

type Text<Key> = `${Key & (string | number)}`;

/** It stands for one schema with the fields of both. */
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
 * The definition `D` as it is in a group that shares `G`.
 *
 * @example
 * const handler: RouteHandler<InGroup<typeof shared, typeof getPet>> = (req) => …
 */
export type InGroup<G, D> = [keyof G] extends [never]
  ? D
  : Omit<G, keyof D> & {
      [Key in keyof D]: Key extends keyof G ? Joined<Key, G[Key], D[Key]> : D[Key];
    };

/** What `authScheme` gives, for a definition's `auth`. */
export interface AuthScheme<Principal = unknown> {
  /** Only in the types. Without it, the compiler would take a list of two schemes for a list of the first. */
  readonly "~types"?: { principal: Principal };
  /** The same scheme, asking for these scopes. */
  scopes(...scopes: string[]): AuthScheme<Principal>;
  /** The same scheme, which lets in a request with no credential, but not one with a wrong one. */
  optional(): AuthScheme<Principal | undefined>;
  /** A scheme that needs both credentials. Its principal is the pair of both principals. */
  and<Other>(other: AuthScheme<Other>): AuthScheme<[Principal, Other]>;
}

type Basic = { username: string; password: string };

type CredentialOf<Name extends string> = string extends Name
  ? string | Basic
  : Lowercase<Name> extends "basic"
    ? Basic
    : string;

/** No basic scheme has these fields. They tell that of one in a plain `const`, whose texts are only known to be strings. */
type NotBasic =
  { in: string } | { bearerFormat: string } | { flows: object } | { flow: string } | { openIdConnectUrl: string };

type Credential<S> = S extends NotBasic
  ? string
  : S extends { scheme: infer Name extends string }
    ? CredentialOf<Name>
    : S extends { type: infer Name extends string }
      ? CredentialOf<Name>
      : never;

/** As a method, it may name the one kind of credential that it takes, where the scheme's type leaves that open. */
type Verify<Given, Request, Result> = {
  verify(credential: Given, context: { scopes: string[]; request: Request }): Result;
}["verify"];

/** The results of `verify` that are a 401. */
// biome-ignore lint/suspicious/noConfusingVoidType: a `verify` may end with no `return`
type Nobody = false | "" | null | undefined | void;

type SchemeFor<Result> = AuthScheme<Exclude<NonNullable<Awaited<Result>>, false | "">>;

type ZeroIn<T> = T extends 0 ? T : never;

/** `rows.length && rows[0]` has the type `0 | Row`. A type parameter has the bound `{}`, and passes at once. */
type ZeroVerdict<T, All = T> = T extends unknown
  ? NonNullable<unknown> extends T
    ? "right"
    : [ZeroIn<All>] extends [never]
      ? "right"
      : [All] extends [number | Nobody]
        ? "right"
        : "wrong"
  : never;

/** The number 0 is a principal, since it may be an id. Beside another type it is surely meant as "nobody". */
type NoStrayZero<Result> = {
  right: unknown;
  wrong: { "0 would be let in as a principal. Return undefined for nobody": true };
}[ZeroVerdict<Awaited<Result> & {}>];

type MemberVerdict<T> = T extends unknown ? (number extends T ? "right" : 0 extends T ? "wrong" : "right") : never;

/**
 * `ZeroVerdict` cannot judge a type parameter that has a bound, so a second overload takes those. This is `string`
 * unless a member of the result is 0, since `keyof` keeps only the keys that all members of a union have.
 */
type NameUnlessZero<Result> = string &
  keyof { right: Record<string, unknown>; wrong: unknown }[MemberVerdict<Awaited<Result>>];

type SecurityScheme = Widened<SecuritySchemeObject>;

type VerifyRequest<Request, Result> = (context: { scopes: string[]; request: Request }) => Result;

/** An adapter's `authScheme`. `Request` is its framework's request. */
export interface AuthSchemeFunction<Request = unknown> {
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

/** It is only there to be named in a compile error. */
type UnknownKey<Key> = { "is not a key of this definition": Key };

type Spelling<D, Known> = D extends unknown ? (keyof D extends keyof Known ? "right" : "wrong") : never;

/** Makes a misspelled key a compile error, also in a definition that is kept in a variable. */
export type Exact<D, Known = RouteDefinition> = D &
  { right: unknown; wrong: { [Key in Exclude<keyof D, keyof Known>]: UnknownKey<Key> } }[Spelling<D, Known>];

/** One thing that is wrong with a request. */
export interface RequestFault {
  in: "path" | "query" | "header" | "cookie" | "body";
  /** A JSON Pointer into that part, such as `/tags/0`. */
  pointer: string;
  message: string;
}

/** A fault as `invalid.body` and `problem.body` get it. */
export interface CodedFault extends RequestFault {
  /** Zod's, such as `too_small`, where Zod found it. Else `required`, `unreadable` or `unsupported_media_type`. */
  code: string;
}

/** An answer that `route()` gives by itself, before `problem.body` shapes it. */
export interface RequestProblem {
  title: string;
  status: number;
  errors?: CodedFault[];
}

/**
 * What `routeWith` takes.
 *
 * @example
 * routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export interface RouteSettings<S extends ZodSchema = ZodSchema, P extends ZodSchema = ZodSchema, Request = unknown> {
  /** The form of each answer that `route()` gives by itself. */
  problem?: {
    /** The schema that checks and documents what `body` returns. */
    schema: P;
    /** Makes the response's body from the problem. */
    body(problem: RequestProblem, request: Request): Output<P>;
    /** A JSON media type, such as `application/problem+json`. The default is `application/json`. */
    mediaType?: string;
  };
  /** The status of the answer to a request that fails its checks, in place of 400, and a form for that answer alone. */
  invalid?:
    | { status: number; schema: S; body(errors: CodedFault[]): Output<S> }
    | { status: number; schema?: undefined; body?: undefined };
  /** With `false`, a response is sent as the handler gives it: not checked, stripped or encoded. */
  checkResponses?: boolean;
}

type Library<S> = S extends { _zod: unknown } ? "zod4" : S extends { _output: unknown } ? "zod3" : "none";

/** What a schema of any Zod gives. */
export type Output<S> = { zod4: output<S>; zod3: (S & { _output: unknown })["_output"]; none: unknown }[Library<S>];

/** What a schema of any Zod takes. */
export type Input<S> = S extends { _zod: { input: unknown } }
  ? S["_zod"]["input"]
  : S extends { _input: infer T }
    ? T
    : unknown;

/** A body, response or header is a Zod schema alone, or is written out. */
type Length<R> = R extends Parser ? "short" : "long";

/** The schemas of a request body or a response, in its short or long form. `unknown` stands for one that is not Zod's. */
export type SchemasOf<R> = R extends Parser
  ? R
  : R extends { schema: unknown } | { content: unknown }
    ? (R extends { schema: infer S } ? S : never) | (R extends { content: infer C } ? SchemasOf<C[keyof C]> : never)
    : unknown;

/** What the schemas of a body, response, media type or header give. */
type ValueOf<R> = { short: Output<R>; long: LongValue<R> }[Length<R>];

type LongValue<R> = R extends { schema: unknown } | { content: unknown }
  ?
      | (R extends { schema: infer S } ? Output<S> : never)
      | (R extends { content: infer C } ? { [Type in keyof C]: ValueOf<C[Type]> }[keyof C] : never)
  : unknown;

/** A response that is written out, and has neither a schema nor content. */
type HasNoContent<R> = R extends object ? ([keyof R & ContentKey] extends [never] ? true : false) : false;

type ContentKey = keyof Parser | "schema" | "content" | "$ref";

// By their shapes, since the types of Node and of the DOM each have their own Blob and streams, and either may be absent.
type AnyBlob = { readonly size: number; arrayBuffer(): Promise<unknown> };
type Bytes = Uint8Array | ArrayBuffer | AnyBlob | { pipe: unknown; on: unknown } | { getReader: unknown };

export type JsonType = `${string}${"/" | "+"}json${"" | `;${string}`}`;

/** A file may be given as bytes, and so may text that is not sent as JSON. */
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

/** What a handler gives as the body of this response. */
export type ResponseBody<R> = { short: WholeBody<Output<R>>; long: LongBody<R> }[Length<R>];

type BodyOf<D> = D extends { body: infer B } | { requestBody: infer B } ? B : unknown;

type PartOf<D, Key extends string> = D extends Record<Key, infer S> ? S : unknown;

/** `required: false` in a definition that is kept in a variable is only known to be a boolean. */
type IfLeftOut<B> = B extends { required: infer R } ? (false extends R ? undefined : never) : never;

/** The checked value of the request body `B`. */
export type ValidBody<B> = { short: Output<B>; long: LongValue<B> | IfLeftOut<B> }[Length<B>];

/**
 * The checked parts of a request.
 *
 * @example
 * const { params, body } = req.valid as Valid<typeof putPet>;
 */
export type Valid<D = RouteDefinition> = {
  params: Output<PartOf<D, "params">>;
  query: Output<PartOf<D, "query">>;
  headers: Output<PartOf<D, "headers">>;
  cookies: Output<PartOf<D, "cookies">>;
  body: ValidBody<BodyOf<D>>;
  /** What the `verify` of the route's `auth` gave. */
  principal?: unknown;
  /** What the steps of the route's groups have returned. */
  locals?: unknown;
} & (D extends { auth: infer Auth } ? { principal: PrincipalOf<Auth> } : NonNullable<unknown>) &
  (D extends { "~locals": infer Locals } ? { locals: Locals } : NonNullable<unknown>);

type LocalsOf<G> = G extends { "~locals": infer Locals } ? Locals : NonNullable<unknown>;

/** What a step gets in a group that shares `G`: the group's checked parts, `principal`, `locals` and `request`. */
export type StepContext<G, Request = unknown> = Pick<
  Valid<G>,
  keyof G & ("params" | "query" | "headers" | "cookies")
> & {
  /** What the `verify` of the route's `auth` gave. */
  principal: Valid<G>["principal"];
  /** What the earlier steps have returned. */
  locals: LocalsOf<G>;
  /** The framework's own request. */
  request: Request;
};

/** An object of an interface's type, but no list, function, `Response` or `Error`. */
type Plain = object & {
  [Symbol.iterator]?: never;
  [Symbol.hasInstance]?: never;
  [Symbol.toPrimitive]?: never;
  arrayBuffer?: never;
  headersSent?: never;
  stack?: never;
  then?: never;
};

/** What a step may return: a plain object of locals, or nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: a step that only checks something has no `return`
export type StepResult = { [key: string]: unknown; then?: never } | Plain | void;

/** A step that sometimes returns nothing leaves the earlier value of each key, or none. */
type WithLocals<Earlier, Result, Added = Extract<Result, object>> = [Added] extends [never]
  ? Earlier
  : [Result] extends [Added]
    ? Spread<Earlier, Added>
    : Spread<Earlier, { [Key in keyof Added]: Added[Key] | (Key extends keyof Earlier ? Earlier[Key] : undefined) }>;

/** What a group shares after `use` with a step that returns `Result`. `G` is what it shared before. */
export type WithStep<G, Result> = Omit<G, "~locals" | "~stepResponses"> & {
  "~locals": WithLocals<LocalsOf<G>, Result>;
  "~stepResponses": G extends { responses: unknown } ? ResponsesOf<G> : unknown;
};

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

type Numbers<Text> = Text extends `${infer N extends number}` ? N : never;

/** They are listed, since an async handler's `status: 200` would widen to `number`. */
type Range<First extends string> = Numbers<`${First}${Digit}${Digit}`>;

type Listed<Key> = Key extends number ? Key : Numbers<Key>;

type InRanges<Key> = Key extends `${infer First}XX` ? Range<First> : never;

/** The statuses that one key of `responses` stands for, beside its other keys. */
export type StatusOf<Key, All> = Key extends "default"
  ? Exclude<Range<"1" | "2" | "3" | "4" | "5">, Listed<All> | InRanges<All>>
  : Key extends `${string}XX`
    ? Exclude<InRanges<Key>, Listed<All>>
    : Listed<Key>;

/** A route that declares no responses may give any. What its group declared before a step stays beside its own. */
export type ResponsesOf<D> = D extends { responses: infer R }
  ? D extends { "~stepResponses": infer Shared }
    ? { [Key in keyof R]: R[Key] | Shared[(Key | Text<Key> | Numbers<Key>) & keyof Shared] }
    : R
  : { default: unknown };

/** Each response of a definition: its statuses, what was declared, and whether that has no content. */
export type Responses<D, R = ResponsesOf<D>> = {
  [Key in keyof R]: { status: StatusOf<Key, keyof R>; declared: R[Key]; isEmpty: HasNoContent<R[Key]> };
}[keyof R];

type HeaderValue = string | number | boolean | readonly string[] | undefined;

/** The server, or a middleware, may add these after the handler has answered. */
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

/** Each cookie has a line of its own. */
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
