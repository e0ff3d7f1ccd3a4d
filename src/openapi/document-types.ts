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

/** General information about the API: its name, version, contact and license. */
export interface InfoObject extends Extensions {
  /** The name of the API. */
  title: string;
  /** The version of your API. This is not the OpenAPI version. */
  version: string;
  /** A short summary of the API. Requires OpenAPI 3.1. */
  summary?: string;
  /** A longer description of the API. It may use Markdown. */
  description?: string;
  /** The URL of the API's terms of service. */
  termsOfService?: string;
  /** Who to contact about the API. */
  contact?: ContactObject;
  /** The license under which the API is offered. */
  license?: LicenseObject;
}

/** Contact details for the people who run the API. */
export interface ContactObject extends Extensions {
  /** The name of the person or organization. */
  name?: string;
  /** The URL of a page with contact information. */
  url?: string;
  /** The email address to write to. */
  email?: string;
}

/** The license under which the API is offered. */
export interface LicenseObject extends Extensions {
  /** The name of the license. */
  name: string;
  /** An SPDX license expression, such as `MIT`. Use either this or `url`. Requires OpenAPI 3.1. */
  identifier?: string;
  /** The URL of the license text. */
  url?: string;
}

/** Describes a tag. Docs pages use tags to group operations. */
export interface TagObject extends Extensions {
  /** The name that operations list in their `tags`. */
  name: string;
  /** A description of the tag. It may use Markdown. */
  description?: string;
  /** A link to more documentation about the tag. */
  externalDocs?: ExternalDocumentationObject;
  /** A short label to display for the tag. Requires OpenAPI 3.2. */
  summary?: string;
  /** The name of the tag that this tag is nested under. Requires OpenAPI 3.2. */
  parent?: string;
  /** The category of the tag, such as `nav`, `badge` or `audience`. Requires OpenAPI 3.2. */
  kind?: string;
}

/** The URLs and scopes of one OAuth 2 flow. */
export interface OAuthFlowObject extends Extensions {
  /** The URL where the user grants access. The implicit and authorization code flows need it. */
  authorizationUrl?: string;
  /** The URL where a device starts the device authorization flow. Requires OpenAPI 3.2. */
  deviceAuthorizationUrl?: string;
  /** The URL that issues access tokens. Every flow except the implicit flow needs it. */
  tokenUrl?: string;
  /** The URL where a client refreshes its token. */
  refreshUrl?: string;
  /** Maps the name of each scope to a description of what it allows. */
  scopes: Record<string, string>;
}

/** The OAuth 2 flows that a security scheme supports. */
export interface OAuthFlowsObject extends Extensions {
  /** The implicit flow, in which the browser receives the token directly. */
  implicit?: OAuthFlowObject;
  /** The password flow, in which the client sends the user's name and password. */
  password?: OAuthFlowObject;
  /** The client credentials flow, in which a program authenticates as itself. */
  clientCredentials?: OAuthFlowObject;
  /** The authorization code flow, in which the client exchanges a code for a token. */
  authorizationCode?: OAuthFlowObject;
  /** The device authorization flow, in which the user signs in on another device. Requires OpenAPI 3.2. */
  deviceAuthorization?: OAuthFlowObject;
}

/** Describes a way to authenticate. In OpenAPI 2.0, write the OAuth URLs and scopes directly in this object. */
export interface SecuritySchemeObject extends Partial<OAuthFlowObject> {
  /** The kind of authentication. `basic` is for OpenAPI 2.0 only: in 3.x, use `http` with `scheme: "basic"`. */
  type: "apiKey" | "http" | "oauth2" | "openIdConnect" | "mutualTLS" | "basic";
  /** A description of the security scheme. It may use Markdown. */
  description?: string;
  /** For the type `apiKey`: the name of the header, query parameter or cookie that holds the key. */
  name?: string;
  /** For the type `apiKey`: the part of the request that holds the key. */
  in?: "query" | "header" | "cookie";
  /** For the type `http`: the scheme in the `Authorization` header, such as `basic` or `bearer`. */
  scheme?: string;
  /** For the scheme `bearer`: a hint about the token's format, such as `JWT`. */
  bearerFormat?: string;
  /** For the type `oauth2`: the supported flows. Requires OpenAPI 3.0. */
  flows?: OAuthFlowsObject;
  /** For the type `oauth2`: the supported flow. OpenAPI 2.0 only. */
  flow?: "implicit" | "password" | "application" | "accessCode";
  /** For the type `openIdConnect`: the URL of the provider's discovery document. */
  openIdConnectUrl?: string;
  /** For the type `oauth2`: the URL of the authorization server's metadata. Requires OpenAPI 3.2. */
  oauth2MetadataUrl?: string;
  /** Whether clients should stop using this security scheme. Requires OpenAPI 3.2. */
  deprecated?: boolean;
}

/** The reusable objects of an OpenAPI 3.x document. Each section maps names to objects. */
export interface ComponentsObject<F extends Form = "written"> extends Extensions {
  /** Reusable schemas, by name. */
  schemas?: Record<string, Schema<F>>;
  /** Reusable responses, by name. */
  responses?: Record<string, Referable<F, ResponseObject<F>> | Written<F, ZodSchema>>;
  /** Reusable parameters, by name. */
  parameters?: Record<string, Referable<F, ParameterObject<F>>>;
  /** Reusable examples, by name. */
  examples?: Record<string, Referable<F, ExampleObject>>;
  /** Reusable request bodies, by name. */
  requestBodies?: Record<string, Referable<F, RequestBodyObject<F>> | Written<F, ZodSchema>>;
  /** Reusable headers, by name. */
  headers?: Record<string, Referable<F, HeaderObject<F>> | Written<F, ZodSchema>>;
  /** The security schemes that `security` can refer to, by name. */
  securitySchemes?: Record<string, Referable<F, SecuritySchemeObject>>;
  /** Reusable links, by name. */
  links?: Record<string, Referable<F, LinkObject>>;
  /** Reusable callbacks, by name. */
  callbacks?: Record<string, Referable<F, CallbackObject<F>>>;
  /** Reusable path items, by name. Requires OpenAPI 3.1. */
  pathItems?: Record<string, PathItemObject<F>>;
  /** Reusable Media Type Objects, by name. Requires OpenAPI 3.2. */
  mediaTypes?: Record<string, Referable<F, MediaTypeObject<F>> | Written<F, ZodSchema>>;
}

/** The top-level fields of a document, other than `info` and the OpenAPI version. */
export interface DocumentFields<F extends Form = "written"> extends Extensions {
  /** The URI of this document, against which relative references are resolved. Requires OpenAPI 3.2. */
  $self?: string;
  /** The URI of the JSON Schema dialect that schemas use by default. Requires OpenAPI 3.1. */
  jsonSchemaDialect?: string;
  /** The servers that host the API. Requires OpenAPI 3.0. */
  servers?: List<F, ServerObject>;
  /** The default security of all operations. A request must satisfy at least one entry of the list. */
  security?: List<F, SecurityRequirementObject<F>>;
  /** Descriptions of the tags that operations use. */
  tags?: List<F, TagObject>;
  /** A link to more documentation about the API. */
  externalDocs?: ExternalDocumentationObject;
  /** The paths of the API, such as `/pets/{id}`, and their operations. */
  paths?: Record<string, PathItemObject<F> | Written<F, string>>;
  /** Requests that the API sends to its users when an event happens, by name. Requires OpenAPI 3.1. */
  webhooks?: Record<string, PathItemObject<F> | Written<F, string>>;
  /** Reusable objects that the rest of the document can refer to. Requires OpenAPI 3.0. */
  components?: ComponentsObject<F>;
  /** The host name and optional port of the API. OpenAPI 2.0 only: in 3.x, use `servers`. */
  host?: string;
  /** The prefix of every path, such as `/v1`. OpenAPI 2.0 only: in 3.x, use `servers`. */
  basePath?: string;
  /** The protocols of the API, such as `https`. OpenAPI 2.0 only: in 3.x, use `servers`. */
  schemes?: List<F, string>;
  /** The default media types of request bodies. OpenAPI 2.0 only. */
  consumes?: List<F, string>;
  /** The default media types of responses. OpenAPI 2.0 only. */
  produces?: List<F, string>;
  /** Reusable schemas, by name. OpenAPI 2.0 only: in 3.x, use `components.schemas`. */
  definitions?: ComponentsObject<F>["schemas"];
  /** Reusable parameters, by name. OpenAPI 2.0 only: in 3.x, use `components.parameters`. */
  parameters?: ComponentsObject<F>["parameters"];
  /** Reusable responses, by name. OpenAPI 2.0 only: in 3.x, use `components.responses`. */
  responses?: ComponentsObject<F>["responses"];
  /** Security schemes, by name. OpenAPI 2.0 only: in 3.x, use `components.securitySchemes`. */
  securityDefinitions?: ComponentsObject<F>["securitySchemes"];
}

/** A finished document, as `spec.toDict()` returns it. The type covers OpenAPI 2.0, 3.0, 3.1 and 3.2. */
export interface OpenAPIDocument extends DocumentFields<"rendered"> {
  /** The OpenAPI version of a 3.x document, such as `3.1.0`. */
  openapi?: string;
  /** The OpenAPI version of a 2.0 document, which is always `2.0`. */
  swagger?: string;
  /** The title and version of the API, and other general information. */
  info: InfoObject;
}
