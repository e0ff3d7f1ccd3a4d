// Sends a fixed number of requests to a server in a process of its own, over a few connections that stay open.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";

const CONNECTIONS = 16;

/** `fetch` would cost more than the server does. Every answer has the length of the first, so bytes count answers. */
function sendAll(port, text, count) {
  const socket = connect(port, "127.0.0.1").setNoDelay().setTimeout(30_000);
  let [left, length, received] = [count, 0, 0];
  return new Promise((resolve, reject) => {
    socket.on("error", reject).on("timeout", () => socket.destroy(new Error("The server stopped answering.")));
    socket.on("data", (chunk) => {
      if (received === 0 && chunk.toString("latin1", 9, 12) !== "200") socket.destroy(new Error(String(chunk)));
      length ||= chunk.indexOf("\r\n\r\n") + 4 + Number(/content-length: (\d+)/i.exec(chunk)?.[1]);
      received += chunk.length;
      if (received < length) return;
      received = 0;
      if (--left > 0) socket.write(text);
      else socket.end(resolve);
    });
    socket.write(text);
  });
}

export async function start(...app) {
  const child = fork(new URL("server.mjs", import.meta.url), app, { execArgv: ["--expose-gc", ...process.execArgv] });
  const [port] = await once(child, "message");
  const ask = async (question) => {
    child.send(question);
    return (await once(child, "message"))[0];
  };

  /** The server's own processor time is what limits it, and is not moved by the client beside it. */
  async function perSecond({ method, url, body, answer }, count) {
    const json = JSON.stringify(body);
    const headers = json ? { "content-type": "application/json", "content-length": json.length } : {};
    assert.deepEqual(
      await (await fetch(`http://127.0.0.1:${port}${url}`, { method, headers, body: json })).json(),
      answer,
    );
    const lines = Object.entries({ host: "127.0.0.1", ...headers }).map(([name, value]) => `${name}: ${value}\r\n`);
    const text = Buffer.from(`${method} ${url} HTTP/1.1\r\n${lines.join("")}\r\n${json ?? ""}`);
    const before = await ask("time");
    await Promise.all(Array.from({ length: CONNECTIONS }, () => sendAll(port, text, count / CONNECTIONS)));
    return count / (((await ask("time")) - before) / 1e6);
  }

  return { perSecond, heapMb: async () => (await ask("heap")) / 2 ** 20, stop: () => child.disconnect() };
}
