// What `.meta({ param })` and `.meta({ header })` may set. Anything else would make the document invalid.

import type { RenderPlace } from "../../core/render/converter.js";
import { type Dict, isDict, isExtension, own, pick } from "../../support/dict.js";
import { badParam } from "../findings.js";
import type { Metadata } from "../options.js";
import { namedExamples } from "./media-types.js";

const STYLES: Record<string, string[]> = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  formData: ["form", "spaceDelimited", "pipeDelimited"],
  header: ["simple"],
  cookie: ["form"],
};

type Fits = (value: unknown, location: string, release: number) => boolean;

const isFlag: Fits = (value) => typeof value === "boolean";
const isQueryFlag: Fits = (value, location) => typeof value === "boolean" && /^(?:query|formData)$/.test(location);

const isMediaType = (media: unknown): boolean =>
  isDict(media) &&
  !(media.example !== undefined && media.examples) &&
  Object.keys(media).every((key) => /^(?:schema|examples?|x-.*)$/.test(key));

const isExample = (each: unknown): boolean => !(isDict(each) && "value" in each && "externalValue" in each);

const FIELDS: Record<string, Fits> = {
  description: (value) => typeof value === "string",
  deprecated: isFlag,
  example: () => true,
  examples: (value) => typeof value === "object" && value !== null && Object.values(value).every(isExample),
  required: isFlag,
  explode: isFlag,
  allowEmptyValue: isQueryFlag,
  allowReserved: (value, location, release) =>
    isQueryFlag(value, release > 3.1 && location === "path" ? "query" : location, release),
  style: (value, location, release) =>
    own(STYLES, location)?.includes(value as string) || (release > 3.1 && location === "cookie" && value === "cookie"),
  content: (value) => isDict(value) && Object.keys(value).length === 1 && Object.values(value).every(isMediaType),
  collectionFormat: (value, location, release) =>
    release < 3 &&
    (value === "multi" ? isQueryFlag(true, location, release) : /^(?:csv|ssv|tsv|pipes)$/.test(String(value))),
};

const describes = (key: string): boolean => /^(?:description|deprecated|examples?|x-.*)$/.test(key);

export function fieldsFromMeta({ param, header }: Metadata, source: Dict, place: RenderPlace): Dict {
  const isHeader = source.in === undefined;
  const location = String(source.in ?? "header");
  const ofParam = isDict(param) ? param : {};
  // A schema may serve as both, and how it travels in a query says nothing of a header.
  const {
    id: _id,
    name: _name,
    in: stated,
    ...given
  } = isHeader ? { ...pick(ofParam, describes), ...(header as Dict) } : ofParam;
  const warn = (key: string, why: string): void =>
    place.report(badParam(`${isHeader ? "header" : "param"}.${key}`, why));
  if (stated !== undefined && stated !== location)
    warn("in", `is "${stated}", but it stands in ${location}. Make the two agree`);
  const fields = pick(given, (key) => {
    const fits =
      given[key] === undefined || isExtension(key) || own(FIELDS, key)?.(given[key], location, place.release);
    if (!fits) warn(key, `is left out, since OpenAPI allows no such field or value in a ${location}. Correct it`);
    return Boolean(fits);
  });
  if (fields.examples) fields.examples = namedExamples(fields.examples as Dict);
  if (fields.examples && fields.example !== undefined) warn("example", 'is left out beside "examples". Keep one');
  // The two exclude each other, and what is written in the operation wins.
  if (fields.examples || source.examples) fields.example = undefined;
  if (source.example !== undefined) fields.examples = undefined;
  return fields;
}
