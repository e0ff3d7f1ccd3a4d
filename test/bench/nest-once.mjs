// One measurement in a fresh process: node nest-once.mjs <ours|nest> <OpenAPI version>. Prints it as JSON.
// Both ways document the same app of 1,000 routes. Making the app is not timed, since a server does that anyway.
import "reflect-metadata";
import * as nest from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { ApiResponse, SwaggerModule } from "@nestjs/swagger";
import * as z from "zod";
import { APISpec, ZodPlugin } from "../../dist/index.js";
import { NestPlugin } from "../../dist/nest.js";
import { timed } from "./measure.mjs";
import { workload } from "./workload.mjs";

const [way, openapiVersion] = process.argv.slice(2);
const METHODS = { get: nest.Get, post: nest.Post, patch: nest.Patch, delete: nest.Delete };

/** Does what the decorators of one controller would. */
function controllerOf(routes, index) {
  const type = Object.defineProperty(class {}, "name", { value: `Items${index}Controller` });
  const { prototype } = type;
  for (const [place, { method, path, params, query, body, responses }] of routes.entries()) {
    const key = `route${place}`;
    prototype[key] = Object.defineProperty(() => {}, "name", { value: key });
    const parts = [
      [nest.Param, params],
      [nest.Query, query],
      [nest.Body, body],
    ].filter(([, schema]) => schema);
    Reflect.defineMetadata(
      "design:paramtypes",
      parts.map(() => Object),
      prototype,
      key,
    );
    for (const [position, [Part, schema]] of parts.entries()) Part({ schema })(prototype, key, position);
    const sent = Object.entries(responses).map(([status, standardSchema]) => ApiResponse({ status, standardSchema }));
    const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
    for (const decorate of [METHODS[method](path.replace("{id}", ":id")), ...sent])
      decorate(prototype, key, descriptor);
  }
  nest.Controller()(type);
  return type;
}

const routes = workload(z, 200);
const controllers = Array.from({ length: 200 }, (_, index) =>
  controllerOf(routes.slice(index * 5, index * 5 + 5), index),
);
class AppModule {}
nest.Module({ controllers })(AppModule);
const app = await NestFactory.create(AppModule, { logger: false });

const info = { title: "Bench", version: "1" };
// The workload's `limit` has no `coerce`. Its warnings are found, but not printed.
const settings = { ...info, openapiVersion, onWarning() {} };
const WAYS = {
  ours: () => new APISpec({ ...settings, plugins: [new NestPlugin(app), new ZodPlugin()] }).toDict(),
  nest: () => SwaggerModule.createDocument(app, { openapi: openapiVersion, info }),
};

const before = process.cpuUsage();
const [document, buildMs] = timed(WAYS[way]);
const { user, system } = process.cpuUsage(before);
const operations = Object.values(document.paths).flatMap(Object.values);
const outline = operations.map(({ operationId, parameters }) => [operationId, parameters.map(({ name }) => name)]);
console.log(JSON.stringify({ buildMs, cpuMs: (user + system) / 1000, outline }));
