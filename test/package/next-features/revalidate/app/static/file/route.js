import { download } from "../../../lib/routes.js";

export const dynamic = "force-static";
export const GET = download;
