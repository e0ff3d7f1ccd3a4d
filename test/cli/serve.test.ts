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

it("serves its own assets and the document, on loopback, and nothing else", async () => {
  const project = makeProject({ "a.yaml": "openapi: 3.1.0\ninfo: { title: T, version: 1 }\npaths: {}" });
  const { hostname, port } = new URL(await project.serve("a.yaml"));
  const statusOf = async (path, headers) =>
    (await once(get({ hostname, port, path, headers }), "response"))[0].resume().statusCode;
  expect(hostname).toBe("127.0.0.1");
  for (const path of ["/", "/openapi.json", "/swagger-ui-bundle.js"]) expect(await statusOf(path)).toBe(200);
  for (const path of ["/a.yaml", "/../package.json", "/index.html", "//", "/%"]) expect(await statusOf(path)).toBe(404);
  expect(await statusOf("/openapi.json", { host: "other.example" })).toBe(403);
  expect(project.run("serve", "a.yaml", "--port", port)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
});
