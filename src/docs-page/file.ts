/** Something that the page's server sends. */
export interface PageFile {
  headers: Record<string, string>;
  body: string;
}

export function pageFile(type: string, body: string, headers?: Record<string, string>): PageFile {
  const common = {
    "Content-Type": `${type}; charset=utf-8`,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
  };
  return { headers: { ...common, ...headers }, body };
}
