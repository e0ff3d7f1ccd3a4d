import "server-only";
import { z } from "zod";
import { authScheme, route } from "zod-apispec/next";

export const Pet = z.object({ id: z.int(), name: z.string().min(1) }).meta({ id: "Pet" });
export const PetId = z.object({ id: z.int() });

export const store = new Map([[1, { id: 1, name: "Rex", owner: "ada" }]]);

const USERS = new Map([["demo-token", { name: "ada" }]]);
export const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => USERS.get(token));

export const pets = route.group({ tags: ["pets"] });
