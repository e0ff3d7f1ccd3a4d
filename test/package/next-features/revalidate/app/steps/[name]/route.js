import { redirect } from "next/navigation";
import { z } from "zod";
import { route } from "../../../lib/routes.js";

const named = route.group({ params: z.object({ name: z.string() }) }).use(({ params: { name } }) => {
  if (name === "old") redirect("/steps/new");
  if (name === "broken") throw new Error("broken");
  return { shout: name.toUpperCase() };
});

export const GET = named({ responses: { 200: z.string() } }, ({ locals }) => ({ status: 200, body: locals.shout }));
