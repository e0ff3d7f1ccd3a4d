import { route } from "../../../lib/routes.js";

export const dynamic = "force-static";
export const GET = route({}, () => ({ status: 200 }));
