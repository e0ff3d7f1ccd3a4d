// The types of a Next.js route handler for a given route definition.
import type {
  Answer,
  Exact,
  GroupDefinition,
  InGroup,
  RouteDefinition,
  StepContext,
  StepResult,
  Valid,
  WithStep,
} from "../../adapter.js";

/** The second argument that Next.js passes to a route handler. */
export interface RouteContext {
  params?: object | Promise<object | undefined> | undefined;
}

/** The function that a route file exports as `GET`, `POST` and so on. */
export interface Endpoint<R extends Request = Request> {
  (request: R, context?: RouteContext): Promise<Response>;
  // This signature is for `next build --webpack`, which checks only the last one and rejects an optional context.
  (request: R, context: { params: Promise<object> }): Promise<Response>;
}

type HandlerOf<D, R, Own> = (valid: Valid<D> & { request: R }) => Answer<D> | Own | Promise<Answer<D> | Own>;

/**
 * A handler for the definition `D`. It gets the validated parts and the `request`. It returns `{ status, body }`, which
 * is validated, or a `Response`, which is not.
 */
export type RouteHandler<D, R extends Request = Request> = HandlerOf<D, R, Response>;

/**
 * A `Response` without the fields that `{ status, body }` also has. With them, the compile error for an undeclared
 * status would complain of an incomplete `Response`.
 */
type OwnResponse = Omit<Response, "status" | "body" | "headers">;

/**
 * The call signature of `route`. `R` is the type of `request`, and `G` is the shared definition that was passed to
 * `route.group`, if any.
 */
export type RouteFunction<R extends Request = Request, G = unknown> = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler: NoInfer<HandlerOf<InGroup<G, D>, R, OwnResponse>>,
) => Endpoint<R>;

/** The type of `route`, and of the functions that `routeWith`, `group` and `use` return. */
export interface RouteGroup<R extends Request = Request, G = unknown> extends RouteFunction<R, G> {
  /** Returns a `route` function whose routes all share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<R, InGroup<G, Shared>>;
  /**
   * Returns a `route` function whose routes run this step after authentication and validation, and before the handler.
   * The step returns an object, which the handler reads as `locals`, or nothing. To refuse a request, it calls `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, R>) => Result | PromiseLike<Result>,
  ): RouteGroup<R, WithStep<G, Result>>;
}
