import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { type AddressInfo, isIP } from "node:net";
import { resolve } from "node:path";
import { pageFile, renderOAuthRedirect, renderPage, SCRIPT } from "../docs-page/page.js";
import { contentPolicy, serversOf } from "../docs-page/policy.js";
import { findSwaggerUI, releaseProblems } from "../docs-page/swagger-ui.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { EXIT, type Options } from "./command.js";
import { environmentWith } from "./env-files.js";
import { requireFile } from "./files.js";
import { type Snapshot, watch } from "./watch.js";

const EVENTS = pageFile("text/event-stream", "");

export async function serve(input: string, options: Options): Promise<number> {
  const { host = "127.0.0.1", port = "8080", "try-it-out": tryItOut = false } = options;
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new APISpecError(`--port: "${port}" is not a number from 0 to 65535.`);
  if (!host) throw new APISpecError("--host: give an address, such as 127.0.0.1.");
  requireFile(input);
  // Read the env files once now, so that an unreadable file is reported before the server starts.
  environmentWith(options["env-file"] ?? []);

  const swaggerUI = await findSwaggerUI(resolve(input));
  if (!swaggerUI)
    throw new APISpecError("serve needs Swagger UI. Install it with:\n  npm install --save-dev swagger-ui-dist");

  // Only the entries of this map are served. A request's path is never used to read from the file system.
  const files = new Map([...swaggerUI.files, ["page.js", pageFile("text/javascript", SCRIPT)]]);
  if (tryItOut) files.set("oauth2-redirect.html", renderOAuthRedirect(""));
  const pages = new Set<ServerResponse>();
  let revision = "";
  const publish = ({ document, problems }: Snapshot): void => {
    revision = randomUUID();
    const policy = contentPolicy(tryItOut ? serversOf(document) : []);
    files.set("", renderPage({ document, problems, policy, tryItOut, assets: "", revision }));
    if (document !== undefined) files.set("openapi.json", pageFile("application/json", JSON.stringify(document)));
    for (const page of pages) page.write(`data: ${revision}\n\n`);
  };
  publish({ document: undefined, problems: [`Loading ${input}…`] });

  const server = createServer((request, response) => {
    const name = request.url?.split("?")[0]?.replace(/^\//, "") ?? "";
    const file = name === "events" ? EVENTS : files.get(name);
    const status = rejectionStatus(request, host) ?? (file ? 200 : 404);
    const sent = status === 200 && file ? file : pageFile("text/plain", `${status}\n`);
    response.writeHead(status, { ...sent.headers, "Cache-Control": "no-store" });
    if (sent !== EVENTS) return void response.end(sent.body);
    pages.add(response.on("close", () => pages.delete(response)));
    response.write(`data: ${revision}\n\n`);
  });
  const url = await listen(server, Number(port), host);
  await watch(input, options, (snapshot) => {
    const problems = [...releaseProblems(swaggerUI, snapshot.document), ...snapshot.problems];
    for (const problem of problems) console.error(problem);
    publish({ ...snapshot, problems });
  });
  console.log(`Serving ${input} at ${url} (Ctrl+C stops it)`);
  return EXIT.ok;
}

/** Returns the error status for a request that must be rejected, or `undefined` if the request is allowed. */
function rejectionStatus({ method, headers }: IncomingMessage, host: string): number | undefined {
  if (method !== "GET" && method !== "HEAD") return 405;
  // Prevent DNS rebinding: a website could point its own domain at 127.0.0.1 and then read the document. So a server on
  // a loopback address accepts only local names in the Host header.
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
