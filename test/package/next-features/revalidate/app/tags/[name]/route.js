import { getTag, tagNames } from "../../../lib/routes.js";

export const revalidate = 3600;
export const generateStaticParams = tagNames;
export const GET = getTag;
