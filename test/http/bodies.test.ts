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
  it("parses JSON, and never lets a request by for its lack of a body or a type", async () => {
    const call = await serve(server, { body: Pet });
    expect((await call("/x", { json: { name: "Rex", more: 1 } })).received.body).toEqual({ name: "Rex", legs: 4 });
    expect((await call("/x", typed("Application/JSON; charset=utf-8", '{"name":"é"}'))).received.body.name).toBe("é");
    expect(faultsOf(await call("/x", { json: { name: "Rex", legs: "4" } }))).toEqual(["body /legs"]);
    expect(faultsOf(await call("/x", { method: "POST" }))).toEqual(["body "]);
    expect(faultsOf(await call("/x", typed("application/json", "")))).toEqual(["body "]);
    const others = [
      { body: new TextEncoder().encode('{"name":"Rex"}') },
      typed("text/plain", "{}"),
      typed("application/xml", "<a/>"),
      typed(URLENCODED, "name=Rex"),
    ];
    for (const init of others) {
      const answer = await call("/x", init);
      expect(answer).toMatchObject({ status: 415, type: "application/problem+json", received: undefined });
      expect(answer.body.errors).toEqual([
        { in: "header", pointer: "/content-type", message: "Expected application/json" },
      ]);
    }
  });

  it("reads a body that comes in chunks", async () => {
    const call = await serve(server, { body: Pet });
    const init = { ...typed("application/json", new Blob(['{"name":"Rex"}']).stream()), duplex: "half" };
    expect((await call("/x", init)).received.body.name).toBe("Rex");
  });

  it.each([{ "content-length": "0" }, { "transfer-encoding": "chunked" }])(
    "takes JSON with no bytes as no body: %j",
    async (framing) => {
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
    },
  );

  it("reads dates and bigints in JSON as the document shows them", async () => {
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
    const cases = [
      [When, { d: text, i: 5 }, { d: at, i: 5n }],
      [z.array(z.date().nullable()), [text, null], [at, null]],
      [z.record(z.string(), z.tuple([z.literal(1n)], z.date())), { a: [1, text] }, { a: [1n, at] }],
      [z.array(z.union([z.int(), z.bigint(), z.date()])), [1, text], [1, at]],
      [
        z.array(Tagged),
        ["text", "date"].map((is) => ({ is, v: text })),
        [
          { is: "text", v: text },
          { is: "date", v: at },
        ],
      ],
      [z.looseObject({}).and(z.object({ n: z.int() })), { n: 1, d: text }, { n: 1, d: text }],
      [z.array(z.preprocess((sent) => new Date(sent.trim()), z.date())), [text], [at]],
      [z3.object({ d: z3.date(), i: z3.bigint() }), { d: text, i: 5 }, { d: at, i: 5n }],
      [Chain, chain({ d: text, i: 5 }, 60), chain({ d: at, i: 5n }, 60)],
    ];
    const routes = cases.map(([body], index) => ({ path: `/${index}`, body }));
    const call = await serve(server, ...routes, { query: z.object({ when: When }) });
    for (const [index, [, json, body]] of cases.entries())
      expect([index, (await call(`/${index}`, { json })).received?.body]).toEqual([index, body]);
    for (const json of [
      { d: "2030-02-31T00:00:00Z", i: 2 ** 53 },
      { d: "2030-01-01", i: "5" },
      { d: 0, i: 1.5 },
    ])
      expect(faultsOf(await call("/0", { json }))).toEqual(["body /d", "body /i"]);
    const query = new URLSearchParams({ when: JSON.stringify({ d: text, i: 5 }) });
    expect((await call(`/x?${query}`)).received.query).toEqual({ when: { d: at, i: 5n } });
  });

  it("keeps the names of uploads and of fields", async () => {
    const call = await serve(server, { body: z.object({ é: z.array(z.file()), ü: z.int() }) });
    const names = ["é.png", "猫.png"];
    const body = formOf(["ü", "1"], ...names.map((name) => ["é", new File(["pixels"], name)]));
    expect((await call("/x", { body })).received.body.é.map(({ name }) => name)).toEqual(names);
  });

  it("lets a body be left out where the document does", async () => {
    const call = await serve(
      server,
      { path: "/optional", body: Pet.optional() },
      { path: "/default", body: Pet.prefault({ name: "Rex" }) },
      { path: "/long", requestBody: { schema: Pet, required: false } },
      { path: "/partial", body: Pet.partial() },
      { path: "/any", body: z.any() },
    );
    const post = (path) => call(path, { method: "POST" });
    for (const path of ["/optional", "/long"]) {
      expect(await post(path)).toMatchObject({ status: 204, received: { body: undefined } });
      expect((await call(path, { json: {} })).status).toBe(400);
    }
    expect((await post("/default")).received.body).toEqual({ name: "Rex", legs: 4 });
    expect([(await post("/partial")).status, (await post("/any")).status]).toEqual([400, 400]);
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

  it("takes a bare file in its own media types", async () => {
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

  it("takes an empty form as an object with no fields", async () => {
    const call = await serve(server, { body: { content: { [URLENCODED]: z.object({ n: z.int().default(1) }) } } });
    expect((await call("/x", typed(URLENCODED, ""))).received.body).toEqual({ n: 1 });
  });

  it("gives uploads as files, beside decoded fields and JSON parts", async () => {
    const body = z.object({
      photo: z.file().mime("image/png"),
      more: z.array(z.file()),
      note: z.file().mime("text/plain").optional(),
      n: z.int(),
      home: Home,
    });
    const call = await serve(server, { body });
    const home = { city: "x", zip: 1 };
    const common = [
      ["photo", png()],
      ["more", png("2")],
      ["n", "3"],
    ];
    const note = new File(["hi"], "a.txt", { type: "text/plain;charset=utf-8" });
    const homes = [
      [["home", JSON.stringify(home)]],
      [["home", new Blob([JSON.stringify(home)], { type: "application/json" })]],
      [
        ["home[city]", "x"],
        ["home[zip]", "1"],
        ["note", note],
      ],
    ];
    for (const entries of homes) {
      const { photo, more, ...rest } = (await call("/x", { body: formOf(...common, ...entries) })).received.body;
      expect([photo instanceof File, photo.name, photo.type, await photo.text()]).toEqual([
        true,
        "cat.png",
        "image/png",
        "pixels",
      ]);
      expect(await Promise.all(more.map((file) => file.text()))).toEqual(["2"]);
      expect(rest).toMatchObject({ n: 3, home });
    }
    const wrong = formOf(["photo", note], ["more", "text"], ["n", png("3")], ["home", "{"]);
    expect(faultsOf(await call("/x", { body: wrong }))).toEqual([
      "body /photo",
      "body /more/0",
      "body /n",
      "body /home",
    ]);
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

  it("takes empty text in a field for files as no upload, and elsewhere as text", async () => {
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
    [z.object({ at: z.date() }), "Invalid input: expected a date-time such as 2030-01-31T12:00:00Z"],
    [z3.object({ at: z3.date() }), "Expected a date-time such as 2030-01-31T12:00:00Z"],
    [z.object({ at: z.date("When?") }), "When?"],
  ])("tells a client how to write a date, unless the schema has a message %#", async (body, message) => {
    const call = await serve(server, { body });
    expect((await call("/x", { json: { at: "tomorrow" } })).body.errors).toEqual([
      { in: "body", pointer: "/at", message },
    ]);
  });

  it("hands on a body whose schema is a name, and still holds it to its media type", async () => {
    const call = await serve(server, { body: { schema: "Pet" } }, { path: "/named", body: "NewPet" });
    for (const path of ["/x", "/named"])
      expect((await call(path, { json: { any: 1 } })).received.body).toEqual({ any: 1 });
    expect([(await call("/x", { body: "text" })).status, (await call("/x", { method: "POST" })).status]).toEqual([
      415, 400,
    ]);
  });
});
