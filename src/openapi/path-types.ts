import type {
  Extensions,
  ExternalDocumentationObject,
  Form,
  List,
  ReferenceObject,
  Schema,
  ValueKeywords,
  Written,
  ZodSchema,
} from "./schema-types.js";

/** An object of type `T`, a `$ref` to such an object, or the name of a component. */
export type Referable<F extends Form, T> = T | ReferenceObject | Written<F, string>;

/** Maps the name of each security scheme to the scopes that it needs. A request must satisfy all of these schemes. */
export type SecurityRequirementObject<F extends Form = "written"> = Record<string, List<F, string>>;

/** A server that hosts the API. Requires OpenAPI 3.0. */
export interface ServerObject extends Extensions {
  /** The base URL of the API. It may be relative, and may contain variables, as in `https://{region}.example.com`. */
  url: string;
  /** A unique name for the server. Requires OpenAPI 3.2. */
  name?: string;
  /** A description of the server. It may use Markdown. */
  description?: string;
  /** Describes each variable in `url`, by name. */
  variables?: Record<string, ServerVariableObject>;
}

/** A variable in a server's URL. */
export interface ServerVariableObject extends Extensions {
  /** The value to use when the client does not choose one. */
  default: string;
  /** The allowed values. */
  enum?: readonly string[];
  /** A description of the variable. It may use Markdown. */
  description?: string;
}

/** The operations on one path, by HTTP method. */
export interface Operations<F extends Form = "written"> extends Extensions {
  /** The operation for GET requests. */
  get?: OperationObject<F>;
  /** The operation for PUT requests. */
  put?: OperationObject<F>;
  /** The operation for POST requests. */
  post?: OperationObject<F>;
  /** The operation for DELETE requests. */
  delete?: OperationObject<F>;
  /** The operation for OPTIONS requests. */
  options?: OperationObject<F>;
  /** The operation for HEAD requests. */
  head?: OperationObject<F>;
  /** The operation for PATCH requests. */
  patch?: OperationObject<F>;
  /** The operation for TRACE requests. Requires OpenAPI 3.0. */
  trace?: OperationObject<F>;
  /** The operation for QUERY requests. Requires OpenAPI 3.2. */
  query?: OperationObject<F>;
  /** Operations for other HTTP methods. Write each key as it is sent, such as `PURGE`. Requires OpenAPI 3.2. */
  additionalOperations?: Record<string, OperationObject<F>>;
}

/** The fields of a path item that apply to all of its operations. */
export interface PathFields<F extends Form = "written"> extends Extensions {
  /** A reference to a path item that is defined elsewhere. */
  $ref?: string;
  /** A short summary of all operations on the path. */
  summary?: string;
  /** A description of all operations on the path. It may use Markdown. */
  description?: string;
  /** The servers that host this path. They replace the document's `servers`. */
  servers?: List<F, ServerObject>;
  /** Parameters shared by every operation on the path. */
  parameters?: List<F, Referable<F, ParameterObject<F>>>;
}

/** Describes one path and its operations. */
export interface PathItemObject<F extends Form = "written"> extends Operations<F>, PathFields<F> {}

/** Describes one endpoint: an HTTP method on a path. */
export interface OperationObject<F extends Form = "written"> extends Extensions {
  /** The names of the operation's tags. Docs pages group operations by tag. */
  tags?: List<F, string>;
  /** A short summary of what the operation does. */
  summary?: string;
  /** A longer description of the operation. It may use Markdown. */
  description?: string;
  /** A link to more documentation about the operation. */
  externalDocs?: ExternalDocumentationObject;
  /** A name for the operation that is unique in the document. Client generators use it as the function name. */
  operationId?: string;
  /**
   * The operation's parameters. An entry with a Zod object as its `schema` and no `name` expands to one parameter for
   * each field.
   */
  parameters?: List<F, Referable<F, ParameterObject<F>>>;
  /** The request body. A Zod schema on its own describes a JSON body, or a multipart body if it contains files. */
  requestBody?: Referable<F, RequestBodyObject<F>> | Written<F, ZodSchema>;
  /** The responses, keyed by status: `200`, `4XX` or `default`. A Zod schema on its own describes a JSON response. */
  responses?: ResponsesObject<F>;
  /** Requests that the API may send to the client as a result of this operation. Requires OpenAPI 3.0. */
  callbacks?: Record<string, Referable<F, CallbackObject<F>>>;
  /** Whether clients should stop using this operation. */
  deprecated?: boolean;
  /** Replaces the document's `security`. A request must satisfy at least one entry. Use `[]` for a public operation. */
  security?: List<F, SecurityRequirementObject<F>>;
  /** The servers that host this operation. They replace those of the path and the document. Requires OpenAPI 3.0. */
  servers?: List<F, ServerObject>;
  /** The media types of the request body. OpenAPI 2.0 only. */
  consumes?: List<F, string>;
  /** The media types of the responses. OpenAPI 2.0 only. */
  produces?: List<F, string>;
  /** The protocols of this operation, such as `https`. OpenAPI 2.0 only. */
  schemes?: List<F, string>;
}

/**
 * The part of a request that holds a parameter. `body` and `formData` are for OpenAPI 2.0 only. `cookie` requires
 * OpenAPI 3.0, and `querystring` requires 3.2.
 */
export type ParameterIn = "query" | "header" | "path" | "cookie" | "querystring" | "body" | "formData";

/** How an array or an object is serialized in a URL, a header or a cookie. */
export type Style =
  "matrix" | "label" | "simple" | "form" | "spaceDelimited" | "pipeDelimited" | "deepObject" | "cookie";

/** Describes an array item of a parameter or header in OpenAPI 2.0, where only bodies have schemas. */
export interface ItemsObject<F extends Form = "written"> extends ValueKeywords<F> {
  /** Describes the items when `type` is `array`. OpenAPI 2.0 only. */
  items?: ItemsObject<F>;
  /** How an array is serialized. For example, `csv` separates the items with commas. OpenAPI 2.0 only. */
  collectionFormat?: "csv" | "ssv" | "tsv" | "pipes" | "multi";
}

/** A header of a response, or of one part of a multipart body. */
export interface HeaderObject<F extends Form = "written"> extends ItemsObject<F> {
  /** A description of the value. It may use Markdown. */
  description?: string;
  /** Whether the value must be present. If you omit this field, it is inferred from the Zod schema. */
  required?: boolean;
  /** Whether clients should stop using this parameter or header. */
  deprecated?: boolean;
  /** The schema of the value. */
  schema?: Schema<F>;
  /** Use this instead of `schema` when the value is serialized in a media type, such as JSON. */
  content?: Content<F>;
  /** How an array or an object is serialized. */
  style?: Style;
  /** Whether each array item or object property is sent separately: `id=1&id=2` instead of `id=1,2`. */
  explode?: boolean;
  /** An example of the value. Use either this or `examples`. */
  example?: unknown;
  /** Several examples of the value, by name. */
  examples?: Record<string, Referable<F, ExampleObject>>;
}

/** One value in a request's path, query, headers or cookies. */
export interface ParameterObject<F extends Form = "written"> extends HeaderObject<F> {
  /** The parameter's name. If `schema` is a Zod object, omit the name to get one parameter for each field. */
  name?: string;
  /** The part of the request that holds the parameter. */
  in: ParameterIn;
  /** Whether a query parameter may be sent with an empty value, as in `?name=`. */
  allowEmptyValue?: boolean;
  /** Whether reserved characters, such as `/` and `?`, may be sent without percent-encoding. */
  allowReserved?: boolean;
}

/** Maps each media type, such as `application/json`, to a description of the body in that type. */
export type Content<F extends Form = "written"> = Record<
  string,
  Referable<F, MediaTypeObject<F>> | Written<F, ZodSchema>
>;

/** Headers by name, or a Zod object with one field for each header. */
export type Headers<F extends Form = "written"> =
  Record<string, Referable<F, HeaderObject<F>> | Written<F, ZodSchema>> | Written<F, ZodSchema>;

/** The body of a request. */
export interface RequestBodyObject<F extends Form = "written"> extends Extensions {
  /** Registers this request body as a component with the given name. Requires `ZodPlugin`. */
  id?: Written<F, string>;
  /** A description of the request body. It may use Markdown. */
  description?: string;
  /** Describes the body for each media type that the operation accepts. */
  content?: Content<F>;
  /** Shorthand for `content` with this schema as JSON. Requires `ZodPlugin`. */
  schema?: Written<F, Schema<F>>;
  /** Shorthand for the `example` inside `content`. Requires `ZodPlugin`. */
  example?: Written<F, unknown>;
  /** Shorthand for the named `examples` inside `content`. Requires `ZodPlugin`. */
  examples?: Written<F, Record<string, unknown>>;
  /** Whether a request must have a body. If you omit this field, it is inferred from the Zod schema. */
  required?: boolean;
}

/** Describes a request body or a response body in one media type. */
export interface MediaTypeObject<F extends Form = "written"> extends Extensions {
  /** A description of the body. It may use Markdown. Requires OpenAPI 3.2. */
  description?: string;
  /** The schema of the whole body. */
  schema?: Schema<F>;
  /** The schema of each item in a stream, such as a line of JSON Lines. Requires OpenAPI 3.2. */
  itemSchema?: Schema<F>;
  /** An example of the body. Use either this or `examples`. */
  example?: unknown;
  /** Several examples of the body, by name. */
  examples?: Record<string, Referable<F, ExampleObject>>;
  /** How each field of a form or multipart body is serialized, by field name. */
  encoding?: Record<string, EncodingObject<F>>;
  /** How the first parts of a multipart body are serialized, by position. Requires OpenAPI 3.2. */
  prefixEncoding?: List<F, EncodingObject<F>>;
  /** How each multipart part after those in `prefixEncoding` is serialized. Requires OpenAPI 3.2. */
  itemEncoding?: EncodingObject<F>;
}

/** How one field of a form, or one part of a multipart body, is serialized. */
export interface EncodingObject<F extends Form = "written">
  extends Extensions,
    Pick<MediaTypeObject<F>, "encoding" | "prefixEncoding" | "itemEncoding"> {
  /** The media type of the field or part, such as `image/png`. */
  contentType?: string;
  /** The headers of the part, other than `Content-Type`. Applies to multipart bodies only. */
  headers?: Headers<F>;
  /** How an array or an object is serialized. */
  style?: Style;
  /** Whether each array item or object property is sent as a separate field. */
  explode?: boolean;
  /** Whether reserved characters, such as `/` and `?`, may be sent without percent-encoding. */
  allowReserved?: boolean;
}

type ResponseEntry<F extends Form> = Referable<F, ResponseObject<F>> | Written<F, ZodSchema>;

/** An operation's responses, by status. */
export interface ResponsesObject<F extends Form = "written"> extends Extensions {
  /** The response for a status such as `200`, or for a range such as `4XX`. */
  [status: number | `${number}XX`]: ResponseEntry<F>;
  /** The response for every status that is not listed. */
  default?: ResponseEntry<F>;
}

/** Describes one response of an operation. */
export interface ResponseObject<F extends Form = "written"> extends Extensions {
  /** Registers this response as a component with the given name. Requires `ZodPlugin`. */
  id?: Written<F, string>;
  /** A short summary of the response. Requires OpenAPI 3.2. */
  summary?: string;
  /**
   * A description of the response. When the body is a Zod schema, the default is the schema's description, or else the
   * reason phrase of the status, such as "Not Found".
   */
  description?: string;
  /** The response headers, by name or as a Zod object. */
  headers?: Headers<F>;
  /** Describes the body for each media type that the operation can send. */
  content?: Content<F>;
  /** The schema of the body in OpenAPI 2.0. In 3.x, `ZodPlugin` treats it as shorthand for JSON `content`. */
  schema?: Schema<F>;
  /** Operations that a client can call next with values from this response. Requires OpenAPI 3.0. */
  links?: Record<string, Referable<F, LinkObject>>;
  /** Shorthand for the `example` inside `content`. Requires `ZodPlugin`. */
  example?: Written<F, unknown>;
  /**
   * In OpenAPI 2.0, an example for each media type. With `ZodPlugin`, this is also shorthand for the named `examples`
   * inside `content`.
   */
  examples?: Record<string, unknown>;
}

/** Requests that the API sends to a client. Each key is an expression for the URL, such as `{$request.body#/url}`. */
export type CallbackObject<F extends Form = "written"> = Record<string, PathItemObject<F> | Written<F, string>>;

/** An example value, with an optional summary and description. */
export interface ExampleObject extends Extensions {
  /** A short label for the example. */
  summary?: string;
  /** A longer description of the example. It may use Markdown. */
  description?: string;
  /** The example itself. Use either this or `externalValue`. */
  value?: unknown;
  /** The URL of an example that is stored outside the document. */
  externalValue?: string;
  /** The example as data, before it is serialized. Requires OpenAPI 3.2. */
  dataValue?: unknown;
  /** The example as the serialized text that is sent. Requires OpenAPI 3.2. */
  serializedValue?: string;
}

/** Describes an operation that a client can call with values from a response. */
export interface LinkObject extends Extensions {
  /** The `operationId` of the linked operation. Use either this or `operationRef`. */
  operationId?: string;
  /** A reference to the linked operation, such as `#/paths/~1pets/get`. */
  operationRef?: string;
  /** The value of each parameter, by name: a constant, or an expression such as `$response.body#/id`. */
  parameters?: Record<string, unknown>;
  /** The request body to send: a constant or a runtime expression. */
  requestBody?: unknown;
  /** A description of the link. It may use Markdown. */
  description?: string;
  /** The server on which to call the linked operation. */
  server?: ServerObject;
}
