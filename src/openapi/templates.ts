// A template is a path, or a server's URL, with its variables in braces.
const VARIABLE = /\{([^{}]*)\}/g;

/** `/pets/{id}/toys/{toy}` gives `["id", "toy"]`. */
export function variablesIn(template: string): string[] {
  return [...template.matchAll(VARIABLE)].map(([, name]) => name as string);
}

/** `/pets/{id}` gives `/pets/{}`. To OpenAPI, two paths with one shape are the same path. */
export const shapeOf = (template: string): string => template.replace(VARIABLE, "{}");

export const withoutVariables = (template: string): string => template.replace(VARIABLE, "_");

export const hasLoneBrace = (template: string): boolean => /[{}]/.test(withoutVariables(template));

/** `/pets/{id}` for a router's `/pets/:id`. */
export const withBraces = (path: string): string => path.replace(/(?<=[/.-]):(\w+)\??/g, "{$1}");
