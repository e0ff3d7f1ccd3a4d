import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import type { NextFunction, Request, Response } from "express";
import { adopt, andThen, type Eventually, orElse } from "../../http/eventually.js";
import { mark } from "../../http/mark.js";
import { type Parts, Rejection } from "../../http/request/check.js";
import { copyOf, undoing } from "../../http/response/headers.js";
import { contentOf, type Outgoing } from "../../http/response/responder.js";
import { CheckedRoute, checkHandler, checkSettings, isAnswer } from "../../http/route.js";
import type { Answer, Exact, RouteDefinition, RouteSettings, Valid } from "../../http/types.js";
import type { ZodSchema } from "../../openapi/schema-types.js";
import { ExpressIncoming } from "./incoming.js";

declare global {
  namespace Express {
    interface Request {
      /** What `route()` has checked. Inside `route(definition, handler)` it has the definition's types. */
      valid: { [Part in keyof Valid]: unknown };
    }
  }
}

/** A request that has passed the checks of the definition `D`. */
export interface ValidRequest<D> extends Request {
  valid: Valid<D>;
  body: Valid<D>["body"];
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that uses `res` itself returns nothing
type Result<D> = Answer<D> | ServerResponse | void;

/** Returns its answer, which is checked, or uses `res` itself. */
export type RouteHandler<D> = (
  req: ValidRequest<D>,
  res: Response,
  next: NextFunction,
) => Result<D> | Promise<Result<D>>;

/** It is typed as Express's own parsers are, so that it fits beside any other handler. */
type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void;

/** `route`, and what `routeWith` gives. */
export type RouteFunction = <D extends RouteDefinition>(
  definition: Exact<D>,
  handler?: NoInfer<RouteHandler<D>>,
) => Middleware;

function send(res: Response, answer: Outgoing): Eventually<unknown> {
  const { status, headers, type } = answer;
  const body = contentOf(answer);
  for (const [name, value] of headers) {
    if (value === undefined) res.removeHeader(name);
    else if (name === "set-cookie") res.append(name, value);
    else res.setHeader(name, value);
  }
  if (type) res.setHeader("Content-Type", type);
  res.status(status);
  if (body instanceof Blob) return pipeline(body.stream(), res.setHeader("Content-Length", body.size));
  if (body instanceof Uint8Array) return res.send(Buffer.from(body.buffer, body.byteOffset, body.length));
  return typeof body === "object" ? pipeline(body as AsyncIterable<unknown>, res) : res.send(body);
}

function middleware(checked: CheckedRoute, handler: RouteHandler<unknown> | undefined) {
  const handle = (parts: Parts | Rejection, req: Request, res: Response, next: NextFunction): unknown => {
    if (parts instanceof Rejection) return andThen(checked.answerTo(parts), (answer) => send(res, answer));
    req.valid = (req.valid ? { ...req.valid, ...parts } : parts) as Request["valid"];
    if ("body" in parts) req.body = parts.body;
    if (!handler) return next();
    const before = copyOf(res.getHeaders());
    return andThen(adopt(handler(req, res, next)), (result) => {
      if (res.headersSent || !isAnswer(result)) return undefined;
      const respond = (): unknown =>
        andThen(
          checked.respond(result, (name) => res.getHeader(name)),
          (answer) => send(res, answer),
        );
      return orElse(respond, (error) => {
        for (const [name, value] of res.headersSent ? [] : undoing(before, res.getHeaders())) {
          if (value === undefined) res.removeHeader(name);
          else res.setHeader(name, value as string);
        }
        throw error;
      });
    });
  };
  // Express 4 does not look at a promise, and would take a thrown `undefined` as leave to go on.
  return (req: Request, res: Response, next: NextFunction): void => {
    const fail = (error: unknown): void => next(error || new Error("A check or a handler failed with no reason."));
    try {
      const done = andThen(checked.check(new ExpressIncoming(req)), (parts) => handle(parts, req, res, next));
      if (done instanceof Promise) done.catch(fail);
    } catch (error) {
      fail(error);
    }
  };
}

/**
 * Gives a `route` with other defaults.
 *
 * @example
 * const route = routeWith({ invalid: { status: 422, schema: Errors, body: (errors) => ({ errors }) } });
 */
export function routeWith<S extends ZodSchema = ZodSchema>(settings: RouteSettings<S> = {}): RouteFunction {
  const own = checkSettings(settings);
  return (definition, handler) => {
    checkHandler(handler);
    const checked = new CheckedRoute(definition, own, handler !== undefined);
    return mark(middleware(checked, handler as RouteHandler<unknown> | undefined), checked) as Middleware;
  };
}

/**
 * Checks each request and puts its parts in `req.valid`. Given a handler, it checks that handler's answers too.
 *
 * @example
 * app.get("/pets/:id", route({ params: z.object({ id: z.int() }), responses: { 200: Pet } }, (req) => {
 *   return { status: 200, body: pets[req.valid.params.id] };
 * }));
 */
export const route: RouteFunction = /* @__PURE__ */ routeWith();
