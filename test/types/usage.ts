// Compiled against the built package by types.test.ts, and never run.
import { z } from "zod";
import * as mini from "zod/mini";
import {
  APISpec,
  BasePlugin,
  DocstringPlugin,
  type OperationObject,
  type Operations,
  resolver,
  ZodPlugin,
} from "zod-apispec";
import { ComponentBase, integer, ParameterLocation, string } from "zod-apispec/helpers";
import { z as z3 } from "zod3";

const Pet = z.object({ petType: z.string() });
const settings = { title: "T", version: "1", openapiVersion: "3.1.0" };
const plugin = new ZodPlugin({ schemaNameResolver: (schema: z.ZodType) => schema.meta()?.title ?? resolver(schema) });
plugin.mapToOpenAPIType(z.ZodDate, "integer").mapToOpenAPIType(URL, "string", "uri").mapToOpenAPIType(Pet, "object");
plugin.addAttributeFunction((schema) => (schema instanceof z.ZodString ? { "x-text": true } : undefined));
const spec = new APISpec({ ...settings, plugins: [plugin], servers: [{ url: "/" }], "x-team": "pets" });

spec.components
  .schema(
    "Pet",
    { discriminator: "petType", properties: { a: "A", b: mini.int(), c: { items: z3.string() } } },
    { schema: Pet },
  )
  .response("Gone", z.void(), { lazy: true })
  .parameter("id", "path", { schema: z.int() })
  .header("Left", z.int());

export const operations: OperationObject[] = [
  { parameters: ["id", { $ref: "#/a" }, { in: ParameterLocation.QUERY, schema: Pet }], requestBody: Pet, "x-a": 1 },
  {
    responses: { 200: Pet, "201": "Made", "4XX": { schema: Pet, headers: Pet }, default: { headers: { A: z.int() } } },
  },
  { requestBody: { content: { "a/b": { schema: { allOf: [Pet, "Pet"] } } } }, tags: ["a"] },
  { parameters: [{ name: "a", in: "formData", type: "array", items: { type: "string" }, collectionFormat: "multi" }] },
  // @ts-expect-error a misspelled key of an operation
  { respones: {} },
  // @ts-expect-error a misspelled key of a parameter
  { parameters: [{ name: "a", in: "query", requierd: true }] },
  // @ts-expect-error a misspelled location
  { parameters: [{ name: "a", in: "querry" }] },
  // @ts-expect-error a misspelled key of a response
  { responses: { 200: { description: "OK", shema: Pet } } },
];

const frozen = { tags: ["a"], parameters: [{ name: "a", in: "query", schema: { enum: [1] } }] } as const;
spec.path("/a", { operations: { get: frozen, put: operations[0] } }).components.schema("A", { required: frozen.tags });

export class Tagger extends BasePlugin {
  override operationHelper(_path: string, { get }: Operations) {
    get?.tags?.push("a");
    get?.parameters?.push({ in: "query", schema: Pet });
  }
}
new ZodPlugin({ schemaNameResolver: (schema) => schema.description ?? z.globalRegistry.get(schema)?.title });

// @ts-expect-error a misspelled method
spec.path("/a", { operations: { gte: {} } });
// @ts-expect-error a misspelled option
spec.path("/a", { operation: {} });
// @ts-expect-error an option of a plugin that this spec lacks
spec.path("/a", { docstring: "" });

class Owner extends BasePlugin<{ path: { owner: string }; schema: { table: string } }> {}
const owned = new APISpec({ ...settings, plugins: [new ZodPlugin(), new Owner(), new DocstringPlugin()] });
owned
  .path("/a", { owner: "me", docstring: "" })
  .path({ path: "/b", func: () => 1 })
  .components.schema("A", Pet, { table: "a" });
// @ts-expect-error an option of the wrong type
owned.path("/a", { owner: 1 });
// @ts-expect-error an option of another call
owned.path("/a", { table: "a" });
APISpec.fromYaml("", { plugins: [new Owner()] }).path("/a", { owner: "me" });

// A plugin that declares no options may still read any.
class Untyped extends BasePlugin {}
new APISpec({ ...settings, plugins: [new Untyped(), { documentHelper: () => {} }] }).path("/a", { anything: 1 });

function addRoutes(any: APISpec): void {
  any.path("/a", { owner: "me", operations: { get: {} } });
  // @ts-expect-error operations are checked whatever the plugins are
  any.path("/a", { operations: { get: { sumary: "" } } });
}
for (const each of [spec, owned, new APISpec(settings)]) addRoutes(each);
addRoutes(owned);

export const title: string | undefined = spec.toDict().components?.schemas?.Pet?.title;
export const summary: string | undefined = spec.toDict().paths?.["/a"]?.get?.summary;

export class ByField extends ComponentBase {
  override componentName = "A";
}
export class ByGetter extends ComponentBase {
  override get componentName() {
    return "B";
  }
}
spec.components.schema(...new ByField(integer()).apispecParameter);
// @ts-expect-error a keyword of another type
string({ minimum: 1 });

// The document of a spec whose plugins are a type parameter is a plain one, which can be changed.
export class Stamped<P> extends APISpec<P> {
  override toDict() {
    let document = super.toDict();
    document["x-stamp"] = 1;
    document = spec.toDict();
    return document;
  }
}
