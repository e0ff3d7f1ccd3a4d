// Compiled, never run: the types of the Next.js adapter. `npm run test:next` has `next build` check them too.
import { expectTypeOf } from "vitest";
import { z } from "zod";
import { authScheme, type RouteHandler, route, routeWith } from "zod-apispec/next";

const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (name, { request }) => {
  expectTypeOf(request).toEqualTypeOf<Request>();
  return { name };
});
const pets = route.group({ auth: bearer, params: z.object({ id: z.int() }), responses: { 404: z.string() } });
const putPet = { body: z.object({ name: z.string() }), responses: { 200: z.int() } };

export const PUT = pets(putPet, async ({ params, body, principal, request }) => {
  expectTypeOf([params.id, body.name, principal.name, request] as const).toEqualTypeOf<
    readonly [number, string, string, Request]
  >();
  if (!body.name) return Response.redirect("/");
  return params.id > 0 ? { status: 200, body: params.id } : { status: 404, body: "None" };
});

const handler: RouteHandler<typeof putPet> = ({ body }) => ({ status: 200, body: body.name.length });
route(putPet, handler);
// @ts-expect-error the status is not declared
route(putPet, () => ({ status: 201, body: 1 }));
// @ts-expect-error the body does not fit
route(putPet, () => ({ status: 200, body: "1" }));
// @ts-expect-error there is no next handler
route(putPet);
// @ts-expect-error the limit is in bytes
routeWith({ bodyLimit: "1mb" });

type NextRequest = Request & { nextUrl: URL };
routeWith<NextRequest>({ bodyLimit: 1 }).group({})({}, ({ request }) => Response.redirect(request.nextUrl));

declare const request: Request;
PUT(request);
PUT(request, { params: { id: "1" } });
PUT(request, { params: Promise.resolve({ id: "1" }) });
// As `next build --webpack` reads it.
expectTypeOf<Parameters<typeof PUT>>().toExtend<[Request, { params: Promise<unknown> }]>();
