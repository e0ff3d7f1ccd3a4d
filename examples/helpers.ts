// Components and paths as classes that extend and wrap each other.
import { APISpec } from "zod-apispec";
import {
  array,
  CommonMediaTypeName,
  ComponentBase,
  IntegerFormat,
  integer,
  object,
  ParameterLocation,
  PathBase,
  string,
} from "zod-apispec/helpers";

class Pet extends ComponentBase {
  constructor() {
    super(object({ properties: { id: integer({ format: IntegerFormat.INT64 }), name: string() }, required: ["id"] }));
  }
}

class PaginatedData extends ComponentBase {
  constructor(item: ComponentBase) {
    super(object({ properties: { total: integer(), data: array({ items: item.componentName }) } }));
  }
}

class PaginatedPet extends PaginatedData {
  constructor() {
    super(new Pet());
  }
}

class Pets extends PathBase {
  constructor() {
    const content = { [CommonMediaTypeName.APPLICATION_JSON]: { schema: new PaginatedPet().componentName } };
    super("/pets", {
      summary: "All pets",
      parameters: [{ name: "page", in: ParameterLocation.QUERY, schema: integer({ minimum: 1 }) }],
      get: { responses: { 200: { description: "A page of pets", content } } },
    });
  }
}

export const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.0.3" });

spec.components.schema(...new Pet().apispecParameter).schema(...new PaginatedPet().apispecParameter);
spec.path(...new Pets().apispecParameter);

console.log(spec.toYaml());
