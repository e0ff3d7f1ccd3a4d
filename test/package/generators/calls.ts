// Calls the real server through each generated client.
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import { app } from "./app.js";
import type { paths } from "./clients/api.js";
import { client } from "./clients/hey-api/client.gen.js";
import * as hey from "./clients/hey-api/index.js";
import * as orval from "./clients/orval.js";

const baseUrl = await app.listen({ host: "127.0.0.1", port: 0 });
const headers = { authorization: "Bearer test-token" };
const dog = { petType: "dog", name: "Rex", packSize: 3 } as const;
const order = { reference: "A-1", payment: { method: "card", last4: "4242" }, note: null } as const;
const pending = { ...order, quantity: 1, status: "P" };
const shipped = { ...order, quantity: 1, status: "S", placedAt: 1_700_000_000_000 };

// Hey API finds the bearer scheme in the document, and sends the token by itself.
client.setConfig({ baseUrl });
assert.equal((await hey.postPets({ body: dog })).response?.status, 401);
client.setConfig({ auth: "test-token" });
assert.deepEqual((await hey.postPets({ body: dog })).data, dog);
assert.deepEqual((await hey.getPetsById({ path: { id: 9 } })).error, { title: "No such pet" });
assert.deepEqual((await hey.postOrders({ body: order })).data, pending);
await hey.postOrders({ body: { ...order, status: hey.Status.SHIPPED, placedAt: shipped.placedAt } });

const events: unknown[] = [];
for await (const data of (await hey.getOrdersEvents({ sseMaxRetryAttempts: 1 })).stream) events.push(data);
assert.deepEqual(events, [pending, shipped]);

const api = createClient<paths>({ baseUrl, headers });
const { data: pet } = await api.GET("/pets/{id}", { params: { path: { id: 0 } } });
assert.equal(pet?.petType === "dog" && pet.packSize, 3);
const { data: page } = await api.GET("/orders", { params: { query: { status: ["P", "S"], limit: 1 } } });
assert.deepEqual(page, { items: [pending], next: null });
const { error } = await api.POST("/pets", { body: { ...dog, name: "" } });
assert.equal(error && "errors" in error && error.errors[0].pointer, "/name");

// orval's functions fetch relative URLs, as in a browser.
const { fetch } = globalThis;
globalThis.fetch = (url, init) => fetch(`${baseUrl}${url}`, init);
const cat = { petType: "cat", name: "Tom", lives: 9 } as const;
assert.deepEqual((await orval.postPets(cat, { headers })).data, cat);
const found = await orval.getOrders({ status: [orval.Status.Shipped] }, { headers });
assert.deepEqual(found.status === 200 && found.data.items, [shipped]);

await app.close();
