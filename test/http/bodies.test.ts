import { request } from "node:http";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { z as z3 } from "zod3";
import { faultsOf, formOf, listen, SERVERS } from "./servers.js";

const { serve, origin } = listen();

const URLENCODED = "application/x-www-form-urlencoded";
const Pet = z.object({ name: z.string(), legs: z.int().default(4) });
const Home = z.object({ city: z.string(), zip: z.int() });
const typed = (type, body) => ({ method: "POST", body, headers: { "content-type": type } });
const png = (text = "pixels") => new File([text], "cat.png", { type: "image/png" });

describe.each(SERVERS)("%s", (server) => {
  it("parses a JSON body, and rejects one that is invalid, missing or empty", async () => {
    const call = await serve(server, { body: Pet });
    expect((await call("/x", { json: { name: "Rex", more: 1 } })).received.body).toEqual({ name: "Rex", legs: 4 });
    expect((await call("/x", typed("Application/JSON; charset=utf-8", '{"name":"é"}'))).received.body.name).toBe("é");
    expect(faultsOf(await call("/x", { json: { name: "Rex", legs: "4" } }))).toEqual(["body /legs"]);
    expect(faultsOf(await call("/x", { method: "POST" }))).toEqual(["body "]);
    expect(faultsOf(await call("/x", typed("application/json", "")))).toEqual(["body "]);
  });

  it.each([
    ["no Content-Type", { body: new TextEncoder().encode('{"name":"Rex"}') }],
    ["plain text", typed("text/plain", "{}")],
    ["XML", typed("application/xml", "<a/>")],
    ["a URL-encoded form", typed(URLENCODED, "name=Rex")],
  ])("responds with 415 to %s when the body must be JSON", async (_, init) => {
    const call = await serve(server, { body: Pet });
    const answer = await call("/x", init);
    expect(answer).toMatchObject({ status: 415, type: "application/problem+json", received: undefined });
    expect(answer.body.errors).toEqual([
      { in: "header", pointer: "/content-type", message: "Expected application/json" },
    ]);
  });

  it("reads a body that comes in chunks", async () => {
    const call = await serve(server, { body: Pet });
    const init = { ...typed("application/json", new Blob(['{"name":"Rex"}']).stream()), duplex: "half" };
    expect((await call("/x", init)).received.body.name).toBe("Rex");
  });

  it.each([
    ["a Content-Length of 0", { "content-length": "0" }],
    ["chunked encoding and no bytes", { "transfer-encoding": "chunked" }],
  ])("treats a JSON request as having no body when it has %s", async (_, framing) => {
    await serve(
      server,
      { path: "/required", body: Pet.partial() },
      { path: "/optional", body: Pet.optional() },
      { path: "/none", method: "post", headers: z.object({ "content-type": z.literal("application/json") }) },
    );
    const options = { method: "POST", headers: { "content-type": "application/json", ...framing } };
    const post = (path) =>
      new Promise((resolve) =>
        request(origin() + path, options, (answer) => resolve(answer.resume().statusCode)).end(),
      );
    expect([await post("/required"), await post("/optional"), await post("/none")]).toEqual([400, 204, 204]);
  });

  describe("dates and bigints in JSON", () => {
    const [at, text] = [new Date(0), "1970-01-01T01:00:00+01:00"];
    const When = z.object({ d: z.date(), i: z.int64() });
    const Tagged = z.discriminatedUnion("is", [
      z.object({ is: z.literal("text"), v: z.string() }),
      z.object({ is: z.literal("date"), v: z.date() }),
    ]);
    const Chain = z.lazy(() =>
      z.discriminatedUnion(
        "is",
        ["a", "b"].map((is) => When.extend({ is: z.literal(is), next: Chain.optional() })),
      ),
    );
    const chain = (when, depth) => ({ ...when, is: "b", ...(depth > 0 && { next: chain(when, depth - 1) }) });

    it.each([
      ["an object", When, { d: text, i: 5 }, { d: at, i: 5n }],
      ["an array of nullable dates", z.array(z.date().nullable()), [text, null], [at, null]],
      [
        "a record of tuples",
        z.record(z.string(), z.tuple([z.literal(1n)], z.date())),
        { a: [1, text] },
        { a: [1n, at] },
      ],
      ["a union", z.array(z.union([z.int(), z.bigint(), z.date()])), [1, text], [1, at]],
      [
        "a discriminated union",
        z.array(Tagged),
        ["text", "date"].map((is) => ({ is, v: text })),
        [
          { is: "text", v: text },
          { is: "date", v: at },
        ],
      ],
      [
        "an intersection that declares neither",
        z.looseObject({}).and(z.object({ n: z.int() })),
        { n: 1, d: text },
        { n: 1, d: text },
      ],
      [
        "a preprocess that expects the text",
        z.array(z.preprocess((sent) => new Date(sent.trim()), z.date())),
        [text],
        [at],
      ],
      ["a Zod 3 object", z3.object({ d: z3.date(), i: z3.bigint() }), { d: text, i: 5 }, { d: at, i: 5n }],
      ["a recursive union 60 levels deep", Chain, chain({ d: text, i: 5 }, 60), chain({ d: at, i: 5n }, 60)],
    ])("are converted only where the schema declares them, in %s", async (_, body, json, expected) => {
      const call = await serve(server, { body });
      expect((await call("/x", { json })).received?.body).toEqual(expected);
    });

    it.each([
      ["an impossible day and an unsafe integer", { d: "2030-02-31T00:00:00Z", i: 2 ** 53 }],
      ["a date without a time and digits in a string", { d: "2030-01-01", i: "5" }],
      ["a timestamp and a fraction", { d: 0, i: 1.5 }],
    ])("are rejected when they are %s", async (_, json) => {
      const call = await serve(server, { body: When });
      expect(faultsOf(await call("/x", { json }))).toEqual(["body /d", "body /i"]);
    });

    it("are converted in a query parameter too", async () => {
      const call = await serve(server, { query: z.object({ when: When }) });
      const query = new URLSearchParams({ when: JSON.stringify({ d: text, i: 5 }) });
      expect((await call(`/x?${query}`)).received.query).toEqual({ when: { d: at, i: 5n } });
    });
  });

  it("keeps non-ASCII names of files and of fields", async () => {
    const call = await serve(server, { body: z.object({ é: z.array(z.file()), ü: z.int() }) });
    const names = ["é.png", "猫.png"];
    const body = formOf(["ü", "1"], ...names.map((name) => ["é", new File(["pixels"], name)]));
    expect((await call("/x", { body })).received.body.é.map(({ name }) => name)).toEqual(names);
  });

  it.each([
    ["its schema is optional", { body: Pet.optional() }],
    ["requestBody has required: false", { requestBody: { schema: Pet, required: false } }],
  ])("lets the body be omitted, but validates one that is sent, when %s", async (_, definition) => {
    const call = await serve(server, definition);
    expect(await call("/x", { method: "POST" })).toMatchObject({ status: 204, received: { body: undefined } });
    expect((await call("/x", { json: {} })).status).toBe(400);
  });

  it("uses the prefault of a body that is omitted", async () => {
    const call = await serve(server, { body: Pet.prefault({ name: "Rex" }) });
    expect((await call("/x", { method: "POST" })).received.body).toEqual({ name: "Rex", legs: 4 });
  });

  it.each([
    ["an object whose fields are all optional", Pet.partial()],
    ["z.any()", z.any()],
  ])("requires a body whose schema is %s", async (_, body) => {
    const call = await serve(server, { body });
    expect((await call("/x", { method: "POST" })).status).toBe(400);
  });

  it("picks the schema of the most specific media type", async () => {
    const content = {
      "application/merge-patch+json": Pet,
      "text/*": z.string().min(2),
      "text/plain": z.int(),
      "image/*": { schema: z.file().max(6) },
    };
    const call = await serve(server, { body: { content } });
    const read = async (type, body) => (await call("/x", typed(type, body))).received?.body;
    expect(await read("application/merge-patch+json", '{"name":"a"}')).toEqual({ name: "a", legs: 4 });
    expect(await read("text/plain", "12")).toBe(12);
    const file = await read("image/gif", "pixels");
    expect([file instanceof File, file.type, await file.text()]).toEqual([true, "image/gif", "pixels"]);
    expect(faultsOf(await call("/x", typed("image/gif", "too large")))).toEqual(["body "]);
    expect((await call("/x", { json: {} })).status).toBe(415);
  });

  it("accepts a file as the whole body, only in the file's MIME types", async () => {
    const call = await serve(server, { body: z.file().mime("image/png") });
    expect(await (await call("/x", { body: png() })).received.body.text()).toBe("pixels");
    expect((await call("/x", typed("image/png", ""))).received.body.size).toBe(0);
    expect((await call("/x", typed("image/gif", "pixels"))).status).toBe(415);
  });

  it("decodes a URL-encoded form, whichever parser read it", async () => {
    const schema = z.object({
      n: z.int(),
      on: z.boolean(),
      tags: z.array(z.string()),
      home: Home,
      ids: z.array(z.int()),
      homes: z.array(Home),
      json: Home,
    });
    const encoding = { ids: { style: "pipeDelimited" }, json: { contentType: "application/json" } };
    const call = await serve(server, { body: { content: { [URLENCODED]: { schema, encoding } } } });
    const home = { city: "a b", zip: 1 };
    const text = `n=1&on=false&tags=a,b&home[city]=a+b&home[zip]=1&ids=1|2&homes[0][city]=a%20b&homes[0][zip]=1&json=${JSON.stringify(home)}`;
    const { received } = await call("/x", typed(URLENCODED, text));
    expect(received.body).toEqual({ n: 1, on: false, tags: ["a,b"], home, ids: [1, 2], homes: [home], json: home });
    expect(faultsOf(await call("/x", typed(URLENCODED, `${text}&n=2`)))).toEqual(["body /n"]);
  });

  it("treats an empty form as an object with no fields", async () => {
    const call = await serve(server, { body: { content: { [URLENCODED]: z.object({ n: z.int().default(1) }) } } });
    expect((await call("/x", typed(URLENCODED, ""))).received.body).toEqual({ n: 1 });
  });

  describe("a multipart form", () => {
    const body = z.object({
      photo: z.file().mime("image/png"),
      more: z.array(z.file()),
      note: z.file().mime("text/plain").optional(),
      n: z.int(),
      home: Home,
    });
    const home = { city: "x", zip: 1 };
    const common = [
      ["photo", png()],
      ["more", png("2")],
      ["n", "3"],
    ];
    const note = new File(["hi"], "a.txt", { type: "text/plain;charset=utf-8" });

    it.each([
      ["a JSON field", [["home", JSON.stringify(home)]]],
      ["a JSON file", [["home", new Blob([JSON.stringify(home)], { type: "application/json" })]]],
      [
        "fields with brackets",
        [
          ["home[city]", "x"],
          ["home[zip]", "1"],
          ["note", note],
        ],
      ],
    ])("gives the handler its files, its decoded fields and an object that is sent as %s", async (_, entries) => {
      const call = await serve(server, { body });
      const { photo, more, ...rest } = (await call("/x", { body: formOf(...common, ...entries) })).received.body;
      expect([photo instanceof File, photo.name, photo.type, await photo.text()]).toEqual([
        true,
        "cat.png",
        "image/png",
        "pixels",
      ]);
      expect(await Promise.all(more.map((file) => file.text()))).toEqual(["2"]);
      expect(rest).toMatchObject({ n: 3, home });
    });

    it("is rejected with an error for each invalid part", async () => {
      const call = await serve(server, { body });
      const wrong = formOf(["photo", note], ["more", "text"], ["n", png("3")], ["home", "{"]);
      expect(faultsOf(await call("/x", { body: wrong }))).toEqual([
        "body /photo",
        "body /more/0",
        "body /n",
        "body /home",
      ]);
    });
  });

  it("reads the parts that browsers and generated clients send", async () => {
    const call = await serve(server, { body: z.object({ photo: z.file().optional(), home: Home }) });
    const text = [
      '--b\r\nContent-Disposition: form-data; name="photo"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n',
      '--b\r\nContent-Disposition: form-data; name="home"\r\nContent-Type: application/json\r\n\r\n{"city":"1","zip":1}',
      "--b--\r\n",
    ].join("\r\n");
    expect((await call("/x", typed("multipart/form-data; boundary=b", text))).received?.body).toEqual({
      home: { city: "1", zip: 1 },
    });
  });

  it("treats an empty string as no upload in a file field, and as a string in other fields", async () => {
    const uploads = {
      one: z.file().optional(),
      many: z.array(z.file()).optional(),
      own: z.instanceof(File).optional(),
    };
    const texts = { note: z.string(), either: z.union([z.file(), z.string()]), custom: z.custom() };
    const call = await serve(
      server,
      { body: z.object({ ...uploads, ...texts }) },
      { path: "/needed", body: z.object({ one: z.file() }) },
    );
    const body = formOf(...Object.keys({ ...uploads, ...texts }).map((name) => [name, ""]));
    expect((await call("/x", { body })).received?.body).toEqual({ note: "", either: "", custom: "" });
    expect(faultsOf(await call("/needed", { body }))).toEqual(["body /one"]);
  });

  it.each([
    [
      "an example of the format",
      z.object({ at: z.date() }),
      "Invalid input: expected a date-time such as 2030-01-31T12:00:00Z",
    ],
    [
      "an example of the format in Zod 3",
      z3.object({ at: z3.date() }),
      "Expected a date-time such as 2030-01-31T12:00:00Z",
    ],
    ["the schema's own message, if it has one", z.object({ at: z.date("When?") }), "When?"],
  ])("responds to an invalid date with %s", async (_, body, message) => {
    const call = await serve(server, { body });
    expect((await call("/x", { json: { at: "tomorrow" } })).body.errors).toEqual([
      { in: "body", pointer: "/at", message },
    ]);
  });

  it.each([
    ["a schema component", { schema: "Pet" }],
    ["a request body component", "NewPet"],
  ])("does not validate a body that refers to %s by name", async (_, body) => {
    const call = await serve(server, { body });
    expect((await call("/x", { json: { any: 1 } })).received.body).toEqual({ any: 1 });
  });

  it("still checks the presence and media type of a body whose schema is a name", async () => {
    const call = await serve(server, { body: { schema: "Pet" } });
    expect([(await call("/x", { body: "text" })).status, (await call("/x", { method: "POST" })).status]).toEqual([
      415, 400,
    ]);
  });
});
