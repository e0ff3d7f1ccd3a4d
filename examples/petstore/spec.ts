import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";
import * as models from "./models.js";

const { NewPetSchema, OrderSchema, PetChangesSchema, PetPageSchema, PetSchema, ProblemSchema, StatusSchema } = models;

const PetId = z.object({ id: z.coerce.number().int().positive() });

const Search = z.object({
  status: z.array(StatusSchema).optional().describe("Only pets with one of these statuses"),
  limit: z.coerce.number().int().min(1).max(100).default(20).describe("The most pets on a page"),
  cursor: z.string().optional().describe("The `next` of the page before"),
});

const Photo = z.object({ photo: z.file(), caption: z.string().max(200).optional() });

/** The same calls serve every version. Only servers and webhooks depend on it. */
export function petStore(openapiVersion = "3.1.0") {
  const spec = new APISpec({
    title: "Pet store",
    version: "1.0.0",
    openapiVersion,
    plugins: [new ZodPlugin({ schemas: models })],
    info: { description: "Lists, sells and photographs pets." },
    security: [{ apiKey: [] }],
    ...(openapiVersion === "2.0"
      ? { host: "pets.example.com", basePath: "/v1", schemes: ["https"] }
      : { servers: [{ url: "https://pets.example.com/v1" }] }),
  });

  spec.tag({ name: "pets", description: "The animals" }).tag({ name: "orders", description: "Their sale" });

  spec.components
    .schema("Pet", { description: "An animal in the store" }, { schema: PetSchema })
    .securityScheme("apiKey", { type: "apiKey", in: "header", name: "X-API-Key" })
    .response("BadRequest", { description: "The request is not valid", schema: ProblemSchema })
    .response("Unauthorized", { description: "The API key is missing or wrong", schema: ProblemSchema })
    .response("NotFound", { description: "No pet has this id", schema: ProblemSchema });

  spec.path("/pets", {
    operations: {
      get: {
        operationId: "listPets",
        summary: "List pets",
        tags: ["pets"],
        security: [],
        parameters: [{ in: "query", schema: Search }],
        responses: {
          200: { schema: PetPageSchema, headers: { "X-Total-Count": z.int().describe("Pets on all pages") } },
          400: "BadRequest",
        },
      },
      post: {
        operationId: "addPet",
        summary: "Add a pet",
        tags: ["pets"],
        requestBody: NewPetSchema,
        responses: { 201: PetSchema, 400: "BadRequest", 401: "Unauthorized" },
      },
    },
  });

  spec.path("/pets/{id}", {
    parameters: [{ in: "path", schema: PetId }],
    operations: {
      get: {
        operationId: "getPet",
        summary: "Get a pet",
        tags: ["pets"],
        security: [],
        responses: { 200: PetSchema, 404: "NotFound" },
      },
      patch: {
        operationId: "changePet",
        summary: "Change a pet",
        tags: ["pets"],
        requestBody: PetChangesSchema,
        responses: { 200: PetSchema, 400: "BadRequest", 401: "Unauthorized", 404: "NotFound" },
      },
      delete: {
        operationId: "removePet",
        summary: "Remove a pet",
        tags: ["pets"],
        responses: { 204: z.void(), 401: "Unauthorized", 404: "NotFound" },
      },
    },
  });

  spec.path("/pets/{id}/photos", {
    parameters: [{ in: "path", schema: PetId }],
    operations: {
      post: {
        operationId: "addPhoto",
        summary: "Upload a photo",
        tags: ["pets"],
        requestBody: Photo,
        responses: { 201: z.object({ url: z.url() }), 401: "Unauthorized", 404: "NotFound" },
      },
    },
  });

  spec.path("/orders", {
    operations: {
      post: {
        operationId: "placeOrder",
        summary: "Buy a pet",
        tags: ["orders"],
        requestBody: OrderSchema,
        responses: { 201: OrderSchema, 400: "BadRequest", 401: "Unauthorized" },
      },
    },
  });

  if (spec.openapiVersion.major === 3 && spec.openapiVersion.minor >= 1) {
    spec.webhook("petSold", {
      operations: {
        post: {
          operationId: "petSold",
          summary: "A pet was sold",
          tags: ["orders"],
          requestBody: PetSchema,
          responses: { 204: z.void() },
        },
      },
    });
  }
  return spec;
}

export default petStore();
