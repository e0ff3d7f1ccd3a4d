import { expect, it } from "vitest";
import { z } from "zod";
import * as helpers from "zod-apispec/helpers";
import { makeSpec, ref } from "../support/specs.js";

const { array, boolean, ComponentBase, integer, nullType, number, object, oneOf, PathBase, string } = helpers;

class Pet extends ComponentBase {
  constructor() {
    super(z.object({ name: z.string() }));
  }
}

class PaginatedData extends ComponentBase {
  constructor(item) {
    super(object({ properties: { data: array({ items: item.componentDefinition }) } }));
  }
}

class PaginatedPet extends PaginatedData {
  constructor(pet) {
    super(pet);
    this.componentDefinition.title = "Pets";
  }
}

it("registers component classes, one wrapping another", () => {
  const pet = new Pet();
  const spec = makeSpec();
  spec.components.schema(...pet.apispecParameter).schema(...new PaginatedPet(pet).apispecParameter);
  expect(spec.components.schemas).toEqual({
    Pet: { type: "object", properties: { name: { type: "string" } }, required: ["name"] },
    PaginatedPet: { type: "object", title: "Pets", properties: { data: { type: "array", items: ref("Pet") } } },
  });
});

it("lets a field or a getter override the name", () => {
  class A extends Pet {
    componentName = "ByField";
  }
  class B extends Pet {
    get componentName() {
      return "ByGetter";
    }
  }
  expect([new A(), new B()].map((each) => each.apispecParameter[0])).toEqual(["ByField", "ByGetter"]);
});

it.each([{ get: {} }, { operations: { get: {} } }])("registers a path class from %j", (methods) => {
  const fields = { summary: "S", description: "D", parameters: [{ name: "a", in: "query" }] };
  const path = new PathBase("/x", { ...methods, ...fields, servers: [{ url: "/" }] });
  expect(path).toMatchObject({ path: "/x", operations: { get: {} }, ...fields });
  expect(
    makeSpec()
      .path(...path.apispecParameter)
      .toDict().paths,
  ).toEqual({ "/x": { get: {}, ...fields, servers: [{ url: "/" }] } });
});

it("builds plain Schema Objects", () => {
  const members = [
    string({ format: helpers.StringFormat.DATE_TIME }),
    number(),
    integer({ minimum: 1 }),
    boolean(),
    nullType(),
    array(),
  ];
  expect(oneOf(members, { title: "Any" })).toStrictEqual({
    title: "Any",
    oneOf: [
      { type: "string", format: "date-time" },
      { type: "number" },
      { type: "integer", minimum: 1 },
      { type: "boolean" },
      { type: "null" },
      { type: "array", items: {} },
    ],
  });
});
