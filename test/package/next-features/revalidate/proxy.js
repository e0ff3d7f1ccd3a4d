// Next.js keeps only the first 10 MB of a body that passes through a proxy file.
export function proxy() {}

export const config = { matcher: "/upload" };
