// Express and its body parsers reject some requests before `route()` runs. This error handler responds to those
// requests in the same format as `route()`.
import type { ErrorRequestHandler } from "express";
import type { CodedFault, RouteWithOptions } from "../../adapter.js";
import { ExpressExchange } from "./exchange.js";

interface ParserError extends Error {
  status?: number;
  /** body-parser sets this property. */
  type?: string;
  /** multer and zlib set this property. */
  code?: string;
}

/** Builds a 400 error. Callers pass a fixed message, because a parser's own message may quote the request. */
const unreadable = (location: CodedFault["in"], message: string): [number, CodedFault[]] => [
  400,
  [{ in: location, pointer: "", message, code: "unreadable" }],
];

function refusalFor({ name, message, status, type = "", code = "" }: ParserError): [number, CodedFault[]?] | undefined {
  if (name === "URIError" && status === 400) return unreadable("path", "Broken percent-encoding");
  if (type === "entity.too.large" || type === "parameters.too.many") return [413];
  if (type === "charset.unsupported" || type === "encoding.unsupported") {
    const pointer = type === "charset.unsupported" ? "/content-type" : "/content-encoding";
    return [415, [{ in: "header", pointer, message: "Not supported", code: "unsupported_media_type" }]];
  }
  if (type === "entity.parse.failed")
    return unreadable("body", name === "SyntaxError" ? "Malformed JSON" : "Cannot be read");
  if (status === 400 && (/^(?:request|querystring)\./.test(type) || /^(?:Z_|ERR_+ERROR_FORMAT)/.test(code)))
    return unreadable("body", "Cannot be read");
  if (name === "MulterError")
    return /^LIMIT_(?!UNEXPECTED)/.test(code) ? [413] : unreadable("body", "A part is not expected");
  // multer passes on busboy's errors, which have no code and can be recognized only by their message.
  const isBusboyError =
    /^(?:Unexpected end of (?:form|file)|Malformed (?:part header|content type)|Multipart: Boundary not found)$/.test(
      message,
    );
  return isBusboyError ? unreadable("body", "Malformed multipart body") : undefined;
}

export const withErrorHandler: RouteWithOptions["members"] = (refuse) => {
  const errorHandler: ErrorRequestHandler = (error, req, res, next) => {
    const refusal = typeof error === "object" && !res.headersSent ? refusalFor(error) : undefined;
    if (!refusal) return next(error);
    new Promise((resolve) => resolve(refuse(new ExpressExchange(req, res), ...refusal))).catch(next);
  };
  return { errorHandler };
};
