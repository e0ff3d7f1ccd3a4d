// For each validation rule: documents that break only that rule, and similar documents that are valid.
import { merge } from "../../src/support/dict.js";
import { json } from "../support/specs.js";
import { responses } from "./documents.js";

const all = (...parts) => parts.reduce(merge);
const outside = { $ref: "other.yaml#/a" };

/**
 * Maps each rule to the range of versions that it applies to, followed by its cases. A case is a title, a function that
 * builds a document from a value, an invalid value, the error expected for that value, and any number of valid values.
 */
export function casesFor({ text, inPath, get, schemas, schemes, shared, refTo, schemaRef }) {
  const server = (url, variables) => ({ servers: [{ url, variables }] });
  const schema = (A) => schemas({ A });
  const linked = (next, operation) => get({ ...operation, responses: { 200: { description: "OK", links: { next } } } });
  const body = (type, media) => get({ requestBody: { content: { [type]: media } } });
  const withHeaders = (headers) => get({ responses: { 200: { description: "OK", headers } } });
  const taking = (...parameters) => get({ parameters });
  const query = (name) => ({ name, in: "query", ...text });
  const wholeQuery = (name) => ({ name, in: "querystring", ...json({}) });
  const payload = (name) => ({ name, in: "body", schema: {} });
  const file = { name: "f", in: "formData", type: "file" };
  const onBothLevels = ([outer, inner]) => get({ parameters: [inner] }, "/a", { parameters: [outer] });
  const pets = (Pet, Dog = { required: ["k"] }) => schemas({ Pet, Cat: { required: ["k"] }, Dog });
  const [Cat, Dog] = ["Cat", "Dog"].map(schemaRef);
  const byId = { "/b": { get: { operationId: "b", responses } } };

  return {
    "tag names are unique": [
      "2.0-3.2",
      [
        "two tags with the same name",
        (name) => ({ tags: [{ name: "a" }, { name, description: "d" }] }),
        "a",
        /^\/tags: has a duplicate tag, "a", at index 1/,
        "A",
      ],
    ],
    "a tag's parent exists, and is not its descendant": [
      "3.2",
      [
        "an undefined parent",
        (parent) => ({ tags: [{ name: "a", parent }, { name: "b" }] }),
        "z",
        /0\/parent: the tag "z" is not defined/,
        "b",
      ],
      [
        "two tags that are each other's parent",
        (parent) => ({ tags: [{ name: "a", parent: "b" }, { name: "b", parent }, { name: "c" }] }),
        "a",
        /own ancestor/,
        "c",
      ],
      ["a tag that is its own parent", (parent) => ({ tags: [{ name: "a", parent }] }), "a", /own ancestor/, undefined],
    ],
    "component names are plain": [
      "3.0-3.2",
      ["a space in a schema's name", (name) => schemas({ [name]: {} }), "a b", /schemas\/a b: /, "a.b-c_1"],
      ["an accent in an example's name", (name) => shared("examples", { [name]: {} }), "é", /examples\/é: /, "e"],
    ],
    "a server variable's default is in its enum": [
      "3.1-3.2",
      [
        "a default outside the enum in the document's server",
        (value) => server("/{v}", { v: { default: value, enum: ["a"] } }),
        "c",
        /v\/default: "c" is not in/,
        "a",
      ],
      [
        "a default outside the enum in an operation's server",
        (value) => get(server("/{v}", { v: { default: "c", enum: value } })),
        ["a"],
        /get\/servers\/0\/variables/,
        undefined,
      ],
    ],
    "a server's URL has no query, fragment or broken escape": [
      "3.1-3.2",
      ["a query", server, "/a?b", /url: has a query/, "/{a?}"],
      [
        "a fragment in a link's server",
        (url) => linked({ operationRef: "#/paths/~1a/get", server: { url } }),
        "/a#b",
        /next\/server\/url: has a query/,
        "/a",
      ],
      ["an unescaped percent sign", server, "/100%", /not followed by two hex digits/, "/100%25"],
    ],
    "a server's URL has its braces paired": [
      "3.1-3.2",
      ["an unclosed brace", server, "/{a", /url: has an unmatched brace/, "/{a}"],
    ],
    "a server's URL has each variable once": [
      "3.2",
      ["a repeated variable", server, "/{a}/{a}", /has \{a\} twice/, "/{a}/{b}"],
    ],
    "a reference leads to an object of its kind": [
      "2.0-3.2",
      [
        "a parameter that refers to a schema",
        (each) => all(taking(each), schema({}), shared("parameters", { p: query("p") })),
        schemaRef("A"),
        /0\/\$ref: .* is a schema, not a parameter/,
        refTo("parameters", "p"),
        { ...refTo("parameters", "p"), description: "d" },
        outside,
      ],
      [
        "a schema that refers to a map of properties",
        (to) => schemas({ A: { properties: { a: {} } }, B: schemaRef(to) }),
        "A/properties",
        /B\/\$ref: .* is not a schema/,
        "A/properties/a",
      ],
      [
        "a schema that refers to a string",
        ($ref) => schema({ $ref }),
        "#/info/title",
        /is not a schema/,
        "https://a.example/#/info/title",
      ],
      [
        "a path item that refers to an operation",
        ($ref) => all(get({}), { paths: { "/b": { $ref } } }),
        "#/paths/~1a/get",
        /is not a path item/,
        "#/paths/~1a",
      ],
      [
        "an invalid schema referenced inside an extension",
        (type) => ({
          "x-defs": { B: { items: { type } } },
          ...schemas({ A: { $ref: "#/x-defs/B/items" }, C: { $ref: "#/x-defs/B" } }),
        }),
        "strng",
        /^\/x-defs\/B\/items\/type: must be/,
        "string",
      ],
      [
        "an invalid parameter referenced inside an extension",
        (name) => ({ "x-p": query(name), ...taking({ $ref: "#/x-p" }) }),
        1,
        /^\/x-p\/name: must be of type string/,
        "p",
      ],
    ],
    "references do not run in a circle": [
      "2.0-3.2",
      [
        "two schemas that only refer to each other",
        (B) => schemas({ A: schemaRef("B"), B, C: schemaRef("A") }),
        schemaRef("A"),
        /A\/\$ref: leads back/,
        { items: schemaRef("A") },
      ],
    ],
    "a link's operationRef leads to an operation": [
      "3.0-3.2",
      [
        "an operationRef to a path item",
        (operationRef) => all(linked({ operationRef }), get({ parameters: [inPath("x")] }, "/b/{x}")),
        "#/paths/~1a",
        /is a path item, not an operation/,
        "#/paths/~1b~1{x}/get",
        "#/paths/~1b~1%7Bx%7D/get",
        "other.yaml#/paths/~1{x}/get",
      ],
    ],
    "a discriminator's mapping leads to schemas": [
      "3.0-3.2",
      [
        "a mapping to an undefined schema",
        (a) => pets({ required: ["k"], discriminator: { propertyName: "k", mapping: { a } } }),
        "Cow",
        /mapping\/a: .* not in the document/,
        "Cat",
        Cat.$ref,
        "./Cow",
      ],
    ],
    "a path's braces are paired": [
      "2.0-3.2",
      ["an unclosed brace", (path) => ({ paths: { [path]: {} } }), "/{a", /has an unmatched brace/, "/{a}"],
    ],
    "a path has no broken escape": [
      "3.1-3.2",
      ["an unescaped percent sign", (path) => get({}, path), "/5%", /not followed by two hex digits/, "/5%25"],
    ],
    "a path has no query or fragment, and each variable once": [
      "3.2",
      ["a query", (path) => get({}, path), "/a?b=1", /has a query/, "/a:b"],
      ["a repeated variable", (path) => ({ paths: { [path]: {} } }), "/{a}/{a}", /has \{a\} twice/, "/{a}/{b}"],
    ],
    "paths differ in more than their variables' names": [
      "3.0-3.2",
      [
        "two paths that differ only in a variable's name",
        (path) => ({ paths: { "/a/{x}": {}, [path]: {} } }),
        "/a/{y}",
        /\{y\}: is the same path as "\/a\/\{x\}"/,
        "/a/x",
        "/a/_",
        "/a/{y}.json",
        "/{y}/a",
      ],
    ],
    "a path's variables are its path parameters": [
      "2.0-3.2",
      [
        "a variable with no parameter",
        (parameters) => get({}, "/{a}", { parameters }),
        [],
        /get: the path has \{a\}/,
        [inPath("a")],
        [outside],
      ],
      [
        "a shared path item's parameter that is not in the path",
        (path) => all(get({ parameters: [inPath("a")] }, "/{a}"), { paths: { [path]: { $ref: "#/paths/~1{a}" } } }),
        "/b",
        /^\/paths\/~1b: the path parameter "a" is not in/,
        "/b/{a}",
      ],
    ],
    "operation ids are unique": [
      "2.0-3.2",
      [
        "two operations with the same id",
        (operationId) => all({ paths: byId }, get({ operationId })),
        "b",
        /is a duplicate/,
        "B",
      ],
    ],
    "a path item with operation ids is used once": [
      "2.0-3.2",
      [
        "two paths that refer to the same path item",
        (operationId) => ({
          "x-item": { get: { operationId, responses } },
          paths: { "/a": { $ref: "#/x-item" }, "/b": { $ref: "#/x-item" } },
        }),
        "a",
        /^\/paths\/~1b\/\$ref: the operationId "a" is a duplicate/,
        undefined,
      ],
      [
        "a path that refers to another path",
        (operationId) => all({ paths: { "/b": { $ref: "#/paths/~1a" } } }, get({ operationId })),
        "a",
        /^\/paths\/~1b\/\$ref: /,
        undefined,
      ],
    ],
    "a list has each parameter once": [
      "2.0-3.2",
      [
        "two headers that differ only in case",
        (location) => taking({ ...query("X-A"), in: location }, { ...query("x-a"), in: location }),
        "header",
        /duplicate parameter, "x-a" in header/,
        "query",
      ],
      [
        "a duplicate behind a reference",
        (name) => all(taking(query(name), refTo("parameters", "p")), shared("parameters", { p: query("p") })),
        "p",
        /duplicate/,
        "q",
      ],
    ],
    "a path parameter is required": [
      "3.1-3.2",
      [
        "a parameter with content that omits required",
        (required) => get({ parameters: [{ name: "a", in: "path", required, ...json({}) }] }, "/{a}"),
        undefined,
        /lacks .* "required"/,
        true,
      ],
      [
        "a parameter with content that sets required to false",
        (required) => get({ parameters: [{ name: "a", in: "path", required, ...json({}) }] }, "/{a}"),
        false,
        /required: must be true/,
        true,
      ],
    ],
    "a querystring parameter is alone in the query": [
      "3.2",
      [
        "a query parameter under a path's querystring",
        onBothLevels,
        [wholeQuery("a"), query("b")],
        /get\/parameters\/0: cannot be used together with "a"/,
        [query("a"), query("b")],
      ],
      [
        "two different querystring parameters",
        onBothLevels,
        [wholeQuery("a"), wholeQuery("b")],
        /cannot be used together with/,
        [wholeQuery("a"), wholeQuery("a")],
      ],
      [
        "a query parameter behind a reference",
        (p) => all(taking(wholeQuery("a"), refTo("parameters", "p")), shared("parameters", { p })),
        query("p"),
        /parameters\/1: cannot/,
        { ...query("p"), in: "header" },
      ],
    ],
    "a map has each header once": [
      "2.0-3.2",
      [
        "two headers that differ only in case",
        (name) => withHeaders({ ETag: text, [name]: text }),
        "etag",
        /etag: is a duplicate of "ETag"/,
        "Age",
      ],
    ],
    "a header has no field that is for the query": [
      "3.0-3.2",
      [
        "allowReserved on a header",
        (key) => withHeaders({ A: { ...text, [key]: true } }),
        "allowReserved",
        /A\/allowReserved: is/,
        "explode",
      ],
      [
        "allowEmptyValue on a header",
        (key) => withHeaders({ A: { ...text, [key]: true } }),
        "allowEmptyValue",
        /A\/allowEmptyValue: is/,
        "required",
      ],
    ],
    "the keys of content are media types": [
      "3.0-3.2",
      [
        "a key with no subtype",
        (type) => body(type, {}),
        "json",
        /json: is not a media type/,
        "*/*",
        "text/plain; charset=utf-8",
      ],
    ],
    "an encoding's contentType lists media types": [
      "3.0-3.2",
      [
        "an entry with no subtype",
        (contentType) =>
          body("multipart/form-data", { schema: { properties: { a: {} } }, encoding: { a: { contentType } } }),
        "image/png, gif",
        /contentType: is not a media type/,
        "image/png, image/*",
        'a/b; c="d,e"',
        undefined,
      ],
    ],
    "a multipart body has a schema": [
      "3.0-3.1",
      [
        "a multipart body without a schema",
        (media) => body("multipart/form-data", media),
        {},
        /lacks the field "schema"/,
        { schema: {} },
      ],
    ],
    "the keys of encoding are properties of the schema": [
      "3.0-3.2",
      [
        "an encoding for an unknown property",
        (A) => all(schema(A), body("multipart/form-data", { schema: schemaRef("A"), encoding: { a: { "x-a": 1 } } })),
        { properties: { b: {} } },
        /encoding\/a: is not a property/,
        { properties: { a: {} } },
        { allOf: [{ oneOf: [{ properties: { a: {} } }] }] },
        { additionalProperties: {} },
        outside,
      ],
    ],
    "encoding by position has a list to encode": [
      "3.2",
      [
        "itemEncoding on an object",
        (media) => body("multipart/mixed", { itemEncoding: {}, ...media }),
        { schema: { type: "object" } },
        /itemEncoding: needs/,
        { schema: { type: "array" } },
        { itemSchema: {} },
      ],
    ],
    "an XML node outside the components has a name": [
      "3.2",
      [
        "an element without a name",
        (xml) => body("application/xml", { schema: { xml } }),
        { nodeType: "element" },
        /xml: lacks the field "name"/,
        { nodeType: "element", name: "a" },
        { nodeType: "none" },
      ],
    ],
    "an example's dataValue has the schema's type": [
      "3.2",
      [
        "a number for a string schema",
        (dataValue) => taking({ ...query("a"), examples: { e: { dataValue } } }),
        1,
        /examples\/e: .* type, "string", not 1/,
        "1",
      ],
    ],
    "an example has one value": [
      "3.0-3.2",
      [
        "both value and externalValue",
        (value) => shared("examples", { e: { value, externalValue: "a.json" } }),
        null,
        /must not have both/,
        undefined,
      ],
    ],
    "responses has a status": [
      "2.0-3.2",
      [
        "responses with only an extension",
        (more) => get({ responses: { "x-a": 1, ...more } }),
        {},
        /responses: has no status/,
        responses,
      ],
    ],
    "the names of links are plain": [
      "3.0-3.2",
      [
        "a space in a link's name",
        (name) => get({ responses: { 200: { description: "OK", links: { [name]: { operationRef: "a.yaml" } } } } }),
        "a b",
        /a b: is not a valid name for a link/,
        "a.b-c_1",
      ],
    ],
    "a link names an operation": [
      "3.0-3.2",
      [
        "an empty link",
        linked,
        {},
        /next: lacks .* "operationRef" or "operationId"/,
        { operationRef: "#/paths/~1a/get" },
      ],
    ],
    "a link's operationId is that of an operation": [
      "3.0-3.2",
      [
        "an unknown operationId",
        (paths) => all(linked({ operationId: "b" }), { paths }),
        {},
        /next\/operationId: no operation has/,
        byId,
        { "/b": outside },
      ],
      [
        "an unknown operationId in a referenced link",
        (link) => all(linked(link), shared("links", { l: { operationId: "b" } })),
        refTo("links", "l"),
        /links\/l\/operationId: no operation/,
        outside,
      ],
    ],
    "a link reads only declared parameters": [
      "3.0-3.2",
      [
        "a link that reads an undeclared query parameter",
        (a) =>
          linked(
            { operationRef: "#/paths/~1a/get", parameters: { a } },
            { parameters: [{ ...query("X-A"), in: "header" }] },
          ),
        "$request.query.X-A",
        /parameters\/a: reads/,
        "$request.header.x-a",
        "$request.header.accept",
        "$response.body#/a",
      ],
    ],
    "a default has its schema's type": [
      "2.0-3.0",
      [
        "a fraction for an integer",
        (value) => schema({ type: "integer", default: value }),
        1.5,
        /default: must be of the type beside it, integer, not 1.5/,
        0,
      ],
      [
        "null for a schema that is not nullable",
        (flag) => schema({ type: "string", default: null, [text.type ? "x-nullable" : "nullable"]: flag }),
        false,
        /not null/,
        true,
      ],
      ["an array for an object", (type) => schema({ type, default: [] }), "object", /not a list/, undefined],
    ],
    "an array has items": [
      "3.0",
      [
        "an array without items",
        (items) => schema({ type: "array", items }),
        undefined,
        /A: lacks the field "items"/,
        {},
      ],
    ],
    "a schema is not both readOnly and writeOnly": [
      "3.0",
      ["both flags set to true", (writeOnly) => schema({ readOnly: true, writeOnly }), true, /both/, false],
    ],
    "a list of schemas is not empty": [
      "3.0-3.2",
      ["an empty anyOf", (anyOf) => schema({ anyOf }), [], /anyOf: is empty/, [{}]],
    ],
    "a 2.0 discriminator is a required property": [
      "2.0",
      [
        "a property that is not required",
        (rest) => schema({ discriminator: "k", ...rest }),
        { properties: { k: {} } },
        /discriminator: "k" must be in both/,
        { properties: { k: {} }, required: ["k"] },
        { allOf: [outside] },
      ],
      [
        "a property that is not defined",
        (properties) => schema({ discriminator: "k", required: ["k"], properties }),
        {},
        /must be in both/,
        { k: {} },
      ],
    ],
    "an optional discriminating property has a defaultMapping": [
      "3.2",
      [
        "a property that one member does not require",
        (dog) => pets({ oneOf: [Cat, Dog, { type: "null" }], discriminator: { propertyName: "k" } }, dog),
        {},
        /"k" is optional/,
        { allOf: [Cat] },
        { oneOf: [Cat] },
        outside,
      ],
      [
        "an optional property without a defaultMapping",
        (defaultMapping) => pets({ discriminator: { propertyName: "k", defaultMapping } }),
        undefined,
        /"k" is optional/,
        "Cat",
      ],
    ],
    "a mapping's schemas are among the alternatives": [
      "3.0-3.2",
      [
        "a mapped schema that oneOf does not list",
        (oneOf) => pets({ oneOf, discriminator: { propertyName: "k", mapping: { d: "Dog" } } }),
        [Cat],
        /mapping\/d: "Dog" is not in the "oneOf"/,
        [Cat, Dog],
        [Cat, outside],
      ],
      [
        "a mapped schema that extends no member of oneOf",
        (dog) => pets({ oneOf: [Cat], discriminator: { propertyName: "k", mapping: { d: "Dog" } } }, dog),
        {},
        /is not in the "oneOf"/,
        { allOf: [Cat] },
      ],
    ],
    "a required security scheme is defined": [
      "2.0-3.2",
      [
        "a scheme name in the wrong case",
        (name) => ({ security: [{ [name]: [] }], ...schemes({ key: { type: "apiKey", in: "query", name: "k" } }) }),
        "Key",
        /is not defined/,
        "key",
      ],
    ],
    "only OAuth and OpenID Connect have scopes": [
      "2.0-3.0",
      [
        "scopes for an API key",
        (key) => all(get({ security: [{ key }] }), schemes({ key: { type: "apiKey", in: "query", name: "k" } })),
        ["admin"],
        /0\/key: must be empty/,
        [],
      ],
    ],
    "an OAuth scheme lists its scopes": [
      "2.0",
      [
        "a scheme without scopes",
        (scopes) => schemes({ a: { type: "oauth2", flow: "password", tokenUrl: "https://a.example", scopes } }),
        undefined,
        /lacks .* "scopes"/,
        { "x-a": 1 },
      ],
    ],
    "the base path has no variable": [
      "2.0",
      ["a variable in basePath", (basePath) => ({ basePath }), "/{v}", /basePath: has a variable/, "/v1"],
    ],
    "an operation has one payload": [
      "2.0",
      [
        "two body parameters",
        (second) => taking(payload("a"), second),
        payload("b"),
        /parameters\/1: is a second payload/,
        query("b"),
      ],
      [
        "a path's body with an operation's form",
        onBothLevels,
        [payload("a"), { ...query("b"), in: "formData" }],
        /second payload/,
        [payload("a"), payload("a")],
      ],
    ],
    "a file is sent in a form": [
      "2.0",
      [
        "a file without consumes",
        (consumes) => ({ consumes, ...taking(file) }),
        undefined,
        /get: takes the file "f"/,
        ["multipart/form-data; charset=utf-8"],
      ],
      [
        "a file in an operation that overrides consumes",
        (consumes) => ({ consumes: ["multipart/form-data"], ...get({ consumes, parameters: [file] }) }),
        [],
        /consumes no form/,
        undefined,
      ],
    ],
    "consumes and produces hold media types": [
      "2.0",
      [
        "an entry with no subtype",
        (type) => ({ produces: [type] }),
        "json",
        /^\/produces\/0: is not a media type/,
        "application/json",
      ],
    ],
    "an example's media type is one that is produced": [
      "2.0",
      [
        "an example for a media type that is not produced",
        (produces) => ({
          produces,
          ...get({ responses: { 200: { description: "OK", examples: { "text/csv": "a" } } } }),
        }),
        ["application/json"],
        /text~1csv: is not a media type that/,
        ["text/csv; charset=utf-8"],
        ["text/*"],
        undefined,
      ],
    ],
    "a parameter or header says the type of its items": [
      "2.0",
      [
        "an array parameter without items",
        (items) => taking({ ...query("a"), type: "array", items }),
        undefined,
        /0: lacks the field "items"/,
        text,
      ],
      [
        "nested items without a type",
        (items) => withHeaders({ A: { type: "array", items: { type: "array", items } } }),
        {},
        /items\/items: lacks .* "type"/,
        text,
      ],
    ],
    "a default has its parameter's or header's type": [
      "2.0",
      [
        "a string default for boolean items",
        (value) => taking({ ...query("a"), type: "array", items: { type: "boolean", default: value } }),
        "true",
        /items\/default: must be/,
        true,
      ],
      [
        "a number default for a string header",
        (value) => withHeaders({ A: { ...text, default: value } }),
        1,
        /A\/default: must be/,
        "1",
      ],
    ],
  };
}
