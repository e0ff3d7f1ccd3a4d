import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser"].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
export const eventually = (read) => expect.poll(() => read().catch(() => ""), { timeout: 30_000 });

let browser: Browser;
beforeAll(async () => {
  if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to a browser's path.");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());

/** Opens the page, and records each request that leaves for another origin in place of sending it. */
export async function open(url, ...allowed) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 1000 } });
  const foreign = [];
  await page.route(
    (target) => ![url, ...allowed].some((each) => new URL(each).origin === target.origin),
    (route) => foreign.push(route.request().url()) && route.abort(),
  );
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  return { page, foreign };
}

/** Gives the page a bearer token with "Authorize". */
export async function authorize(page, token) {
  await page.locator(".auth-wrapper .authorize").click();
  await page.locator(".auth-container input").fill(token);
  await page.locator(".modal-btn.authorize").click();
  await page.locator(".modal-btn.btn-done").click();
}

/** Fills in an operation's form with "Try it out", and gives the status and body that the page shows. */
export async function tryOut(page, operationId, fill = async (_operation) => {}) {
  const operation = page.locator(`.opblock[id$="-${operationId}"]`);
  await operation.locator(".opblock-summary-control").click();
  await operation.locator(".try-out__btn").click();
  await fill(operation);
  await operation.locator(".execute").click();
  const answer = operation.locator(".live-responses-table tbody");
  const status = Number(await answer.locator(".response-col_status").innerText().then(Number.parseInt));
  return { status, body: JSON.parse(await answer.locator(".highlight-code pre").innerText()) };
}
