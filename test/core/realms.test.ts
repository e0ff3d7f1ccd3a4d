// Jest runs a package in a context of its own, so what Node itself makes is of another realm.
import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { z } from "zod";
import { BasePlugin, ZodPlugin } from "zod-apispec";
import { RoutesPlugin } from "zod-apispec/adapter";
import { route } from "zod-apispec/hono";
import { allOf, andThen, orElse } from "../../src/support/lazy.js";
import { makeSpec } from "../support/specs.js";

const thrower = (code) => () => runInNewContext(`throw ${code}`);

it("waits for a promise of another realm", async () => {
  const one = runInNewContext("Promise.resolve(1)");
  const failing = () => runInNewContext("Promise.reject(2)");
  expect(await andThen(one, (n) => n + 1)).toBe(2);
  expect(await allOf([one, 2])).toEqual([1, 2]);
  expect(await orElse(failing, String)).toBe("2");
});

it("gives the message of an error of another realm", () => {
  const spec = makeSpec("3.1.0", { plugins: [new ZodPlugin()] });
  const schema = z.lazy(thrower('new Error("Not loaded")'));
  expect(() => spec.components.schema("A", schema) && spec.toDict()).toThrow("cannot be read: Not loaded.");
});

it("skips a hook that throws PluginMethodNotImplementedError from another realm", () => {
  const pathHelper = thrower('Object.assign(new Error(), { name: "PluginMethodNotImplementedError" })');
  const spec = makeSpec("3.1.0", { plugins: [Object.assign(new BasePlugin(), { pathHelper })] });
  expect(spec.path("/a").toDict().paths).toEqual({ "/a": {} });
});

it("recognizes a RegExp path from another realm", () => {
  const listRoutes = () => [{ method: "GET", path: runInNewContext("/a/"), handlers: [route({})] }];
  const spec = makeSpec("3.1.0", { plugins: [Object.assign(new RoutesPlugin(), { listRoutes })] });
  expect(spec.diagnostics()).toMatchObject([{ code: "unwritable-path" }]);
});
