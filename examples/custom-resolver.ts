// Names each schema after its title, and falls back on the default resolver.
import { z } from "zod";
import { APISpec, resolver, ZodPlugin } from "zod-apispec";

const Address = z.object({ street: z.string(), city: z.string() }).meta({ title: "Postal address" });
const Customer = z.object({ name: z.string(), address: Address }).meta({ id: "Customer" });

const pascalCase = (title: string) => title.replace(/(?:^|\s+)(\w)/g, (_, letter: string) => letter.toUpperCase());

export const spec = new APISpec({
  title: "Customers",
  version: "1.0.0",
  openapiVersion: "3.1.0",
  plugins: [
    new ZodPlugin({
      schemaNameResolver: (schema, context) =>
        context.meta.title ? pascalCase(context.meta.title) : resolver(schema, context),
    }),
  ],
});

spec.path("/customers", { operations: { get: { responses: { 200: z.array(Customer) } } } });

console.log(spec.toYaml());
