import { z } from "zod";
import { jsonLines } from "zod-apispec/next";
import { route } from "../../../lib/routes.js";

export const dynamic = "force-static";
export const GET = route({ responses: { 200: jsonLines(z.int()) } }, () => ({ status: 200, body: [1, 2] }));
