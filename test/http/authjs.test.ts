// The real Auth.js behind `authScheme.fromRequest`. It renames its cookie under https, and splits a long one.
import { Auth } from "@auth/core";
import Credentials from "@auth/core/providers/credentials";
import { expect, it } from "vitest";
import { authScheme, route } from "zod-apispec/next";

const config = {
  basePath: "/auth",
  secret: "a secret that only this test knows",
  trustHost: true,
  providers: [Credentials({ authorize: ({ name }) => ({ id: "1", name }) })],
  logger: { error() {} },
};

const cookiesOf = ({ headers }) => headers.getSetCookie().map((line) => line.split(";")[0]);

/** Signs in as a browser does, and gives the session's cookies. */
async function signIn(origin, name) {
  const csrf = await Auth(new Request(`${origin}/auth/csrf`), config);
  const body = new URLSearchParams({ ...(await csrf.json()), name });
  const init = { method: "POST", headers: { cookie: cookiesOf(csrf).join("; ") }, body };
  const response = await Auth(new Request(`${origin}/auth/callback/credentials`, init), config);
  return cookiesOf(response).filter((cookie) => cookie.includes("session-token"));
}

const scheme = { type: "apiKey", in: "cookie", name: "authjs.session-token" };
const session = authScheme.fromRequest("session", scheme, async ({ request: { url, headers } }) => {
  const response = await Auth(new Request(new URL("/auth/session", url), { headers }), config);
  return (await response.json())?.user;
});
const GET = route({ auth: session }, ({ principal }) => ({ status: 200, body: principal }));
const ask = (origin, cookies) => GET(new Request(`${origin}/me`, { headers: { cookie: cookies.join("; ") } }));

it.each([
  ["authjs.session-token", "http://127.0.0.1", "Ann"],
  ["__Secure-authjs.session-token", "https://127.0.0.1", "Ann"],
  ["__Secure-authjs.session-token.0", "https://127.0.0.1", "A".repeat(5000)],
])("accepts a user whose cookie is %s, and rejects a forged cookie", async (cookieName, origin, name) => {
  const cookies = await signIn(origin, name);
  expect(cookies[0].split("=")[0]).toBe(cookieName);
  expect(await (await ask(origin, cookies)).json()).toEqual({ name });
  expect((await ask(origin, [`${cookieName}=forged`])).status).toBe(401);
});
