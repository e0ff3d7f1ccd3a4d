// A definition in the types of a Next.js route handler.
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

/** The second argument of a route handler. */
export interface RouteContext {
  params?: object | Promise<object | undefined> | undefined;
}

/** What a route file exports as `GET`, `POST` and so on. */
export interface Endpoint<R extends Request = Request> {
  (request: R, context?: RouteContext): Promise<Response>;
  // `next build --webpack` reads the last signature, and refuses one whose context is optional.
  (request: R, context: { params: Promise<object> }): Promise<Response>;
}

type HandlerOf<D, R, Own> = (valid: Valid<D> & { request: R }) => Answer<D> | Own | Promise<Answer<D> | Own>;

/** Gets the checked parts and the `request`. Returns its answer, which is checked, or a `Response`. */
export type RouteHandler<D, R extends Request = Request> = HandlerOf<D, R, Response>;

/** Without these fields, an answer with an undeclared status is reported as that, and not as a bad `Response`. */
type OwnResponse = Omit<Response, "status" | "body" | "headers">;

/** Makes a route. `R` is the type of its `request`, and `G` is what its group shares. */
export type RouteFunction<R extends Request = Request, G = unknown> = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler: NoInfer<HandlerOf<InGroup<G, D>, R, OwnResponse>>,
) => Endpoint<R>;

/** `route`, and what `routeWith` and `group` give. */
export interface RouteGroup<R extends Request = Request, G = unknown> extends RouteFunction<R, G> {
  /** Gives a route function whose routes share this definition. */
  group<Shared extends GroupDefinition>(shared: Exact<Shared, GroupDefinition>): RouteGroup<R, InGroup<G, Shared>>;
  /**
   * Gives a route function whose routes run this step after authentication and the checks, and before the handler.
   * The step returns locals, which the handler reads as `locals`, or nothing. It refuses a request with `abort`.
   *
   * @example
   * const sites = group.use(async ({ params }) => ({ site: (await findSite(params.siteId)) ?? abort(404) }));
   */
  use<Result extends StepResult>(
    step: (context: StepContext<G, R>) => Result | PromiseLike<Result>,
  ): RouteGroup<R, WithStep<G, Result>>;
}
