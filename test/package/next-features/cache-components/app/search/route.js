import { search } from "../../lib/routes.js";

export const GET = search;
