import { z } from "zod";
import { routeWith } from "zod-apispec/next";

// Next.js throws to stop a prerender. That must not reach `onError`, whose answer would then be stored.
export const route = routeWith({ onError: (error) => new Response(String(error), { status: 500 }) });

const Tag = z.object({ name: z.string() });

export const getTag = route({ params: Tag, responses: { 200: Tag } }, ({ params }) => ({
  status: 200,
  body: { ...params, secret: "s" },
}));

export const search = route({ query: Tag, responses: { 200: Tag } }, ({ query }) => ({ status: 200, body: query }));

export const download = route({ responses: { 200: z.file().mime("text/csv") } }, () => ({
  status: 200,
  body: new Blob(["a,b"]),
}));

export const tagNames = () => [{ name: "cats" }, { name: "a b,c" }];
