/** Where a parameter travels. */
export const ParameterLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  PATH: "path",
  COOKIE: "cookie",
} as const);

/** How a parameter's list or object is written as text. */
export const ParameterStyle = Object.freeze({
  MATRIX: "matrix",
  LABEL: "label",
  FORM: "form",
  SIMPLE: "simple",
  SPACE_DELIMITED: "spaceDelimited",
  PIPE_DELIMITED: "pipeDelimited",
  DEEP_OBJECT: "deepObject",
} as const);

/** Keys for `content`. */
export const CommonMediaTypeName = Object.freeze({
  APPLICATION_JSON: "application/json",
  APPLICATION_PROBLEM_JSON: "application/problem+json",
  APPLICATION_XML: "application/xml",
  APPLICATION_X_WWW_FORM_URLENCODED: "application/x-www-form-urlencoded",
  APPLICATION_OCTET_STREAM: "application/octet-stream",
  APPLICATION_PDF: "application/pdf",
  MULTIPART_FORM_DATA: "multipart/form-data",
  TEXT_PLAIN: "text/plain",
  TEXT_HTML: "text/html",
  TEXT_CSV: "text/csv",
  TEXT_EVENT_STREAM: "text/event-stream",
  IMAGE_PNG: "image/png",
  IMAGE_JPEG: "image/jpeg",
} as const);

/** The `type` of a security scheme in 3.x. */
export const SecuritySchemeType = Object.freeze({
  API_KEY: "apiKey",
  HTTP: "http",
  MUTUAL_TLS: "mutualTLS",
  OAUTH2: "oauth2",
  OPEN_ID_CONNECT: "openIdConnect",
} as const);

/** The `scheme` of an `http` security scheme. */
export const HTTPAuthenticationScheme = Object.freeze({
  BASIC: "basic",
  BEARER: "bearer",
  DIGEST: "digest",
  NEGOTIATE: "negotiate",
} as const);

/** Where an API key travels. */
export const APIKeyLocation = Object.freeze({
  QUERY: "query",
  HEADER: "header",
  COOKIE: "cookie",
} as const);

/** The `format` of a string. */
export const StringFormat = Object.freeze({
  DATE: "date",
  DATE_TIME: "date-time",
  TIME: "time",
  DURATION: "duration",
  PASSWORD: "password",
  BYTE: "byte",
  BINARY: "binary",
  EMAIL: "email",
  UUID: "uuid",
  URI: "uri",
  HOSTNAME: "hostname",
  IPV4: "ipv4",
  IPV6: "ipv6",
} as const);

/** The `format` of a number. */
export const NumberFormat = Object.freeze({
  FLOAT: "float",
  DOUBLE: "double",
} as const);

/** The `format` of an integer. */
export const IntegerFormat = Object.freeze({
  INT32: "int32",
  INT64: "int64",
} as const);
