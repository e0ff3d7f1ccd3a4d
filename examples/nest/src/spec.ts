import type { NestApplicationOptions } from "@nestjs/common";
import { InitializeOnPreviewAllowlist, NestFactory, RouterModule } from "@nestjs/core";
import { APISpec, ZodPlugin } from "zod-apispec";
import { NestPlugin } from "zod-apispec/nest";
import { AppModule } from "./app.module.js";

export async function createApp(options?: NestApplicationOptions) {
  const app = await NestFactory.create(AppModule, options);
  app.setGlobalPrefix("api");
  const plugins = [new NestPlugin(app), new ZodPlugin()];
  return { app, spec: new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins }) };
}

// Without this line, preview mode would leave out the prefixes of a RouterModule.
InitializeOnPreviewAllowlist.add(RouterModule);

// The command line calls this. In preview mode Nest constructs no provider, so nothing connects to a database.
export default async () => (await createApp({ preview: true, logger: false, abortOnError: false })).spec;
