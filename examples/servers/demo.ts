// npm run demo [-- express|fastify|hono]. It takes the port in PORT, or any free one.
import type { AddressInfo } from "node:net";

const [name = "express"] = process.argv.slice(2);
if (!["express", "fastify", "hono"].includes(name)) {
  console.error(`There is no example for "${name}". Choose express, fastify or hono.`);
  process.exit(2);
}

const { start } = await import(`./${name}.js`);
const { port } = (await start(Number(process.env.PORT ?? 0))).address() as AddressInfo;
console.log(`The docs page of the ${name} example is at http://127.0.0.1:${port}/docs (Ctrl+C stops it)`);
