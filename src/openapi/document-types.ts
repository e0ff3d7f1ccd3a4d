import type {
  CallbackObject,
  ExampleObject,
  HeaderObject,
  LinkObject,
  MediaTypeObject,
  ParameterObject,
  PathItemObject,
  Referable,
  RequestBodyObject,
  ResponseObject,
  SecurityRequirementObject,
  ServerObject,
} from "./path-types.js";
import type {
  Extensions,
  ExternalDocumentationObject,
  Form,
  List,
  Schema,
  Written,
  ZodSchema,
} from "./schema-types.js";

/** What the API is called, and who stands behind it. */
export interface InfoObject extends Extensions {
  title: string;
  /** The version of the API, not of OpenAPI. */
  version: string;
  /** From 3.1. */
  summary?: string;
  /** CommonMark text. */
  description?: string;
  /** A URL. */
  termsOfService?: string;
  contact?: ContactObject;
  license?: LicenseObject;
}

/** Whom to ask about the API. */
export interface ContactObject extends Extensions {
  name?: string;
  url?: string;
  email?: string;
}

/** The API's licence. */
export interface LicenseObject extends Extensions {
  name: string;
  /** An SPDX expression. From 3.1. */
  identifier?: string;
  url?: string;
}

/** A group of operations. */
export interface TagObject extends Extensions {
  name: string;
  description?: string;
  externalDocs?: ExternalDocumentationObject;
  /** From 3.2. */
  summary?: string;
  /** The name of the tag that holds this one. From 3.2. */
  parent?: string;
  /** What sort of tag it is: `nav`, `badge`, `audience`. From 3.2. */
  kind?: string;
}

/** One OAuth 2 flow. */
export interface OAuthFlowObject extends Extensions {
  authorizationUrl?: string;
  /** From 3.2. */
  deviceAuthorizationUrl?: string;
  tokenUrl?: string;
  refreshUrl?: string;
  /** What each scope allows. */
  scopes: Record<string, string>;
}

/** The OAuth 2 flows that a scheme offers. */
export interface OAuthFlowsObject extends Extensions {
  implicit?: OAuthFlowObject;
  password?: OAuthFlowObject;
  clientCredentials?: OAuthFlowObject;
  authorizationCode?: OAuthFlowObject;
  /** From 3.2. */
  deviceAuthorization?: OAuthFlowObject;
}

/** A way to authenticate. In 2.0, the fields of its one OAuth flow stand directly in it. */
export interface SecuritySchemeObject extends Partial<OAuthFlowObject> {
  /** `basic` is 2.0's. */
  type: "apiKey" | "http" | "oauth2" | "openIdConnect" | "mutualTLS" | "basic";
  description?: string;
  /** For `apiKey`: the name of the header, query parameter or cookie. */
  name?: string;
  /** For `apiKey`. */
  in?: "query" | "header" | "cookie";
  /** For `http`: `basic`, `bearer`… */
  scheme?: string;
  bearerFormat?: string;
  /** For `oauth2`, from 3.0. */
  flows?: OAuthFlowsObject;
  /** For `oauth2`, in 2.0. */
  flow?: "implicit" | "password" | "application" | "accessCode";
  openIdConnectUrl?: string;
  /** From 3.2. */
  oauth2MetadataUrl?: string;
  /** From 3.2. */
  deprecated?: boolean;
}

/** The reusable objects of a 3.x document, by name. */
export interface ComponentsObject<F extends Form = "written"> extends Extensions {
  schemas?: Record<string, Schema<F>>;
  responses?: Record<string, Referable<F, ResponseObject<F>> | Written<F, ZodSchema>>;
  parameters?: Record<string, Referable<F, ParameterObject<F>>>;
  examples?: Record<string, Referable<F, ExampleObject>>;
  requestBodies?: Record<string, Referable<F, RequestBodyObject<F>> | Written<F, ZodSchema>>;
  headers?: Record<string, Referable<F, HeaderObject<F>> | Written<F, ZodSchema>>;
  securitySchemes?: Record<string, Referable<F, SecuritySchemeObject>>;
  links?: Record<string, Referable<F, LinkObject>>;
  callbacks?: Record<string, Referable<F, CallbackObject<F>>>;
  /** From 3.1. */
  pathItems?: Record<string, PathItemObject<F>>;
  /** From 3.2. */
  mediaTypes?: Record<string, Referable<F, MediaTypeObject<F>> | Written<F, ZodSchema>>;
}

/** The top-level fields that a document may go without. */
export interface DocumentFields<F extends Form = "written"> extends Extensions {
  /** The document's own URI. From 3.2. */
  $self?: string;
  /** From 3.1. */
  jsonSchemaDialect?: string;
  /** From 3.0. */
  servers?: List<F, ServerObject>;
  /** Any one of these admits a request, unless an operation says otherwise. */
  security?: List<F, SecurityRequirementObject<F>>;
  tags?: List<F, TagObject>;
  externalDocs?: ExternalDocumentationObject;
  paths?: Record<string, PathItemObject<F> | Written<F, string>>;
  /** Requests that the API makes unasked. From 3.1. */
  webhooks?: Record<string, PathItemObject<F> | Written<F, string>>;
  /** From 3.0. */
  components?: ComponentsObject<F>;
  /** In 2.0 only. */
  host?: string;
  /** In 2.0 only. */
  basePath?: string;
  /** In 2.0 only. */
  schemes?: List<F, string>;
  /** In 2.0 only. */
  consumes?: List<F, string>;
  /** In 2.0 only. */
  produces?: List<F, string>;
  /** In 2.0 only. */
  definitions?: ComponentsObject<F>["schemas"];
  /** In 2.0 only. */
  parameters?: ComponentsObject<F>["parameters"];
  /** In 2.0 only. */
  responses?: ComponentsObject<F>["responses"];
  /** In 2.0 only. */
  securityDefinitions?: ComponentsObject<F>["securitySchemes"];
}

/** A rendered document, in any of the four versions. */
export interface OpenAPIDocument extends DocumentFields<"rendered"> {
  /** The version, in 3.x. */
  openapi?: string;
  /** The version, in 2.0. */
  swagger?: string;
  info: InfoObject;
}
