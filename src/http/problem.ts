// The answer to a faulty request, as RFC 9457 has it, and its schema.

import type { SchemaObject } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { LOCATIONS } from "./definition.js";
import type { Outgoing } from "./response/responder.js";
import type { RequestFault } from "./types.js";

export const PROBLEM_TYPE = "application/problem+json";

export function problem(status: 400 | 415, errors: RequestFault[]): Outgoing {
  const body = { title: reasonPhrase(String(status)), status, errors };
  return { status, headers: [], type: PROBLEM_TYPE, body: JSON.stringify(body) };
}

/** It is the same in every version of OpenAPI, and needs no copy of Zod. */
export const PROBLEM_SCHEMA: SchemaObject = {
  type: "object",
  description: "What is wrong with a request, in the form of RFC 9457.",
  properties: {
    title: { type: "string" },
    status: { type: "integer" },
    errors: {
      type: "array",
      items: {
        type: "object",
        properties: {
          in: { type: "string", enum: [...Object.values(LOCATIONS), "body"] },
          pointer: { type: "string", description: "A JSON Pointer into that part of the request." },
          message: { type: "string" },
        },
        required: ["in", "pointer", "message"],
      },
    },
  },
  required: ["title", "status", "errors"],
};
