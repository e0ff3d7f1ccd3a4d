import { notFound, redirect } from "next/navigation";
import { z } from "zod";
import { route } from "zod-apispec/next";

const Path = z.array(z.string());

export const GET = route(
  {
    params: z.object({ path: Path }),
    responses: { 200: Path, 307: { description: "The file has moved." }, 404: { description: "No such file." } },
  },
  ({ params: { path } }) => {
    if (path[0] === "old") redirect("/files/new");
    if (path[0] === "gone") notFound();
    return { status: 200, body: path };
  },
);
