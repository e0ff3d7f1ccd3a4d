import { once } from "node:events";
import { get } from "node:http";
import { expect, it } from "vitest";
import { IMPORT, makeProject, specOf } from "../support/project.js";

const textAt = (url) => expect.poll(() => fetch(url).then((response) => response.text()), { timeout: 30_000 });

it.each(["ts", "mjs"])("follows edits to what a .%s module imports, and outlives broken ones", async (extension) => {
  const title = `title.${extension}`;
  const project = makeProject({
    [`a.${extension}`]: `${IMPORT}import { title } from "./${title}"; export default ${specOf("z.int()", "title")};`,
    [title]: 'export const title = "<script>first</script>";',
  });
  const url = await project.serve(`a.${extension}`);
  await textAt(url).toContain("<title>&#60;script&#62;first");
  project.write(title, '\nthrow new Error("<img src=x>");');
  await textAt(url).toContain(`${title}:2: &#60;img src=x&#62;`);
  project.write(title, `export { title } from "./later.${extension}";`);
  await textAt(url).toContain("Cannot find module");
  project.write(`later.${extension}`, "export const title = ;");
  await textAt(url).toContain(`later.${extension}:1`);
  project.write(`later.${extension}`, 'export const title = "second";');
  await textAt(`${url}openapi.json`).toContain('"title":"second"');
  await textAt(url).not.toContain('id="problems"');
  project.write("data/title.json", "{");
  project.write(title, 'import data from "./data/title.json"; export const { title } = data;');
  await textAt(url).toContain('id="problems"');
  project.write("data/title.json", '{ "title": "third" }');
  await textAt(url).toContain("<title>third");
});

async function serveDocument() {
  const project = makeProject({ "a.yaml": "openapi: 3.1.0\ninfo: { title: T, version: 1 }\npaths: {}" });
  const { hostname, port } = new URL(await project.serve("a.yaml"));
  const statusOf = async (path, headers) =>
    (await once(get({ hostname, port, path, headers }), "response"))[0].resume().statusCode;
  return { project, hostname, port, statusOf };
}

it.each([
  [200, "the page", "/"],
  [200, "the document", "/openapi.json"],
  [200, "Swagger UI's script", "/swagger-ui-bundle.js"],
  [404, "the input file", "/a.yaml"],
  [404, "a path that leaves the root", "/../package.json"],
  [404, "Swagger UI's own index page", "/index.html"],
  [404, "a double slash", "//"],
  [404, "a malformed escape", "/%"],
])("responds with %i to a request for %s", async (status, _, path) => {
  const { statusOf } = await serveDocument();
  expect(await statusOf(path)).toBe(status);
});

it("listens on loopback, and rejects a Host header that is not local", async () => {
  const { hostname, statusOf } = await serveDocument();
  expect(hostname).toBe("127.0.0.1");
  expect(await statusOf("/openapi.json", { host: "other.example" })).toBe(403);
});

it("exits 2 if the port is in use", async () => {
  const { project, port } = await serveDocument();
  expect(project.run("serve", "a.yaml", "--port", port)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
});
