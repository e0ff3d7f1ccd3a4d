import { download, tagNames } from "../../../lib/routes.js";

export const generateStaticParams = tagNames;
export const GET = download;
