import { APISpecError } from "../support/errors.js";

/** The OpenAPI version that a spec is written in. */
export interface OpenAPIVersion {
  readonly major: number;
  readonly minor: number;
  /** The version as the document spells it: `2.0`, `3.1.0`. */
  toString(): string;
}

/** A version without its patch number. Releases compare as numbers. */
export type Release = 2.0 | 3.0 | 3.1 | 3.2;

export function releaseOf(version: OpenAPIVersion): Release {
  return (version.major + version.minor / 10) as Release;
}

/** `"3.1"` gives `{ major: 3, minor: 1 }`, spelled `3.1.0`. */
export function parseVersion(text: unknown): OpenAPIVersion {
  const match = typeof text === "string" && /^(?:2\.0|3\.[012](\.\d+)?)$/.exec(text);
  if (!match) {
    throw new APISpecError(
      `openapiVersion: ${JSON.stringify(text)} is not a known OpenAPI version. ` +
        'Give "2.0", "3.0.x", "3.1.x" or "3.2.x", as a string.',
    );
  }
  const spelled = text === "2.0" || match[1] ? match[0] : `${text}.0`;
  return Object.freeze({ major: Number(spelled[0]), minor: Number(spelled[2]), toString: () => spelled });
}
