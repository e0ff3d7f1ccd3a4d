// Requests that are made to cost as much as they can. Each shape gives a definition, and a request of about `size` bytes.
const FORM = "application/x-www-form-urlencoded";

const repeated = (item, size, between = ",") =>
  Array(Math.floor(size / (item.length + 1)))
    .fill(item)
    .join(between);
const json = (body) => ({ body, type: "application/json" });
const list = (item) => (size) => json(`[${repeated(item, size - 2)}]`);
const wide = (z, field) => z.object(Object.fromEntries([..."abcdefghij"].map((key) => [key, field])));

function expression(z, unionOf) {
  const members = () =>
    ["add", "sub", "mul"].map((op) =>
      z.object({ op: z.literal(op), l: E.optional(), r: E.optional(), at: z.date().optional() }),
    );
  const E = z.lazy(() => unionOf(members()));
  return E;
}
const tagged = (z) => expression(z, (members) => z.discriminatedUnion("op", members));

function tree(size, op) {
  if (size < 45) return `{"op":"${op}"}`;
  const half = tree((size - 22) / 2, op);
  return `{"op":"mul","l":${half},"r":${half}}`;
}
/** Trees of one size, so that the count of nodes follows `size`. */
const forest = (op) => list(tree(20_000, op));

/** Chains of 19 levels, under 50 long names. */
const chains = (op) => (size) => {
  const name = "k".repeat(Math.floor(size / 950) - 45);
  const chain = (_, at) =>
    Array.from({ length: 19 }, (_, depth) => `${name}${at}${"[l]".repeat(depth)}[op]=${depth < 18 ? "mul" : op}`);
  return Array.from({ length: 50 }, chain).flat().join("&");
};
const names = (value) => (size) =>
  Array.from({ length: size / 1000 - 1 }, (_, at) => `${"k".repeat(990)}${at}[]=${value}`).join("&");

const asQuery = (text) => (size) => ({ query: text(size) });
const asForm = (text) => (size) => ({ body: text(size), type: FORM });
const form = (schema) => ({ body: { content: { [FORM]: schema } } });
const lists = (z) => z.record(z.string(), z.array(z.number()));
const unions = (z) => z.record(z.string(), tagged(z));
const texts = (check) => (z) => ({ body: z.array(check(z.string())) });

export const SHAPES = {
  "Query, unions in brackets": [(z) => ({ query: unions(z) }), asQuery(chains("mul")), asQuery(chains("no"))],
  "Query, names in brackets": [(z) => ({ query: lists(z) }), asQuery(names("1")), asQuery(names("x"))],
  "Form, unions in brackets": [(z) => form(unions(z)), asForm(chains("mul")), asForm(chains("no"))],
  "Form, names in brackets": [(z) => form(lists(z)), asForm(names("1")), asForm(names("x"))],
  "Form, one name": [
    (z) => form(lists(z)),
    ...["a=1", "a=x"].map((pair) => asForm((size) => repeated(pair, size, "&"))),
  ],
  "JSON, wide items": [
    (z) => ({ body: z.array(wide(z, z.number())) }),
    list(JSON.stringify(Object.fromEntries([..."abcdefghij"].map((key) => [key, 1])))),
    list("{}"),
  ],
  "JSON, checks": [texts((text) => text.min(1).regex(/a/)), list('"a"'), list('""')],
  "JSON, refinements": [texts((text) => text.refine(Boolean)), list('"a"'), list('""')],
  "JSON, async refinements": [texts((text) => text.refine(async (each) => each)), list('"a"'), list('""')],
  "JSON, tagged trees": [(z) => ({ body: z.array(tagged(z)) }), forest("mul"), forest("no")],
};
