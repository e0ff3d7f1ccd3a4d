// What the messages of the shapes and of the rules share.

export const NO_STATUS = 'has no status. Add one, such as "200" or "default".';

/** One value or a list of them, as JSON. */
export function quoted(values: unknown, separator: string): string {
  return [values]
    .flat()
    .map((value) => JSON.stringify(value))
    .join(separator);
}

export function shown(value: unknown): string {
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return JSON.stringify(typeof value === "string" ? value.slice(0, 60) : value);
}
