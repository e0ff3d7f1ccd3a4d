/** Returns a media type in lower case, without its parameters: `Text/HTML; charset=utf-8` gives `text/html`. */
export function essenceOf(type: string): string {
  const end = type.indexOf(";");
  return (end < 0 ? type : type.slice(0, end)).trim().toLowerCase();
}

/** Tests whether a result of `essenceOf` is JSON, as `application/json` and `application/problem+json` are. */
export const isJson = (essence: string): boolean => essence.endsWith("/json") || essence.endsWith("+json");
