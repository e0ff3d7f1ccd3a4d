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

/** The object itself, a reference to it, or the name of a component. */
export type Referable<F extends Form, T> = T | ReferenceObject | Written<F, string>;

/** Maps the names of security schemes to the scopes needed. All of them must be satisfied. */
export type SecurityRequirementObject<F extends Form = "written"> = Record<string, List<F, string>>;

/** A server that hosts the API. From 3.0. */
export interface ServerObject extends Extensions {
  /** May hold `{variables}`. */
  url: string;
  /** From 3.2. */
  name?: string;
  description?: string;
  variables?: Record<string, ServerVariableObject>;
}

/** A variable in a server's URL. */
export interface ServerVariableObject extends Extensions {
  default: string;
  enum?: readonly string[];
  description?: string;
}

/** The operations on one path, by HTTP method. */
export interface Operations<F extends Form = "written"> extends Extensions {
  get?: OperationObject<F>;
  put?: OperationObject<F>;
  post?: OperationObject<F>;
  delete?: OperationObject<F>;
  options?: OperationObject<F>;
  head?: OperationObject<F>;
  patch?: OperationObject<F>;
  /** From 3.0. */
  trace?: OperationObject<F>;
  /** From 3.2. */
  query?: OperationObject<F>;
  /** Other methods, spelled as they are sent: `PURGE`. From 3.2. */
  additionalOperations?: Record<string, OperationObject<F>>;
}

/** What a path says for all its operations. */
export interface PathFields<F extends Form = "written"> extends Extensions {
  $ref?: string;
  summary?: string;
  description?: string;
  servers?: List<F, ServerObject>;
  /** Parameters that every operation on the path takes. */
  parameters?: List<F, Referable<F, ParameterObject<F>>>;
}

/** One path and its operations. */
export interface PathItemObject<F extends Form = "written"> extends Operations<F>, PathFields<F> {}

/** One HTTP method on one path. */
export interface OperationObject<F extends Form = "written"> extends Extensions {
  /** The groups that list this operation. */
  tags?: List<F, string>;
  /** One line on what it does. */
  summary?: string;
  /** CommonMark text. */
  description?: string;
  externalDocs?: ExternalDocumentationObject;
  /** A name that is unique in the document. Code generators name functions after it. */
  operationId?: string;
  /** A Zod object with no `name` gives one parameter per field. */
  parameters?: List<F, Referable<F, ParameterObject<F>>>;
  /** A Zod schema means a JSON body, or a multipart one if it holds files. */
  requestBody?: Referable<F, RequestBodyObject<F>> | Written<F, ZodSchema>;
  /** By status: `200`, `4XX` or `default`. A Zod schema means a JSON response. */
  responses?: ResponsesObject<F>;
  /** Requests that the API may make in return. From 3.0. */
  callbacks?: Record<string, Referable<F, CallbackObject<F>>>;
  deprecated?: boolean;
  /** Any one of these admits a request. `[]` means that none is needed. */
  security?: List<F, SecurityRequirementObject<F>>;
  /** From 3.0. */
  servers?: List<F, ServerObject>;
  /** The media types of the request. In 2.0 only. */
  consumes?: List<F, string>;
  /** The media types of the responses. In 2.0 only. */
  produces?: List<F, string>;
  /** In 2.0 only. */
  schemes?: List<F, string>;
}

/** Where a parameter travels. `body` and `formData` are 2.0's; `cookie` needs 3.0, and `querystring` 3.2. */
export type ParameterIn = "query" | "header" | "path" | "cookie" | "querystring" | "body" | "formData";

/** How a list or an object is written as text. */
export type Style =
  "matrix" | "label" | "simple" | "form" | "spaceDelimited" | "pipeDelimited" | "deepObject" | "cookie";

/** A value as 2.0 describes it outside a body. */
export interface ItemsObject<F extends Form = "written"> extends ValueKeywords<F> {
  /** In 2.0 only. */
  items?: ItemsObject<F>;
  /** How a list is written as text. In 2.0 only. */
  collectionFormat?: "csv" | "ssv" | "tsv" | "pipes" | "multi";
}

/** A header of a response, or of one part of a multipart body. */
export interface HeaderObject<F extends Form = "written"> extends ItemsObject<F> {
  description?: string;
  /** Follows from a Zod schema unless you set it. */
  required?: boolean;
  deprecated?: boolean;
  schema?: Schema<F>;
  /** In place of `schema`, for a value that is written in a media type. */
  content?: Content<F>;
  style?: Style;
  /** Whether each item of a list is a parameter of its own. */
  explode?: boolean;
  example?: unknown;
  examples?: Record<string, Referable<F, ExampleObject>>;
}

/** One value in a request's path, query, headers or cookies. */
export interface ParameterObject<F extends Form = "written"> extends HeaderObject<F> {
  /** Leave it out to make one parameter of each field of a Zod object. */
  name?: string;
  in: ParameterIn;
  allowEmptyValue?: boolean;
  /** Whether reserved characters are sent without percent-encoding. */
  allowReserved?: boolean;
}

/** A body's forms, by media type. */
export type Content<F extends Form = "written"> = Record<
  string,
  Referable<F, MediaTypeObject<F>> | Written<F, ZodSchema>
>;

/** Headers by name, or a Zod object with one field for each. */
export type Headers<F extends Form = "written"> =
  Record<string, Referable<F, HeaderObject<F>> | Written<F, ZodSchema>> | Written<F, ZodSchema>;

/** The body of a request. */
export interface RequestBodyObject<F extends Form = "written"> extends Extensions {
  /** Makes it a component of this name. Needs `ZodPlugin`. */
  id?: Written<F, string>;
  description?: string;
  content?: Content<F>;
  /** Short for JSON `content`. Needs `ZodPlugin`. */
  schema?: Written<F, Schema<F>>;
  /** Short for the `example` of the media type. Needs `ZodPlugin`. */
  example?: Written<F, unknown>;
  /** Short for the `examples` of the media type, by name. Needs `ZodPlugin`. */
  examples?: Written<F, Record<string, unknown>>;
  /** Follows from a Zod schema unless you set it. */
  required?: boolean;
}

/** A body in one media type. */
export interface MediaTypeObject<F extends Form = "written"> extends Extensions {
  /** From 3.2. */
  description?: string;
  schema?: Schema<F>;
  /** The schema of each item of a stream. From 3.2. */
  itemSchema?: Schema<F>;
  example?: unknown;
  examples?: Record<string, Referable<F, ExampleObject>>;
  /** How each field of a form is written. */
  encoding?: Record<string, EncodingObject<F>>;
  /** From 3.2. */
  prefixEncoding?: List<F, EncodingObject<F>>;
  /** From 3.2. */
  itemEncoding?: EncodingObject<F>;
}

/** How one field or part of a form is written. */
export interface EncodingObject<F extends Form = "written">
  extends Extensions,
    Pick<MediaTypeObject<F>, "encoding" | "prefixEncoding" | "itemEncoding"> {
  contentType?: string;
  headers?: Headers<F>;
  style?: Style;
  explode?: boolean;
  allowReserved?: boolean;
}

type ResponseEntry<F extends Form> = Referable<F, ResponseObject<F>> | Written<F, ZodSchema>;

/** An operation's responses, by status. */
export interface ResponsesObject<F extends Form = "written"> extends Extensions {
  [status: number | `${number}XX`]: ResponseEntry<F>;
  /** The response for every status that is not listed. */
  default?: ResponseEntry<F>;
}

/** One response. */
export interface ResponseObject<F extends Form = "written"> extends Extensions {
  /** Makes it a component of this name. Needs `ZodPlugin`. */
  id?: Written<F, string>;
  /** From 3.2. */
  summary?: string;
  /** With a Zod schema, it defaults to the schema's description or the status's reason phrase. */
  description?: string;
  headers?: Headers<F>;
  content?: Content<F>;
  /** The body in 2.0. With `ZodPlugin`, short for JSON `content` in 3.x. */
  schema?: Schema<F>;
  /** Operations that this response leads to. From 3.0. */
  links?: Record<string, Referable<F, LinkObject>>;
  /** Short for the `example` of the media type. Needs `ZodPlugin`. */
  example?: Written<F, unknown>;
  /** In 2.0, a value for each media type. With `ZodPlugin`, also short for the `examples` of the media type. */
  examples?: Record<string, unknown>;
}

/** Requests that the API makes, by the expression that gives their URL. */
export type CallbackObject<F extends Form = "written"> = Record<string, PathItemObject<F> | Written<F, string>>;

/** A named sample value. */
export interface ExampleObject extends Extensions {
  summary?: string;
  description?: string;
  value?: unknown;
  /** The URL of a sample that is kept elsewhere. */
  externalValue?: string;
  /** The sample before it is serialized. From 3.2. */
  dataValue?: unknown;
  /** The sample as it is sent. From 3.2. */
  serializedValue?: string;
}

/** An operation that can follow a response. */
export interface LinkObject extends Extensions {
  operationId?: string;
  operationRef?: string;
  /** Values or runtime expressions, by parameter name. */
  parameters?: Record<string, unknown>;
  requestBody?: unknown;
  description?: string;
  server?: ServerObject;
}
