// Starts from an existing document, and adds one route with Zod.
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";

const existing = `
openapi: 3.0.3
info: { title: Ferries, version: 1.10 }
paths:
  /boats:
    get:
      responses:
        200: { description: All boats }
components:
  responses:
    Full: { description: No seat is left }
`;

export const spec = APISpec.fromYaml(existing, { plugins: [new ZodPlugin()] });

const Booking = z.object({ seats: z.int().min(1) }).meta({ id: "Booking" });
spec.path("/bookings", { operations: { post: { requestBody: Booking, responses: { 201: Booking, 409: "Full" } } } });

console.log(spec.toYaml());
