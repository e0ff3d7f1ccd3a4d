// A template is a path or a server URL with variables in braces, such as `/pets/{id}`.
const VARIABLE = /\{([^{}]*)\}/g;

/** Returns the variable names in a template: `/pets/{id}/toys/{toy}` gives `["id", "toy"]`. */
export function variablesIn(template: string): string[] {
  return [...template.matchAll(VARIABLE)].map(([, name]) => name as string);
}

/**
 * Removes the variable names: `/pets/{id}` gives `/pets/{}`. OpenAPI treats two paths as the same if they differ only
 * in these names.
 */
export const shapeOf = (template: string): string => template.replace(VARIABLE, "{}");

export const withoutVariables = (template: string): string => template.replace(VARIABLE, "_");

export const hasLoneBrace = (template: string): boolean => /[{}]/.test(withoutVariables(template));

/** Converts a router's path syntax to OpenAPI's: `/pets/:id` gives `/pets/{id}`. */
export const withBraces = (path: string): string => path.replace(/(?<=[/.-]):(\w+)\??/g, "{$1}");
