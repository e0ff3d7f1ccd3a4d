import { search } from "../../lib/routes.js";

export const revalidate = 3600;
export const GET = search;
