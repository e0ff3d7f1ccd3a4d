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
export interface Parser {
  readonly safeParse: unknown;
}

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
  /** Checks the route, but leaves it out of the document. */
  hidden?: boolean;
  /** Enforced and documented. A list takes any one of its schemes, and `false` leaves a group's requirement. */
  auth?: AuthScheme<unknown> | readonly AuthScheme<unknown>[] | false;
}

/** What `authScheme` gives. */
export interface AuthScheme<Principal> {
  /** The same scheme, for a route that needs these scopes. `verify` is told of them. */
  scopes(...names: string[]): AuthScheme<Principal>;
  /** The same scheme, which also lets in a request with no credential. */
  optional(): AuthScheme<Principal | undefined>;
}

export type AuthSchemeFunction<Request = unknown> = <Principal>(
  name: string,
  securityScheme: SecuritySchemeObject,
  verify: (credential: never, context: { scopes: string[]; request: Request }) => Principal,
) => AuthScheme<Exclude<Awaited<Principal>, undefined | null | false>>;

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

/** What `route()` would answer by itself. */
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
export interface RouteSettings<S extends ZodSchema = ZodSchema> {
  /** The JSON answer to a request that fails its checks, in place of the 400. */
  invalid?: { status: number; schema?: S; body?(errors: CodedFault[]): Output<S> };
  /** The JSON form of every answer that `route()` gives by itself. */
  problem?: { schema: ZodSchema; body(problem: RequestProblem, request: unknown): unknown };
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

/** What a handler gives as the body of this response. */
export type ResponseBody<R> = {
  short: Output<R>;
  long: HasNoContent<R> extends true ? undefined : LongValue<R>;
}[Length<R>];

type BodyOf<D> = D extends { body: infer B } | { requestBody: infer B } ? B : unknown;

type PartOf<D, Key extends string> = D extends Record<Key, infer S> ? S : unknown;

/** `required: false` in a definition that is kept in a variable is only known to be a boolean. */
type IfLeftOut<B> = B extends { required: infer R } ? (false extends R ? undefined : never) : never;

type RequestBody<B> = { short: Output<B>; long: LongValue<B> | IfLeftOut<B> }[Length<B>];

/**
 * The checked parts of a request.
 *
 * @example
 * const { params, body } = req.valid as Valid<typeof putPet>;
 */
export interface Valid<D = RouteDefinition> {
  params: Output<PartOf<D, "params">>;
  query: Output<PartOf<D, "query">>;
  headers: Output<PartOf<D, "headers">>;
  cookies: Output<PartOf<D, "cookies">>;
  body: RequestBody<BodyOf<D>>;
}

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

/** A route that declares no responses may give any. */
export type ResponsesOf<D> = D extends { responses: infer R } ? R : { default: unknown };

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
