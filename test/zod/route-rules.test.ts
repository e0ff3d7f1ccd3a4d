import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ZodPlugin } from "zod-apispec";
import { bodiesOf, codesOf, makeSpec, schemasOf, VERSIONS } from "../support/specs.js";

const FORM = "application/x-www-form-urlencoded";
const pin = z.string().meta({ writeOnly: true });
const sending = (schema) => ({ responses: { 200: schema } });
const named = (id, shape) => z.object(shape).meta({ id });

/** `/hand` is written by hand, and `/route` is found by a plugin. */
function specWith({ hand, route }, version = "3.1.0") {
  const found = route ? [{ routesHelper: () => [["/route", { operations: { post: route } }]] }] : [];
  const spec = makeSpec(version, { plugins: [new ZodPlugin(), ...found] });
  return hand ? spec.path("/hand", { operations: { post: hand } }) : spec;
}

describe.each(VERSIONS)("in %s", (version) => {
  const operation = {
    parameters: [{ in: "query", schema: z.object({ size: z.int().meta({ param: { name: "page-size" } }) }) }],
    requestBody: {
      content: { [FORM]: { schema: z.object({ id: z.int().meta({ readOnly: true }), tags: z.array(z.string()) }) } },
    },
    responses: { 200: z.object({ pin }) },
  };
  const shown = (spec, path) => ({
    operation: spec.toDict().paths[path].post,
    diagnostics: spec.diagnostics().filter(({ pointer }) => pointer.startsWith(`/paths/~1${path.slice(1)}`)),
  });

  it("writes a hand-written operation and a route by their own rules, whether or not the other is present", () => {
    const both = specWith({ hand: operation, route: operation }, version);
    const [hand, route] = [shown(both, "/hand"), shown(both, "/route")];
    expect(hand).toEqual(shown(specWith({ hand: operation }, version), "/hand"));
    expect(route).toEqual(shown(specWith({ route: operation }, version), "/route"));

    const has = (code) => [hand, route].map(({ diagnostics }) => diagnostics.some((each) => each.code === code));
    expect(has("bad-metadata")).toEqual([true, false]);
    expect(has("required-read-only")).toEqual([version < "3.1", true]);
    const bodies = [hand, route].map(({ operation }) => bodiesOf({ responses: operation.responses }).response);
    expect(bodies.map(({ required }) => required)).toEqual([["pin"], undefined]);
    if (version === "2.0") return;
    const encodings = [hand, route].map(({ operation }) => operation.requestBody.content[FORM].encoding);
    expect(encodings).toEqual([undefined, { tags: { explode: true } }]);
  });

  it("keeps a writeOnly field required in a component that no route responds with", () => {
    const Account = named("User", { pin });
    const spec = specWith({ hand: sending(Account), route: { requestBody: Account, ...sending(z.int()) } }, version);
    expect(schemasOf(spec.toDict())).toEqual(schemasOf(specWith({ hand: sending(Account) }, version).toDict()));
  });

  const User = named("User", { pin, card: named("Card", { pin }) });
  const Deep = named("Outer", { middle: named("Middle", { inner: named("Inner", { user: User }) }) });

  it.each([
    ["the hand-written operation", User, Deep],
    ["the route", Deep, User],
  ])("makes a writeOnly field optional in a shared component when %s reaches it first", (_, hand, route) => {
    const schemas = schemasOf(specWith({ hand: sending(hand), route: sending(route) }, version).toDict());
    expect([schemas.User.required, schemas.Card.required]).toEqual([["card"], undefined]);
  });
});

it("keeps two equal schemas of one name as one component", () => {
  const spec = specWith({
    hand: sending(named("User", { pin })),
    route: sending(named("Outer", { inner: named("Inner", { user: named("User", { pin }) }) })),
  });
  const schemas = schemasOf(spec.toDict());
  expect([Object.keys(schemas), schemas.User.required, codesOf(spec)]).toEqual([
    ["User", "Outer", "Inner"],
    undefined,
    [],
  ]);
});

it("finds a route's writeOnly fields through a component name, a cycle and a discriminated union", () => {
  const Tree = z.object({ pin, children: z.lazy(() => z.array(Tree)) });
  const Pet = z
    .discriminatedUnion("kind", [
      named("Cat", { kind: z.literal("cat"), pin }),
      named("Dog", { kind: z.literal("dog") }),
    ])
    .meta({ id: "Pet" });
  const spec = specWith({ hand: { responses: { 200: Pet, 201: Tree } }, route: { responses: { 200: "Found" } } });
  spec.components.response("Found", named("Both", { pet: Pet, tree: Tree }));
  const { Cat, Pet: union, BothTree } = schemasOf(spec.toDict());
  expect([Cat.required, BothTree.required]).toEqual([["kind"], ["children"]]);
  expect(union.discriminator.mapping).toEqual({ cat: "#/components/schemas/Cat", dog: "#/components/schemas/Dog" });
});

it("warns of a component's required readOnly field only if a route receives it", () => {
  const receiving = { requestBody: named("Pet", { id: z.int().meta({ readOnly: true }) }), ...sending(z.int()) };
  expect(codesOf(specWith({ hand: receiving, route: sending(z.int()) }))).toEqual([]);
  expect(codesOf(specWith({ hand: receiving, route: receiving }))).toEqual(["required-read-only"]);
});
