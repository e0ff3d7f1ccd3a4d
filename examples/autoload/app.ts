import { fileURLToPath } from "node:url";
import autoload from "@fastify/autoload";
import Fastify from "fastify";
import { APISpec, ZodPlugin } from "zod-apispec";
import { FastifyPlugin } from "zod-apispec/fastify";

export const app = Fastify();
const plugins = [new FastifyPlugin(app, { operationId: true }), new ZodPlugin()];
export const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });

app.register(autoload, { dir: fileURLToPath(new URL("routes", import.meta.url)) });
