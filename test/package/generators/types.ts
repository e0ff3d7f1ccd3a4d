// The types that a person would want from each client. This file is only compiled.
import type { components, operations } from "./clients/api.js";
import type * as hey from "./clients/hey-api/index.js";
import type * as orval from "./clients/orval.js";

type Schemas = components["schemas"];

/** Flattens intersections and drops `readonly`, so that only what a type means is compared. */
type Plain<T> = T extends object ? { -readonly [K in keyof T]: Plain<T[K]> } : T;

/** It is false for `any` and `never`, which are how a generator usually fails. */
type Same<A, B> = (<T>() => T extends Plain<A> ? 1 : 2) extends <T>() => T extends Plain<B> ? 1 : 2 ? true : false;

type Expect<_ extends true> = never;

type Dog = { petType: "dog"; name: string; packSize: number };
type Cat = { petType: "cat"; name: string; lives: number };
type Status = "P" | "S";
type Card = { method: "card"; last4: string };
type Payment = Card | { method: "transfer"; iban: string };
type OrderFields = {
  reference: string | number;
  payment: Payment;
  note: string | null;
  position?: [number, number];
  placedAt?: number;
};
type Order = OrderFields & { quantity: number; status: Status };
type OrderInput = OrderFields & { quantity?: number; status?: Status };
type OrderPage = { items: Order[]; next: string | null };
type OrderQuery = { status?: Status[]; limit?: number };

/** OpenAPI 3.1 can only show a stream as an array, and an event's JSON as a string. */
type Events = { event: "order"; data: string }[];

type Json<Holder> = Holder extends { content: { "application/json": infer Body } } ? Body : never;

export type OpenapiTypescript = [
  Expect<Same<Schemas["Dog"], Dog>>,
  Expect<Same<Schemas["AnyPet"], Dog | Cat>>,
  Expect<Same<Schemas["Status"], Status>>,
  Expect<Same<Schemas["PaymentCard"], Card>>,
  Expect<Same<Schemas["Payment"], Payment>>,
  Expect<Same<Schemas["Order"], Order>>,
  Expect<Same<Schemas["OrderInput"], OrderInput>>,
  Expect<Same<Schemas["OrderPage"], OrderPage>>,
  Expect<Same<Json<operations["postOrders"]["requestBody"]>, OrderInput>>,
  Expect<Same<Json<operations["getPetsById"]["responses"][200]>, Dog | Cat>>,
  Expect<Same<operations["getOrders"]["parameters"]["query"], OrderQuery | undefined>>,
  Expect<Same<operations["getOrdersEvents"]["responses"][200]["content"]["text/event-stream"], Events>>,
];

export type HeyApi = [
  Expect<Same<hey.Dog, Dog>>,
  Expect<Same<hey.AnyPet, Dog | Cat>>,
  Expect<Same<hey.Status, Status>>,
  Expect<Same<typeof hey.Status, { PENDING: "P"; SHIPPED: "S" }>>,
  Expect<Same<hey.PaymentCard, Card>>,
  Expect<Same<hey.Payment, Payment>>,
  Expect<Same<hey.Order, Order>>,
  Expect<Same<hey.OrderInput, OrderInput>>,
  Expect<Same<hey.OrderPage, OrderPage>>,
  Expect<Same<hey.PostOrdersData["body"], OrderInput>>,
  Expect<Same<hey.GetPetsByIdResponse, Dog | Cat>>,
  Expect<Same<hey.GetOrdersData["query"], OrderQuery | undefined>>,
  Expect<Same<hey.GetOrdersEventsResponse, Events>>,
];

export type Orval = [
  Expect<Same<orval.Dog, Dog>>,
  Expect<Same<orval.AnyPet, Dog | Cat>>,
  Expect<Same<orval.Status, Status>>,
  Expect<Same<typeof orval.Status, { Pending: "P"; Shipped: "S" }>>,
  Expect<Same<orval.PaymentCard, Card>>,
  Expect<Same<orval.Payment, Payment>>,
  Expect<Same<orval.Order, Order>>,
  Expect<Same<orval.OrderInput, OrderInput>>,
  Expect<Same<orval.OrderPage, OrderPage>>,
  Expect<Same<Parameters<typeof orval.postOrders>[0], OrderInput>>,
  Expect<Same<orval.getPetsByIdResponse200["data"], Dog | Cat>>,
  Expect<Same<orval.GetOrdersParams, OrderQuery>>,
  Expect<Same<orval.getOrdersEventsResponse200["data"], Events>>,
];

// The comparison can fail.
// @ts-expect-error
export type OfAny = Expect<Same<ReturnType<typeof JSON.parse>, Dog>>;
// @ts-expect-error
export type OfNever = Expect<Same<never, Dog>>;
// @ts-expect-error
export type OfTheOtherSide = Expect<Same<OrderInput, Order>>;
