// Serves the app under Bun or Deno, with the runtime's default settings.
import app from "./app.js";

const address = { hostname: "127.0.0.1", port: 0 };
const port = globalThis.Bun
  ? Bun.serve({ ...address, fetch: app.fetch }).port
  : Deno.serve({ ...address, onListen() {} }, app.fetch).addr.port;
console.log(JSON.stringify({ port }));
