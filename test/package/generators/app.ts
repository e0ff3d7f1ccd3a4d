// One API with what generators find hard: subtypes, a split schema, unions, enums, a tuple, a generic page and a stream.
import Fastify from "fastify";
import { z } from "zod";
import { APISpec, ZodPlugin } from "zod-apispec";
import { authScheme, FastifyPlugin, route, sse } from "zod-apispec/fastify";

const Pet = z.object({ petType: z.string(), name: z.string().min(1) });
const Dog = Pet.extend({ petType: z.literal("dog"), packSize: z.int() });
const Cat = Pet.extend({ petType: z.literal("cat"), lives: z.int().min(0).max(9) });
const AnyPet = z.discriminatedUnion("petType", [Dog, Cat]).meta({ id: "AnyPet" });

const Status = z.enum({ Pending: "P", Shipped: "S" }).meta({ id: "Status" });
const Payment = z
  .discriminatedUnion("method", [
    z.object({ method: z.literal("card"), last4: z.string().length(4) }),
    z.object({ method: z.literal("transfer"), iban: z.string() }),
  ])
  .meta({ id: "Payment" });

// Its defaults split it into `Order` and `OrderInput`.
const Order = z
  .object({
    reference: z.union([z.string(), z.int()]),
    quantity: z.int().default(1),
    status: Status.default("P"),
    payment: Payment,
    note: z.string().nullable(),
    position: z.tuple([z.number(), z.number()]).optional(),
    placedAt: z.int().optional(),
  })
  .meta({ id: "Order" });

const Page = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), next: z.string().nullable() }).meta({ id: `${item.meta()?.id}Page` });

const Problem = z.object({ title: z.string() }).meta({ id: "Problem" });
const OrderEvent = z.object({ event: z.literal("order"), data: Order });

export const app = Fastify();
export const spec = new APISpec({
  title: "Pet shop",
  version: "1.0.0",
  openapiVersion: "3.1.0",
  servers: [{ url: "/" }],
  plugins: [
    new FastifyPlugin(app, { operationId: true, tags: ({ path }) => [path.split("/")[1]] }),
    new ZodPlugin({ codegen: true }),
  ],
});
spec.components
  .schema("Pet", { discriminator: "petType" }, { schema: Pet })
  .schema("Dog", {}, { schema: Dog, extends: "Pet" })
  .schema("Cat", {}, { schema: Cat, extends: "Pet" });

const pets: z.infer<typeof AnyPet>[] = [];
const orders: z.infer<typeof Order>[] = [];

const bearer = authScheme("bearer", { type: "http", scheme: "bearer" }, (token) => token === "test-token");
const signedIn = route.group({ auth: bearer });

app.post("/pets", signedIn({ summary: "Add a pet", body: AnyPet, responses: { 201: AnyPet } }), ({ body }, reply) => {
  pets.push(body);
  reply.code(201).send(body);
});

const getPet = { summary: "Get a pet", params: z.object({ id: z.int() }), responses: { 200: AnyPet, 404: Problem } };
app.get("/pets/:id", signedIn(getPet), ({ params }, reply) => {
  const pet = pets[params.id];
  if (pet) reply.code(200).send(pet);
  else reply.code(404).send({ title: "No such pet" });
});

const placeOrder = { summary: "Place an order", body: Order, responses: { 201: Order } };
app.post("/orders", signedIn(placeOrder), ({ body }, reply) => {
  orders.push(body);
  reply.code(201).send(body);
});

const query = z.object({ status: z.array(Status).optional(), limit: z.int().default(20) });
app.get("/orders", signedIn({ summary: "List orders", query, responses: { 200: Page(Order) } }), ({ query }, reply) => {
  const items = orders.filter(({ status }) => query.status?.includes(status) ?? true);
  reply.code(200).send({ items: items.slice(0, query.limit), next: null });
});

app.get("/orders/events", signedIn({ summary: "Follow orders", responses: { 200: sse(OrderEvent) } }), (_, reply) => {
  reply.code(200).send(async function* () {
    for (const data of orders) yield { event: "order" as const, data };
  });
});
