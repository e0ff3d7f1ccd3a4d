// A definition in the types of a Next.js route handler.
import type { Answer, Exact, RouteDefinition, RouteSettings, Valid } from "../../adapter.js";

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
export type RouteHandler<D> = (
  valid: Valid<D> & { request: Request },
) => Answer<D> | Response | Promise<Answer<D> | Response>;
export type RouteGroup = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler: NoInfer<RouteHandler<D>>,
) => Endpoint;
export type RouteWith = (settings?: RouteSettings & { bodyLimit?: number }) => RouteGroup;
