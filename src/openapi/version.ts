import { APISpecError } from "../support/errors.js";

/** The OpenAPI version that a spec is written in. */
export interface OpenAPIVersion {
  /** The first number of the version: 2 or 3. */
  readonly major: number;
  /** The second number of the version, such as 1 for OpenAPI 3.1. */
  readonly minor: number;
  /** Returns the version as it appears in the document, such as `2.0` or `3.1.0`. */
  toString(): string;
}

/** An OpenAPI version without its patch number. It is a number, so that versions can be compared with `<`. */
export type Release = 2.0 | 3.0 | 3.1 | 3.2;

export function releaseOf(version: OpenAPIVersion): Release {
  return (version.major + version.minor / 10) as Release;
}

/** Parses the `openapiVersion` option. `"3.1"` gives `{ major: 3, minor: 1 }`, whose `toString()` is `3.1.0`. */
export function parseVersion(text: unknown): OpenAPIVersion {
  const match = typeof text === "string" && /^(?:2\.0|3\.[012](\.\d+)?)$/.exec(text);
  if (!match) {
    throw new APISpecError(
      `openapiVersion: ${JSON.stringify(text)} is not a known OpenAPI version. ` +
        'Give "2.0", "3.0.x", "3.1.x" or "3.2.x", as a string.',
    );
  }
  const full = text === "2.0" || match[1] ? match[0] : `${text}.0`;
  return Object.freeze({ major: Number(full[0]), minor: Number(full[2]), toString: () => full });
}
