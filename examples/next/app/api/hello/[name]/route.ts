import { z } from "zod";
import { route } from "zod-apispec/next";

export const GET = route(
  {
    params: z.object({ name: z.string() }),
    query: z.object({ times: z.int().min(1).max(9).default(1) }),
    responses: { 200: z.object({ text: z.string() }) },
  },
  ({ params, query }) => ({ status: 200, body: { text: `Hello ${params.name}! `.repeat(query.times) } }),
);
