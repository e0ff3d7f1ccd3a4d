import { z } from "zod";
import { routeWith } from "zod-apispec/next";
import { bearer, PetId } from "@/lib/pets";

const upload = routeWith({ bodyLimit: 2 * 1024 * 1024 });

export const POST = upload(
  {
    operationId: "addPhoto",
    tags: ["pets"],
    auth: bearer,
    params: PetId,
    body: z.object({ photo: z.file() }),
    responses: { 201: z.object({ name: z.string(), size: z.int() }) },
  },
  ({ body: { photo } }) => ({ status: 201, body: { name: photo.name, size: photo.size } }),
);
