import { spawnSync } from "node:child_process";
import { cpSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { makeProject, ROOT } from "../support/project.js";

/** A copy of examples/nest, with these files added or replaced. */
function nestProject(files = {}, type = "module") {
  const project = makeProject({}, type);
  for (const name of ["src", "tsconfig.json"]) {
    cpSync(join(ROOT, "examples/nest", name), join(project.folder, name), { recursive: true });
  }
  symlinkSync(join(ROOT, "node_modules/@nestjs"), join(project.folder, "node_modules/@nestjs"));
  for (const [name, text] of Object.entries(files)) project.write(name, text);
  return project;
}

function generated(project) {
  const { status, stdout, stderr } = project.run("generate", "src/spec.ts", "--strict", "--format", "json");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

const namesOf = ({ parameters }) => parameters.map(({ name }) => name);

it.each(["module", "commonjs"])("generates from the sources of an app whose type is %s", (type) => {
  const { paths, components } = generated(nestProject({}, type));
  expect([namesOf(paths["/api/pets"].get), Object.keys(components.schemas).sort()]).toEqual([
    ["tag", "limit"],
    ["NewPet", "Pet"],
  ]);
});

it("serves an app's document, and follows an edit to its schemas", async () => {
  const project = nestProject();
  const url = await project.serve("src/spec.ts");
  const text = async () => (await fetch(`${url}openapi.json`)).text();
  expect(await text()).toContain("with this tag");
  project.write("src/schemas.ts", project.read("src/schemas.ts").replace("with this tag", "that bear it"));
  await expect.poll(text, { timeout: 60_000 }).toContain("that bear it");
});

it("reads the types of parameters and fields as tsc emits them", () => {
  const controller = `
    import { Body, Controller, Get, Param, Post, Put, Query, Req } from "@nestjs/common";
    import { ApiProperty, ApiPropertyOptional } from "@nestjs/swagger";
    import type { Request } from "express";
    import { z } from "zod";
    import * as schemas from "./schemas.js";
    import { NewPet, PetQuery, type Pet } from "./schemas.js";
    import type * as types from "./schemas.js";
    enum Size { Small = "small" }
    enum Floor { Ground, First }
    interface Options { a: string }
    class Owner { @ApiProperty() name: string; @ApiPropertyOptional() since?: Date; }
    class Home { @ApiProperty() owner: Owner; @ApiProperty() rooms: number; @ApiProperty() size: Size; @ApiProperty() floor: Floor; }
    @Controller("pets")
    export class PetsController {
      @Get("infer") a(@Query({ schema: PetQuery }) query: z.infer<typeof PetQuery>, @Req() request: Request) {}
      @Get("namespace") b(@Query({ schema: schemas.PetQuery }) query: types.PetQuery): Promise<Pet[]> {}
      @Get("single/:id") c(@Param("id") id: number, @Query("tag", { schema: z.string() }) tag: Pet["name"]) {}
      @Get("unchecked") d(@Query() query: PetQuery, @Query("on") on: boolean) {}
      @Post("class") e(@Body() home: Home) {}
      @Post("interface") f(@Body() options: Options) {}
      @Put("unchecked") g(@Body() pet: NewPet) {}
    }`;
  const { paths, components } = generated(nestProject({ "src/pets.controller.ts": controller }));
  const at = (path) => paths[`/api/pets/${path}`];
  expect(["infer", "namespace", "unchecked"].map((path) => namesOf(at(path).get))).toEqual([
    ["tag", "limit"],
    ["tag", "limit"],
    ["on"],
  ]);
  expect(at("single/{id}").get.parameters.map(({ schema }) => schema.type)).toEqual(["number", "string"]);
  expect([at("interface").post.requestBody, at("unchecked").put.requestBody]).toEqual([undefined, undefined]);
  expect(components.schemas).toMatchObject({
    Owner: { properties: { name: { type: "string" }, since: { format: "date-time" } }, required: ["name"] },
    Home: {
      properties: {
        owner: { $ref: "#/components/schemas/Owner" },
        rooms: { type: "number" },
        size: { type: "string" },
        floor: { type: "number" },
      },
    },
  });
});

it("keeps the prefix that a RouterModule gives", () => {
  const module = `
    import { Module } from "@nestjs/common";
    import { RouterModule } from "@nestjs/core";
    import { PetsController } from "./pets.controller.js";
    import { PetsService } from "./pets.service.js";
    const database = { provide: "database", useFactory() { throw new Error("It connects"); } };
    @Module({ controllers: [PetsController], providers: [PetsService, database] })
    class PetsModule {}
    @Module({ imports: [PetsModule, RouterModule.register([{ path: "shop", module: PetsModule }])] })
    export class AppModule {}`;
  const { paths } = generated(nestProject({ "src/app.module.ts": module }));
  expect(Object.keys(paths)).toEqual(["/api/shop/pets", "/api/shop/pets/{id}"]);
});

it("runs the decorators of a parameter that has a default value", () => {
  const controller = `
    import { Controller, Get, Inject, Query } from "@nestjs/common";
    import { PetsService } from "./pets.service.js";
    import { PetId, PetQuery } from "./schemas.js";
    @Controller("pets")
    export class PetsController {
      constructor(@Inject(PetsService) private readonly pets: unknown = null) {}
      @Get("single") a(@Query("page") page: number = 1, @Query("id", { schema: PetId }) id = 1) {}
      @Get("whole") b(@Query({ schema: PetQuery }) { limit }: PetQuery = { limit: 1 }) {}
    }`;
  const { paths } = generated(nestProject({ "src/pets.controller.ts": controller }));
  expect(Object.values(paths).map(({ get }) => namesOf(get))).toEqual([
    ["page", "id"],
    ["tag", "limit"],
  ]);
});

it("reads a getter, a readonly list, a bigint, an enum's member and any literal as tsc emits them", () => {
  const controller = `
    import { Body, Controller, Post } from "@nestjs/common";
    import { ApiProperty } from "@nestjs/swagger";
    enum Size { Small = "small" }
    class Home {
      @ApiProperty() get open(): boolean { return true; }
      @ApiProperty() tags: readonly string[];
      @ApiProperty() price: bigint;
      @ApiProperty() size: Size.Small;
      @ApiProperty() order: 1 | -1;
      @ApiProperty() code: \`home-\${string}\`;
    }
    @Controller("pets")
    export class PetsController { @Post() add(@Body() home: Home) {} }`;
  const { schemas } = generated(nestProject({ "src/pets.controller.ts": controller })).components;
  expect(schemas.Home.properties).toMatchObject({
    open: { type: "boolean" },
    tags: { type: "array" },
    price: { type: "integer" },
    size: { type: "string" },
    order: { type: "number" },
    code: { type: "string" },
  });
});

describe("with only the package installed", () => {
  /** A link to the package would find this repository's Nest, so the package is copied. */
  function run(code, files = {}) {
    const { folder, write } = makeProject({});
    const installed = join(folder, "node_modules/zod-apispec");
    rmSync(installed);
    for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(installed, name), { recursive: true });
    symlinkSync(join(ROOT, "node_modules/js-yaml"), join(folder, "node_modules/js-yaml"));
    for (const [name, text] of Object.entries(files)) write(name, text);
    return spawnSync(process.execPath, ["--eval", code], { cwd: folder, encoding: "utf8" });
  }

  describe.each(["import", "require"])("%s", (load) => {
    const construct = `Promise.resolve(${load}("zod-apispec/nest")).then(({ NestPlugin }) => new NestPlugin({}))`;

    it("says that @nestjs/swagger is missing", () => {
      expect(run(construct).stderr).toContain("needs @nestjs/swagger 12 or later, which is not installed. Run: npm");
    });

    it("says that @nestjs/swagger is too old", () => {
      const old = { "node_modules/@nestjs/swagger/package.json": '{ "version": "11.2.0" }' };
      expect(run(construct, old).stderr).toContain("needs @nestjs/swagger 12 or later, but 11.2.0 is installed");
    });

    it("loads the other entries", () => {
      const entries = ["", "/validate", "/helpers", "/adapter", "/express", "/next"];
      expect(run(entries.map((entry) => `${load}("zod-apispec${entry}");`).join(""))).toMatchObject({
        status: 0,
        stderr: "",
      });
    });
  });
});
