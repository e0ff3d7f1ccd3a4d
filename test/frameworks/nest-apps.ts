// Real Nest apps, whose decorators are called by hand. test/cli/nest.test.ts covers the decorator syntax.
import "reflect-metadata";
import { Controller, Module, StandardSchemaSerializerInterceptor, StandardSchemaValidationPipe } from "@nestjs/common";
import { NestFactory, Reflector } from "@nestjs/core";
import { ExpressAdapter } from "@nestjs/platform-express";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { ApiProperty } from "@nestjs/swagger";
import { onTestFinished } from "vitest";
import { ZodPlugin } from "zod-apispec";
import { NestPlugin } from "zod-apispec/nest";
import { makeSpec } from "../support/specs.js";

export const PLATFORMS = { Express: ExpressAdapter, Fastify: FastifyAdapter };

/**
 * Makes a controller. Each of `methods` has the decorators of the method (`on`) and of its parameters (`takes`), and
 * may have the parameters' classes (`types`) and a body (`run`).
 */
export function controller(name, path, methods, ...decorators) {
  const type = { [name]: class {} }[name];
  const { prototype } = type;
  for (const [key, { on, takes = [], types = takes.map(() => Object), run }] of Object.entries(methods)) {
    prototype[key] = { [key]: (...values) => run?.(...values) }[key];
    Reflect.defineMetadata("design:paramtypes", types, prototype, key);
    for (const [index, decorate] of takes.entries()) decorate(prototype, key, index);
    for (const decorate of on) decorate(prototype, key, Object.getOwnPropertyDescriptor(prototype, key));
  }
  for (const decorate of [Controller(path), ...decorators]) decorate(type);
  return type;
}

/** Makes a class DTO from the options of each field's `@ApiProperty`. */
export function dto(name, fields) {
  const type = { [name]: class {} }[name];
  for (const [key, options] of Object.entries(fields)) ApiProperty(options)(type.prototype, key);
  return type;
}

export async function appOf(controllers, adapter = new ExpressAdapter()) {
  class AppModule {}
  Module({ controllers })(AppModule);
  const app = await NestFactory.create(AppModule, adapter, { logger: false, forceCloseConnections: true });
  app.useGlobalPipes(new StandardSchemaValidationPipe());
  app.useGlobalInterceptors(new StandardSchemaSerializerInterceptor(app.get(Reflector)));
  onTestFinished(() => app.close());
  return app;
}

/** An app with one handler, in a controller at `/x`. */
export const appWith = (method, adapter) => appOf([controller("X", "x", { handle: method })], adapter);

export const specOf = (app, { version = "3.1.0", zod, ...options } = {}) =>
  makeSpec(version, { plugins: [new NestPlugin(app, options), new ZodPlugin(zod)] });

export const warningsOf = (spec) => spec.diagnostics().filter(({ severity }) => severity === "warning");

export async function originOf(app) {
  await app.listen(0, "127.0.0.1");
  return app.getUrl();
}
