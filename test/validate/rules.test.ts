import { describe, expect, it } from "vitest";
import { RULES } from "../../src/validate/validate-spec.js";
import { VERSIONS } from "../support/specs.js";
import { issuesOf, kitFor } from "./documents.js";
import { casesFor } from "./rule-cases.js";

it("has cases for every rule", () => {
  expect(Object.keys(casesFor(kitFor("3.1.0")))).toEqual(Object.keys(RULES));
});

describe.each(VERSIONS)("in %s", (version) => {
  const kit = kitFor(version);
  const issuesWith = (fields) => issuesOf({ ...kit.head, ...fields });
  const holds = ([range]) => range.slice(0, 3) <= version && version.slice(0, 3) <= range.slice(-3);

  const rules = Object.entries(casesFor(kit)).filter(([, entry]) => holds(entry));
  const described = (value) => JSON.stringify(value) ?? "an omitted value";

  describe.each(rules)("%s", (_, [, ...cases]) => {
    describe.each(cases)("%s", (_, make, invalid, error, ...valid) => {
      it("is reported as exactly one error", async () => {
        expect(await issuesWith(make(invalid))).toEqual([expect.stringMatching(error)]);
      });

      it.each(valid.map((value) => [described(value), value]))("is fixed by using %s", async (_, value) => {
        expect(await issuesWith(make(value))).toEqual([]);
      });
    });
  });
});

it.each([
  ["3.0.3", "a server variable's default is in its enum"],
  ["3.1.0", "a default has its schema's type"],
  ["3.1.0", "an array has items"],
  ["3.1.0", "only OAuth and OpenID Connect have scopes"],
  ["3.1.0", "a path has no query or fragment, and each variable once"],
  ["3.2.0", "a multipart body has a schema"],
  ["2.0", "paths differ in more than their variables' names"],
])("%s does not demand that %s", async (version, rule) => {
  const kit = kitFor(version);
  const [, [, make, wrong]] = casesFor(kit)[rule];
  expect(await issuesOf({ ...kit.head, ...make(wrong) })).toEqual([]);
});

it.each([
  ["https://a.example/api", "https://a.example/api", true],
  ["https://a.example/v1/api", "../v1/api", true],
  ["/api", "api", true],
  ["urn:a:b", "urn:a:b", true],
  ["https://a.example/api", "https://a.example/other", false],
  [undefined, "api", false],
])("with $self %s, a reference to %s is local: %s", async ($self, address, isLocal) => {
  const { head, schemas } = kitFor("3.2.0");
  const to = (name) => ({
    ...head,
    $self,
    ...schemas({ A: { $ref: `${address}#/components/schemas/${name}` }, B: {} }),
  });
  expect(await issuesOf(to("B"))).toEqual([]);
  expect(await issuesOf(to("C"))).toEqual(isLocal ? [expect.stringContaining("not in the document")] : []);
});

describe("a reference inside a schema with an $id", () => {
  const { head, schemas } = kitFor("3.2.0");
  const B = { $id: "https://a.example/b", $defs: { c: { $anchor: "d" } } };
  const of = ($ref) => issuesOf({ ...head, ...schemas({ A: { $id: "https://a.example/a", items: { $ref } }, B }) });

  it.each([
    ["the schema itself", "#"],
    ["another schema by its $id", "b"],
    ["an anchor of another schema", "b#d"],
    ["a pointer into another schema", "b#/$defs/c"],
    ["an external document", "other#/a b"],
  ])("may point to %s", async (_, uri) => expect(await of(uri)).toEqual([]));

  it.each([
    ["another schema's anchor without that schema's $id", "#d"],
    ["a missing anchor", "b#e"],
    ["a missing definition", "b#/$defs/e"],
  ])("is an error if it names %s", async (_, uri) => expect(await of(uri)).toHaveLength(1));
});

it("resolves a security requirement's URI, which must point to a security scheme", async () => {
  const { head, schemes } = kitFor("3.2.0");
  const asking = (uri) => issuesOf({ ...head, security: [{ [uri]: [] }], ...schemes({ a: { type: "mutualTLS" } }) });
  expect(await asking("#/components/securitySchemes/a")).toEqual([]);
  expect(await asking("#/info")).toEqual([expect.stringContaining("not a security scheme")]);
});

it("lets a link read from a querystring parameter, whose key must be a media type", async () => {
  const { head, get } = kitFor("3.2.0");
  const links = { next: { operationId: "a", parameters: { page: "$request.query.page" } } };
  const of = (type) => {
    const parameters = [{ name: "q", in: "querystring", content: { [type]: {} } }];
    return issuesOf({ ...head, ...get({ operationId: "a", parameters, responses: { 200: { links } } }) });
  };
  expect(await of("application/x-www-form-urlencoded")).toEqual([]);
  expect(await of("form")).toEqual([expect.stringContaining("content/form: is not a media type")]);
});

it.each([
  ["[::1]:8080", 0],
  ["a.example:80", 0],
  ["https://a.example", 1],
  ["::1", 1],
])("the 2.0 host %s gives %i errors", async (host, count) => {
  expect(await issuesOf({ ...kitFor("2.0").head, host })).toHaveLength(count);
});
