// Serves one of the apps on 127.0.0.1, tells its parent what it has used when asked, and ends with that parent.
import { APPS } from "./apps.mjs";

const [framework, checks, index] = process.argv.slice(2);
const server = await (APPS[framework][checks][index] ?? APPS[framework][checks])();
server.listen(0, "127.0.0.1", () => process.send(server.address().port));

process.on("message", (question) => {
  if (question === "heap") globalThis.gc();
  const { user, system } = process.cpuUsage();
  process.send(question === "heap" ? process.memoryUsage().heapUsed : user + system);
});
process.on("disconnect", () => process.exit());
