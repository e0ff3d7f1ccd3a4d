// Takes one parameter, or one field of a form, apart by its `style`, `explode` or `content`.

import { essenceOf } from "../../support/content-type.js";
import { type Dict, isDict } from "../../support/dict.js";
import { fieldsOf } from "../../zod/read/fields.js";
import { fitter } from "../../zod/read/fits.js";
import type { Node } from "../../zod/read/node.js";
import { reaches, type Step } from "../../zod/read/search.js";
import { mayBeList, mayBeObject, styleOf } from "../../zod/read/style.js";
import { inputOf, insideOf } from "../../zod/read/unwrap.js";
import { isJson } from "../media-types.js";
import { inBrackets } from "./brackets.js";
import { blank, Delimited, fromJson, Typed } from "./pieces.js";
import { asItIs, type Source, unescaped } from "./sources.js";

/** A field of a form is in "form". */
export type Place = "path" | "query" | "header" | "cookie" | "form";

export interface Field {
  readonly name: string;
  readonly node: Node;
  readonly place: Place;
  /** The Parameter Object or Encoding Object that the user wrote. */
  readonly written: Dict;
}

/** Gives the field's piece of text, or nothing if it was not sent. */
export type Take = (source: Source) => unknown;

const DELIMITERS: Record<string, string | undefined> = {
  ...{ spaceDelimited: " ", pipeDelimited: "|" },
  ...{ csv: ",", ssv: " ", tsv: "\t", pipes: "|" },
};

export function styleIn({ node, place, written }: Field): { style: string; explode: boolean } {
  const ours = styleOf(node, place === "form" ? "query" : place, "input", written);
  const usual = place === "path" || place === "header" ? "simple" : "form";
  const style = String(written.collectionFormat ?? written.style ?? ours.style ?? usual);
  const explode = written.explode ?? ours.explode ?? /^(?:form|cookie|multi|deepObject)$/.test(style);
  return { style, explode: explode === true };
}

/** An object whose keys are sent as parameters of their own. */
export function isSpread(field: Field): boolean {
  const { style, explode } = styleIn(field);
  const isForm = style === "form" || style === "cookie";
  return isForm && explode && field.written.content === undefined && mayBeObject(field.node, "input");
}

export const spreadKeys = ({ node }: Field): [string, Node][] => [...(fieldsOf(node, "input")?.fields ?? [])];

const mayHoldComma: Step = (node) => {
  if (node.kind === "enum" || node.kind === "literal") return node.values.some((value) => /,/.test(String(value)));
  if (node.kind === "pipe") return inputOf(node);
  if (node.children.length > 0) return insideOf(node);
  return !/^(?:number|bigint|boolean|date|null|undefined|never)$/.test(node.kind);
};

/** The text without what its style puts in front, and what stands between its parts. */
function frame(text: string, name: string, style: string, explode: boolean): [text: string, delimiter: string] {
  // The texts of OpenAPI before 3.0.4 show dots between the parts, exploded or not, and clients follow them.
  if (style === "label") return [text.replace(/^\./, ""), explode || !text.includes(",") ? "." : ","];
  if (style !== "matrix") return [text, DELIMITERS[style] ?? ","];
  const inner = text === `;${name}` ? "" : text.replaceAll(`;${name}=`, ";").replace(/^;/, "");
  return [inner, explode ? ";" : ","];
}

function splitter(field: Field): (text: string, source: Source) => Delimited {
  const { name, node, place } = field;
  const { style, explode } = styleIn(field);
  const repeats = explode && place !== "path" && place !== "header";
  const hasPairs = explode && !repeats;
  const isObject = mayBeObject(node, "input");
  const holdsCommas = reaches(node, mayHoldComma);
  // Swagger UI joins a form's list with commas. That is plain to read where no item can hold one.
  const isOneItem = repeats && (place !== "form" || holdsCommas);
  return (given, source) => {
    const decoded = style === "cookie" ? asItIs : source.unescape;
    const [text, delimiter] = frame(given, name, style, explode);
    const whole = decoded(text);
    if (isOneItem || text === "") return new Delimited(whole, isOneItem ? [whole] : [], hasPairs);
    // An escaped comma is part of an item. But clients also escape delimiters, so it is one wherever that is safe.
    const isExact = text.includes(delimiter) || (holdsCommas && place !== "cookie" && /[,;]/.test(delimiter));
    const parts = isExact && delimiter !== " " ? text.split(delimiter).map(decoded) : whole.split(delimiter);
    if (place !== "header") return new Delimited(whole, parts, hasPairs);
    // RFC 9110 has a list's empty items ignored. In an object's keys and values, one keeps its place.
    const trimmed = parts.map((part) => part.trim());
    return new Delimited(whole, isObject && !hasPairs ? trimmed : trimmed.filter(Boolean), hasPairs);
  };
}

/** A browser sends a cookie once for each path that has it, the most specific first. */
function single({ name, place }: Field): Take {
  return place === "cookie"
    ? (source) => (source.get(name) as unknown[] | undefined)?.[0]
    : (source) => source.get(name);
}

function inMediaType(field: Field, type: string): Take {
  const take = single(field);
  return (source) => {
    const text = unescaped(take(source), source);
    const json = typeof text === "string" && isJson(essenceOf(type)) ? fromJson(text) : undefined;
    // Swagger UI sends a string without JSON's quotes.
    const fits = fitter("input");
    return json && (!fits(field.node, text) || fits(field.node, json.value)) ? json : new Typed(text);
  };
}

export function takerOf(field: Field): Take {
  const { name, node, place, written } = field;
  const [type] = isDict(written.content) ? Object.keys(written.content) : [];
  if (type !== undefined) {
    const take = inMediaType(field, type);
    return (source) => (source.get(name) === undefined ? undefined : take(source));
  }
  if (isSpread(field))
    return takerOfAll(spreadKeys(field).map(([key, inner]) => [key, { name: key, node: inner, place, written: {} }]));
  const { style, explode } = styleIn(field);
  const isScalar = !mayBeList(node, "input") && !mayBeObject(node, "input");
  const take = isScalar || (place === "cookie" && !explode) ? single(field) : (source: Source) => source.get(name);
  if (isScalar && !/^(?:label|matrix|cookie)$/.test(style)) return (source) => unescaped(take(source), source);
  const split = splitter(field);
  return (source) => {
    const nested = inBrackets(name, source);
    const value = nested ?? take(source);
    if (typeof value === "string") return split(value, source);
    if (nested || !Array.isArray(value)) return value;
    if (explode) return unescaped(value, source);
    return value.flatMap((each) => (typeof each === "string" ? split(each, source).parts : [each]));
  };
}

/** Gives an object of the fields that were sent, or nothing if none was. */
export function takerOfAll(fields: [key: string, field: Field][]): (source: Source) => Dict | undefined {
  const takers = fields.map(([key, field]) => ({ key, take: takerOf(field) }));
  return (source) => {
    let pieces: Dict | undefined;
    for (const { key, take } of takers) {
      const piece = take(source);
      if (piece === undefined) continue;
      pieces ??= blank();
      pieces[key] = piece;
    }
    return pieces;
  };
}
