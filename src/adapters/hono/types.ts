// Turns a route's definition into the types that Hono's `c.req.valid` and its RPC client use.
import type { Context, Env, Handler, HonoRequest, MiddlewareHandler, Next, Schema, TypedResponse } from "hono";
import type { StatusCode } from "hono/utils/http-status";
import type { JSONValue } from "hono/utils/types";
import type {
  Answer,
  Exact,
  GroupDefinition,
  InGroup,
  Input,
  JsonType,
  Output,
  Responses,
  RouteDefinition,
  SchemasOf,
  StepContext,
  StepResult,
  Valid,
  WithStep,
} from "../../adapter.js";

type BodyOf<D> = D extends { body: infer B } | { requestBody: infer B } ? B : unknown;

/**
 * Allows `T` beside `string` only if this release of Hono does. An older RPC client takes only strings, and one route
 * with another type would break the client's types for the whole app.
 */
type TextOr<T> = { query: { n: number } } extends Schema[string]["$get"]["input"] ? T | string : string;

/**
 * The type that the RPC client takes for a parameter. The client calls `String()`, so an object must be passed as JSON
 * text.
 */
type AsText<T> = unknown extends T
  ? string | string[]
  : T extends string | undefined | Blob
    ? T
    : T extends number | boolean | bigint
      ? TextOr<T>
      : T extends readonly (infer Item)[]
        ? AsText<Item>[] | AsText<Item>
        : string;

type Texts<T> = { [Key in keyof T]: AsText<T[Key]> };

type Strings<T> = { [Key in keyof T]: T[Key] extends string | undefined ? T[Key] : string };

/** One argument of the RPC client, such as `query`. It is optional if all of its fields are. */
type Argument<Name extends string, T> = object extends T ? { [N in Name]?: T } : { [N in Name]: T };

type FormType = "multipart/form-data" | "application/x-www-form-urlencoded";

type HoldsFile<T> = T extends unknown ? Extract<T[keyof T], Blob | readonly Blob[]> : never;

type IsForm<B, T> = B extends { content: infer C }
  ? keyof C extends FormType
    ? true
    : false
  : [HoldsFile<T>] extends [never]
    ? false
    : true;

type BodyArgument<B, T = Input<SchemasOf<B>>> =
  IsForm<B, NonNullable<T>> extends true
    ? { form: Texts<T> }
    : undefined extends T
      ? { json?: T }
      : [T] extends [Blob]
        ? unknown
        : { json: T };

/**
 * Hono's `Input` for the definition `D`: `in` is what the RPC client sends, and `out` is what `c.req.valid` returns.
 */
export interface InputOf<D> {
  in: NonNullable<unknown> &
    (D extends { params: infer S } ? { param: Strings<Input<S>> } : unknown) &
    (D extends { query: infer S } ? Argument<"query", Texts<Input<S>>> : unknown) &
    (D extends { headers: infer S } ? Argument<"header", Strings<Input<S>>> : unknown) &
    (D extends { cookies: infer S } ? { cookie?: Strings<Input<S>> } : unknown) &
    (unknown extends BodyOf<D> ? unknown : BodyArgument<BodyOf<D>>);
  out: {
    param: Valid<D>["params"];
    query: Valid<D>["query"];
    header: Valid<D>["headers"];
    cookie: Valid<D>["cookies"];
    json: Valid<D>["body"];
    form: Valid<D>["body"];
  };
}

/** The type that is sent for the schema `S`. It is `z.output`, except that each codec is in its encoded form. */
type Sent<S> = S extends { _zod: { def: infer Def } }
  ? Def extends { reverseTransform: (...args: never) => unknown; in: infer Encoded }
    ? Sent<Encoded>
    : Def extends { type: "object"; shape: infer Shape }
      ? SentFields<Output<S>, Shape>
      : Def extends { type: "array"; element: infer Item }
        ? Sent<Item>[]
        : Def extends { type: "record"; valueType: infer Value }
          ? { [Key in keyof Output<S>]: Sent<Value> }
          : Def extends { type: "union"; options: readonly (infer Member)[] }
            ? Sent<Member>
            : Def extends { type: Wrapper; innerType: infer Inner }
              ? NonNullable<Sent<Inner>> | Extract<Output<S>, null | undefined>
              : Output<S>
  : Output<S>;

type Wrapper = "optional" | "nullable" | "nonoptional" | "default" | "prefault" | "catch" | "readonly";

type SentFields<T, Shape> = { [Key in keyof T]: Key extends keyof Shape ? Sent<Shape[Key]> : T[Key] };

/**
 * The type of `T` after `JSON.stringify` and `JSON.parse`. Hono's own `JSONParsed` rejects bigints, and varies by
 * release.
 */
type Json<T> = unknown extends T
  ? JSONValue
  : T extends string | number | boolean | null | undefined
    ? T
    : T extends bigint
      ? number
      : T extends { toJSON(): infer Written }
        ? Written
        : T extends readonly unknown[]
          ? JsonList<T>
          : T extends ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>
            ? NonNullable<unknown>
            : { [Key in keyof T]: Json<T[Key]> };

/** Only a tuple is mapped item by item, because mapping a recursive array type would never end. */
type JsonList<T extends readonly unknown[]> = T[number][] extends T
  ? JsonItem<T[number]>[]
  : { [Index in keyof T]: JsonItem<T[Index]> };

type JsonItem<T> = T extends undefined ? null : Json<T>;

/** The output of `z.void()` and of `z.undefined()`. */
type Nothing = ReturnType<() => void>;

/** Builds Hono's `TypedResponse` by its keys, because its type arguments and field names differ between releases. */
type Typed<Data, Status, Format> = {
  [Key in keyof TypedResponse]: Key extends `${string}data` ? Data : Key extends `${string}status` ? Status : Format;
};

type Whole<T, Status, Type> = unknown extends T
  ? Typed<unknown, Status, Type extends JsonType ? "json" : "body">
  : [T] extends [Nothing]
    ? Typed<null, Status, "body">
    : [T] extends [Blob | undefined]
      ? Typed<T, Status, "body">
      : Type extends JsonType
        ? Typed<Json<Exclude<T, undefined>>, Status, "json">
        : Typed<string, Status, "text">;

type AsMedia<M, Status, Type = "application/json"> = M extends { itemSchema: unknown }
  ? Typed<unknown, Status, "body">
  : Whole<Sent<SchemasOf<M>>, Status, Type>;

type Received<Each> = Each extends { status: infer Status; declared: infer R; isEmpty: infer IsEmpty }
  ? IsEmpty extends true
    ? Typed<null, Status & StatusCode, "body">
    : R extends { content: infer C }
      ?
          | { [Type in keyof C]: AsMedia<C[Type], Status & StatusCode, Type> }[keyof C]
          | (R extends { schema: infer S } ? AsMedia<S, Status & StatusCode> : never)
      : AsMedia<R, Status & StatusCode>
  : never;

/**
 * The responses that the RPC client sees for `D`. The errors that `route()` sends by itself, such as a 400, are left
 * out. So for a route with one declared status, the client can read the body without checking the status first.
 */
export type ResponseOf<D> = Response & Received<Responses<D>>;

type HasVariables = { auth: unknown } | { "~locals": unknown };

/** The context variables that `route()` sets: `principal` for a route with `auth`, and `locals` after `group.use`. */
type RouteEnv<D> = D extends HasVariables
  ? { Variables: { [Key in keyof D & ("auth" | "~locals") as VariableOf[Key]]: Valid<D>[VariableOf[Key]] } }
  : unknown;

type VariableOf = { auth: "principal"; "~locals": "locals" };

/**
 * The route's variables are added as a second `Context` type. Widening `E` instead would stop the app from passing `c`
 * to a function that takes a `Context<E>`.
 */
type WithVariables<D, E extends Env, P extends string> = D extends HasVariables
  ? Context<E & RouteEnv<D>, P, InputOf<D>>
  : unknown;

type HandlerOf<D, E extends Env, P extends string, Own> = (
  c: Context<E, P, NoInfer<InputOf<D>>> & NoInfer<WithVariables<D, E, P>>,
  next: Next,
) => Answer<D> | Own | Promise<Answer<D> | Own>;

/**
 * A handler for the definition `D`. It returns `{ status, body }`, which is validated, or a `Response`, which is not.
 */
export type RouteHandler<D, E extends Env = Env, P extends string = string> = HandlerOf<D, E, P, Response>;

/**
 * A `Response` without the fields that `{ status, body }` also has. With them, the compile error for an undeclared
 * status would complain of an incomplete `Response`.
 */
type OwnResponse = Omit<Response, "status" | "body" | "headers">;

/**
 * The type of the handler argument. It is a conditional type, because only then does the compiler infer `D` before it
 * reads the handler; otherwise `"dog"` in a body would widen to `string`. The second branch only serves to infer `E`
 * and `P`.
 */
type GivenHandler<D, E extends Env, P extends string> = [P] extends [unknown]
  ? NoInfer<HandlerOf<D, E, P, OwnResponse>>
  : (c: Context<E, P>) => never;

/**
 * The call signatures of `route`. `Base` is the app's `Env`, and `G` is the shared definition that was passed to
 * `route.group`, if any.
 */
export interface RouteFunction<Base extends Env = Env, G = unknown> {
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
  ): MiddlewareHandler<E & RouteEnv<InGroup<G, D>>, P, NoInfer<InputOf<InGroup<G, D>>>>;
  <D extends RouteDefinition, E extends Base = Base, P extends string = string>(
    definition: Exact<D>,
    handler: GivenHandler<InGroup<G, D>, E, P>,
  ): Handler<E, P, NoInfer<InputOf<InGroup<G, D>>>, NoInfer<Promise<ResponseOf<InGroup<G, D>>>>>;
}

/** The type of `route`, and of the functions that `routeWith`, `group` and `use` return. */
export interface RouteGroup<Base extends Env = Env, G = unknown> extends RouteFunction<Base, G> {
  /** Returns a `route` function whose routes all share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<Base, InGroup<G, Shared>>;
  /**
   * Returns a `route` function whose routes run this step after authentication and validation, and before the handler.
   * The step returns an object, which the handler reads as `c.var.locals`, or nothing. To refuse a request, it calls
   * `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, HonoRequest>) => Result | PromiseLike<Result>,
  ): RouteGroup<Base, WithStep<G, Result>>;
}
