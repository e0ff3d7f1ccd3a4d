// Reads a path item as a client sees it: with the fields of the items that it refers to, and its parameters looked up.
import { ANY_LOCATION } from "../../openapi/keywords.js";
import { METHODS } from "../../openapi/structure.js";
import { type Dict, isExtension, isObject } from "../../support/dict.js";
import { isReference, type Outline } from "../outline.js";
import type { Place } from "../place.js";

export interface Parameter {
  /** Where the list has it, or the reference to it. */
  place: Place;
  /** Empty if it is external or malformed, so that it could be any parameter. */
  value: Dict;
  /** The same for two parameters that are one to a server. */
  identity: string | undefined;
}

export interface Operation {
  place: Place;
  /** With those of its path item that it does not override. */
  parameters: Parameter[];
}

export interface PathItem {
  place: Place;
  parameters: Parameter[];
  operations: Operation[];
  /** False if a part of it is behind a reference that is not followed. */
  isWhole: boolean;
}

export function identityOf(location: unknown, name: string): string {
  return `${location} ${location === "header" ? name.toLowerCase() : name}`;
}

export function parametersIn(list: Place | undefined, outline: Outline): Parameter[] {
  return (list?.items() ?? []).map((place) => {
    const value = outline.resolve(place)?.value ?? {};
    return typeof value.name === "string" && ANY_LOCATION.has(value.in)
      ? { place, value, identity: identityOf(value.in, value.name) }
      : { place, value: {}, identity: undefined };
  });
}

function readPathItem(place: Place, outline: Outline): PathItem {
  const chain = outline.chainAt(place);
  const field = (key: string): Place | undefined => chain.find(({ value }) => key in value)?.place.at(key);
  const shared = field("parameters");
  const operations = [
    ...METHODS.flatMap((method) => field(method) ?? []),
    ...(field("additionalOperations")?.entries() ?? []),
  ]
    .filter(({ value }) => isObject(value))
    .map((operation) => {
      const own = parametersIn(operation.at("parameters"), outline);
      const overridden = new Set(own.flatMap(({ identity }) => identity ?? []));
      const inherited = parametersIn(shared, outline).filter(({ identity }) => !overridden.has(identity ?? ""));
      return { place: operation, parameters: [...inherited, ...own] };
    });
  return {
    place,
    parameters: parametersIn(shared, outline),
    operations,
    isWhole: outline.resolve(place) !== undefined,
  };
}

export function pathsOf(outline: Outline): PathItem[] {
  const places = outline.root.at("paths").entries();
  return places.filter(({ key }) => key.startsWith("/")).map((place) => readPathItem(place, outline));
}

export function webhooksOf(outline: Outline): PathItem[] {
  const places = outline.root.at("webhooks").entries();
  return places.map((place) => readPathItem(place, outline));
}

/** The paths, webhooks and callbacks. A path item among the components counts where it is referred to. */
export function pathItemsOf(outline: Outline): PathItem[] {
  const callbacks = outline.all("callback").filter((callback) => !isReference(callback));
  const places = callbacks.flatMap(({ place }) => place.entries().filter(({ key }) => !isExtension(key)));
  return [...pathsOf(outline), ...webhooksOf(outline), ...places.map((place) => readPathItem(place, outline))];
}

export function operationsOf(outline: Outline): Operation[] {
  return pathItemsOf(outline).flatMap(({ operations }) => operations);
}

/** Each list as it is written, and each operation's together with those of its path item. */
function parameterListsOf(outline: Outline): Parameter[][] {
  const owners = [...outline.all("pathItem"), ...outline.all("operation")];
  const written = owners.map(({ place }) => parametersIn(place.at("parameters"), outline));
  return [...written, ...operationsOf(outline).map(({ parameters }) => parameters)];
}

/** For a location whose parameter must stand alone: each other one there or in `rival`, with the name of the first. */
export function rivalsOf(location: string, rival: string, outline: Outline): [other: Place, name: unknown][] {
  return parameterListsOf(outline).flatMap((parameters) => {
    const sole = parameters.find(({ value }) => value.in === location);
    if (!sole) return [];
    return parameters
      .filter(({ value, identity }) => identity !== sole.identity && (value.in === location || value.in === rival))
      .map(({ place }): [Place, unknown] => [place, sole.value.name]);
  });
}
