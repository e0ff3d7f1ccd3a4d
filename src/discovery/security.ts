// Turns a route's `auth` into security schemes and into the `security` field of its operation.
import type { Authentication, Scheme } from "../http/definition.js";
import { info, warning } from "../support/diagnostics.js";
import { type Dict, isDict, isExtension, pick } from "../support/dict.js";
import { UniqueNames } from "../support/unique-names.js";
import type { OperationContext } from "./context.js";

/**
 * Builds an operation's `security` list from the route's `auth`. `written` is a handwritten `security` field that the
 * route has in addition to an inherited `auth`. Both must be satisfied, so the result holds every combination.
 */
export function securityOf({ requirements }: Authentication, written: unknown, context: OperationContext): Dict[] {
  const own = requirements.map((schemes) => requirementOf(schemes, context));
  const others = Array.isArray(written) && written.length > 0 ? written : [{}];
  return own.flatMap((one) => others.map((other) => ({ ...other, ...one })));
}

/** Builds one Security Requirement Object. If a scheme is listed twice, the scopes of both entries are required. */
function requirementOf(schemes: readonly Scheme[], context: OperationContext): Dict {
  const scopes = new Map<string, string[]>();
  for (const scheme of schemes.filter((each) => isExpressible(each, context))) {
    const name = register(scheme, context);
    scopes.set(name, [...new Set([...(scopes.get(name) ?? []), ...scopesOf(scheme, context)])]);
  }
  return Object.fromEntries(scopes);
}

function isExpressible({ name, definition }: Scheme, { spec, report }: OperationContext): boolean {
  const { major, minor } = spec.openapiVersion;
  if (definition.type !== "mutualTLS" || (major > 2 && minor > 0)) return true;
  report(info("version-lacks", `OpenAPI ${major}.${minor} has no mutual TLS, so "${name}" is left out.`));
  return false;
}

function scopesOf({ name, definition: { type }, scopes }: Scheme, { spec, report }: OperationContext): string[] {
  const { major, minor } = spec.openapiVersion;
  const hasScopes = type === "oauth2" || (major > 2 && (minor > 0 || type === "openIdConnect"));
  if (hasScopes || scopes.length === 0) return [...scopes];
  report(
    info(
      "version-lacks",
      `OpenAPI ${major}.${minor} has no scopes for "${name}", so ${scopes.join(", ")} is left out.`,
    ),
  );
  return [];
}

const sortedKeys = (_key: string, value: unknown): unknown =>
  isDict(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b))) : value;

/** Registers a security scheme and returns its name. The name gets a number if a different scheme already has it. */
function register(given: Scheme, context: OperationContext): string {
  const { components, openapiVersion } = context.spec;
  const scheme = openapiVersion.major === 2 ? inSwagger(given, context) : inOpenApi3(given);
  const isOther = (name: string): boolean =>
    components.has("securityScheme", name) &&
    JSON.stringify(components.follow("securityScheme", name), sortedKeys) !== JSON.stringify(scheme, sortedKeys);
  const name = new UniqueNames(isOther).take(given.name);
  if (!components.has("securityScheme", name)) components.securityScheme(name, scheme as never);
  if (name !== given.name) {
    const message = `Two different security schemes are named "${given.name}", so this one is "${name}". Rename one.`;
    context.report(warning("name-collision", message));
  }
  return name;
}

function inOpenApi3({ definition }: Scheme): object {
  return definition.type === "basic" ? { ...definition, type: "http", scheme: "basic" } : definition;
}

const SWAGGER_FLOWS = {
  authorizationCode: "accessCode",
  clientCredentials: "application",
  password: "password",
  implicit: "implicit",
};

/**
 * Converts a security scheme to OpenAPI 2.0. That version has only basic authentication, API keys in a header or query,
 * and one OAuth flow for each scheme. Any other scheme becomes an API key in the header that carries the credential.
 */
function inSwagger({ name, definition }: Scheme, { report }: OperationContext): object {
  const { type, scheme, flows = {} } = definition;
  const described = pick(definition as object as Dict, (key) => key === "description" || isExtension(key));
  const lacks = (what: string): void => report(info("version-lacks", `OpenAPI 2.0 ${what}.`));
  if (type === "basic" || scheme?.toLowerCase() === "basic") return { type: "basic", ...described };
  if ((type === "apiKey" && definition.in !== "cookie") || definition.flow) return definition;
  const [first] = Object.entries(SWAGGER_FLOWS).filter(([key]) => key in flows);
  if (first) {
    if (Object.keys(flows).length > 1) lacks(`has one flow for each scheme, so "${name}" shows only ${first[0]}`);
    const flow = pick((flows as Record<string, Dict>)[first[0]] ?? {}, (key) => key !== "refreshUrl");
    return { type, ...described, flow: first[1], ...flow };
  }
  const header = type === "apiKey" ? "Cookie" : "Authorization";
  lacks(
    `cannot express the scheme "${name}", so it is shown as the ${header} header, whose whole value clients must set`,
  );
  return { type: "apiKey", ...described, in: "header", name: header };
}
