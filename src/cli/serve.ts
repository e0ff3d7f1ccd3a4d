import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { type AddressInfo, isIP } from "node:net";
import { resolve } from "node:path";
import { APISpecError, messageOf } from "../support/errors.js";
import { EXIT, type Options } from "./command.js";
import { requireFile } from "./files.js";
import { CONTENT_POLICY, renderPage, SCRIPT } from "./page.js";
import { type Snapshot, watch } from "./watch.js";

type Resource = [type: string, body: string | Buffer];

export async function serve(input: string, options: Options): Promise<number> {
  const { host = "127.0.0.1", port = "8080" } = options;
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new APISpecError(`--port: "${port}" is not a number from 0 to 65535.`);
  if (!host) throw new APISpecError("--host: give an address, such as 127.0.0.1.");
  requireFile(input);

  // The only things that are served. No request's path ever reaches the file system.
  const resources = new Map<string, Resource>([
    ["/preview.js", ["text/javascript", SCRIPT]],
    ["/swagger-ui.css", ["text/css", swaggerAsset("swagger-ui.css", input)]],
    ["/swagger-ui-bundle.js", ["text/javascript", swaggerAsset("swagger-ui-bundle.js", input)]],
  ]);
  const pages = new Set<ServerResponse>();
  let revision = "";
  const publish = (snapshot: Snapshot): void => {
    revision = randomUUID();
    resources.set("/", ["text/html", renderPage(snapshot, revision)]);
    if (snapshot.document !== undefined)
      resources.set("/openapi.json", ["application/json", JSON.stringify(snapshot.document)]);
    for (const page of pages) page.write(`data: ${revision}\n\n`);
  };
  publish({ document: undefined, problems: [`Loading ${input}…`] });

  const server = createServer((request, response) => {
    const path = request.url?.split("?")[0] ?? "";
    const status = refusal(request, host) ?? (path === "/events" || resources.has(path) ? 200 : 404);
    const [type, body] = (status === 200 && resources.get(path)) || ["text/plain", `${status}\n`];
    const isStream = status === 200 && path === "/events";
    response.writeHead(status, {
      "Content-Type": `${isStream ? "text/event-stream" : type}; charset=utf-8`,
      "Content-Security-Policy": CONTENT_POLICY,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-store",
    });
    if (!isStream) return void response.end(body);
    pages.add(response.on("close", () => pages.delete(response)));
    response.write(`data: ${revision}\n\n`);
  });
  const url = await listen(server, Number(port), host);
  await watch(input, options.export, (snapshot) => {
    for (const problem of snapshot.problems) console.error(problem);
    publish(snapshot);
  });
  console.log(`Serving ${input} at ${url} (Ctrl+C stops it)`);
  return EXIT.fine;
}

function refusal({ method, headers }: IncomingMessage, host: string): number | undefined {
  if (method !== "GET" && method !== "HEAD") return 405;
  // A web page can point a name of its own at this machine's loopback address, and then read what it serves.
  const name = (headers.host ?? "").replace(/:\d+$/, "").replace(/^\[|\]$/g, "");
  const isLocal = (each: string): boolean => /^(?:127\.[\d.]+|::1|(?:.+\.)?localhost)$/i.test(each);
  return isLocal(host) && !isLocal(name) ? 403 : undefined;
}

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    const reason = isTaken
      ? "the port is in use. Choose another with --port"
      : `${messageOf(error)}. Check --host and --port`;
    throw new APISpecError(`Cannot listen on ${host}:${port}: ${reason}.`);
  }
  return `http://${isIP(host) === 6 ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`;
}

/** Looks beside the input, in the working folder, and beside this package. */
function swaggerAsset(name: string, input: string): Buffer {
  for (const base of [resolve(input), resolve("package.json"), import.meta.url]) {
    try {
      return readFileSync(createRequire(base).resolve(`swagger-ui-dist/${name}`));
    } catch {
      // The next place may have it.
    }
  }
  throw new APISpecError("serve needs Swagger UI. Install it with:\n  npm install --save-dev swagger-ui-dist");
}
