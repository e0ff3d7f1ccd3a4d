// The options `operationId` and `tags`, on each plugin. This file is only compiled.
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import type { RoutesPluginOptions } from "zod-apispec/adapter";
import { ExpressPlugin } from "zod-apispec/express";
import { FastifyPlugin } from "zod-apispec/fastify";
import { HonoPlugin } from "zod-apispec/hono";
import { NextPlugin } from "zod-apispec/next";

new ExpressPlugin(express(), { mounts: {}, operationId: true, tags: ["pets"] });
new FastifyPlugin(Fastify(), { operationId: ({ definition }) => definition.summary });
new HonoPlugin(new Hono(), { tags: ({ path }) => [path.split("/").at(1)] });
new NextPlugin({}, { operationId: () => undefined, tags: ({ method }) => (method === "get" ? "reads" : undefined) });

export const mistakes: RoutesPluginOptions[] = [
  // @ts-expect-error One id cannot name every route.
  { operationId: "getPet" },
  // @ts-expect-error The id is needed at once.
  { operationId: async () => "getPet" },
  // @ts-expect-error Tags have no built-in rule.
  { tags: true },
  // @ts-expect-error A tag is its name.
  { tags: () => [{ name: "pets" }] },
];
