import { APISpec, ZodPlugin } from "zod-apispec";
import { NextPlugin } from "zod-apispec/next";

const modules = import.meta.glob("./app/**/route.ts", { eager: true });

export const spec = new APISpec({
  title: "Pets",
  version: "1.0.0",
  openapiVersion: "3.2.0",
  plugins: [new NextPlugin(modules), new ZodPlugin()],
});
