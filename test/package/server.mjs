// Servers that the checks start in other processes.
import { execFileSync, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";

/**
 * Starts a server in another process, and waits until its output matches `ready`, whose first group is the port.
 * Gives its origin, and a function that stops it. It is also stopped when this process exits.
 */
export function startServer([command, ...args], options, ready) {
  const server = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "inherit"] });
  const stop = () => void server.kill("SIGKILL");
  process.on("exit", stop);
  return new Promise((resolve, reject) => {
    let printed = "";
    server.on("error", reject).on("exit", () => reject(new Error(`${command} ${args.join(" ")} ended:\n${printed}`)));
    server.stdout.on("data", (text) => {
      printed += text;
      const port = ready.exec(printed)?.[1];
      if (port) resolve({ origin: `http://127.0.0.1:${port}`, stop });
    });
  });
}

/** Builds the Next.js app in this folder, and starts it. */
export function buildAndStartNext(cwd) {
  const next = createRequire(join(cwd, "package.json")).resolve("next/dist/bin/next");
  const options = { cwd, env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" } };
  execFileSync(process.execPath, [next, "build"], { ...options, stdio: "inherit" });
  const start = [process.execPath, next, "start", "--hostname", "127.0.0.1", "--port", "0"];
  return startServer(start, options, /127\.0\.0\.1:(\d+).*Ready/s);
}
