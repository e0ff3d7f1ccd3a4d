// Operations written as YAML beside their handlers.
import { z } from "zod";
import { APISpec, DocstringPlugin, ZodPlugin } from "zod-apispec";

const schemas = {
  GistSchema: z.object({ id: z.int(), content: z.string() }),
  GistIdSchema: z.object({ id: z.coerce.number().int() }),
};

function getGist() {}
getGist.doc = `
  Sends one gist.
  ---
  get:
    summary: Get a gist
    parameters:
      - { in: path, schema: GistIdSchema }
    responses:
      200: { schema: GistSchema }
`;

export const spec = new APISpec({
  title: "Gists",
  version: "1.0.0",
  openapiVersion: "3.1.0",
  plugins: [new DocstringPlugin(), new ZodPlugin({ schemas })],
});

spec.path("/gists/{id}", { func: getGist });

console.log(spec.toYaml());
