// Decides where each example appears in the document. An example is shown only on the side (input or output) where it
// is valid, and is moved next to the body or parameter that it illustrates.
import type { Place } from "../../core/collect/expander.js";
import { COMPONENT_NAME } from "../../openapi/sections.js";
import { essenceOf, isJson } from "../../support/content-type.js";
import { toJson } from "../../support/copier.js";
import { type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, fill, isDict, isObject, mapValues, own, pick } from "../../support/dict.js";
import type { Context } from "../convert/context.js";
import { toStringbool } from "../convert/defaults.js";
import { Draft, isNull } from "../convert/draft.js";
import type { ExpandContext } from "../expand/context.js";
import { hiddenValue, versionLacks } from "../findings.js";
import type { Target } from "../older/respell.js";
import { fieldsOf } from "../read/fields.js";
import { isForm, JSON_TYPE } from "../read/media-types.js";
import { metaOf, metaThrough, NO_META, parameterName } from "../read/meta.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { holdsSameValue, layersOf, peek, reaches, type Step, unwrap } from "../read/unwrap.js";
import { validateExample } from "./fit.js";

/** The current position in the document, and the spec that the document belongs to. */
type PlaceInSpec = Pick<ExpandContext, "place" | "spec">;

// Diagnostics about examples.

const subject = (name?: string): string => (name === undefined ? "The example" : `The example "${name}"`);

const invalidExample = (name: string | undefined, problem: string): Finding =>
  warning("bad-example", `${subject(name)} does not fit its schema: ${problem}. Correct it.`);

const notEncoded = (what: string): Finding => hiddenValue(what, "it is not in the form that the codec sends");

const notJson = (what: string): Finding => hiddenValue(what, "it cannot be read as JSON");

const ofOtherSide = (name?: string): Finding =>
  hiddenValue(subject(name), "it is valid only for the other side (input or output) of its schema");

/** The warnings about examples that would be valid if they were sent as text, such as `"5"` for a number. */
const VALID_AS_TEXT = new WeakSet<Finding>();

/**
 * Tests whether a warning about an example should be suppressed. That is so if the example is valid as text, and its
 * schema is inline in a parameter, a header, a form or a plain-text body.
 */
export function isValidAsText(finding: Finding, { path }: Place, release: number): boolean {
  if (!VALID_AS_TEXT.has(finding) || path[0] === "definitions" || path[1] === "schemas") return false;
  const start = path.findIndex((key) => key === "schema" || key === "itemSchema");
  // In OpenAPI 2.0 only a body has a `schema` key, so a path without that key is in a parameter or a header.
  if (release < 3) return start < 0;
  const type = path[start - 2] === "content" ? String(path[start - 1]) : undefined;
  return type === undefined ? start > 0 : isForm(type) || type.startsWith("text/plain");
}

/** Tests whether a value is sent as text. That is so in a parameter or a header, which has no media type, and outside JSON. */
const isSentAsText = (mediaType: string | undefined): boolean =>
  mediaType === undefined || !isJson(essenceOf(mediaType));

// Reading the different forms in which users write examples.

const EXAMPLE_KEY = /^(?:\$ref|id|summary|description|value|externalValue|dataValue|serializedValue|x-.*)$/;

/**
 * Tells an Example Object from a plain example value. `{ id: 1, description: "A pet" }` counts as a plain value, even
 * though both of its keys are allowed in an Example Object.
 */
function isExampleObject(given: unknown): given is Dict {
  if (!isDict(given) || !Object.keys(given).every((key) => EXAMPLE_KEY.test(key))) return false;
  return !("id" in given) || (typeof given.id === "string" && Object.keys(given).some((key) => /value$/i.test(key)));
}

/**
 * Converts examples to a map of Example Objects. For example, `[1]` becomes `{ example1: { value: 1 } }`, and `{ small:
 * 1 }` becomes `{ small: { value: 1 } }`.
 */
export function namedExamples(examples: Dict | unknown[]): Record<string, Dict> {
  if (Array.isArray(examples)) return Object.fromEntries(examples.map((value, at) => [`example${at + 1}`, { value }]));
  return mapValues(examples, (each) => (isExampleObject(each) ? each : { value: each }));
}

/** Returns the value of an Example Object, or undefined if it has only a `$ref` or an `externalValue`. */
const valueIn = (example: unknown): unknown =>
  isDict(example) ? (example.value === undefined ? example.dataValue : example.value) : undefined;

/** Converts named examples to the array of values that a Schema Object's `examples` expects. */
export const valuesOfExamples = (named: Dict): unknown[] =>
  Object.values(namedExamples(named))
    .map(valueIn)
    .filter((value) => value !== undefined);

export const hasExamples = (holder: Dict): boolean => holder.example !== undefined || holder.examples !== undefined;

const asJson = (value: unknown): unknown => peek(() => toJson(value));

// Examples inside a Schema Object.

const pipes: Step = (node) => node.kind === "pipe" || (node.children.length > 0 && node.children);

/**
 * Removes from `fields` each `example`, `examples` entry and `default` that is valid only as the schema's output while
 * its input is being converted, or the reverse. An example that is valid as neither is kept, and the returned schema
 * carries a warning about it.
 *
 * `isOfOutput` is true if the fields declare the type of a transform's output while the input is being converted.
 */
export function filterExamplesBySide(
  fields: Dict,
  draft: Draft,
  node: Node,
  context: Pick<Context, "side" | "mappings">,
  isOfOutput = false,
): Draft {
  const options = { mappings: context.mappings, isShared: true };
  const findings: Finding[] = [];
  const shown = (given: unknown, key: string, name?: string): unknown[] => {
    const sent = toStringbool(node, given, draft) ?? given;
    const value = asJson(sent);
    if (value === undefined) {
      findings.push(notJson(key === "examples" ? subject(name) : `The value of "${key}"`));
      return [];
    }
    const { sides, isDecoded, problem } = validateExample(node, value, options);
    if (isDecoded) findings.push(notEncoded("A value in the metadata"));
    if (isDecoded || (isOfOutput && String(sides) !== "input")) return [];
    // A null example gets no warning, because an outer `.nullable()` may make it valid.
    if (problem && key !== "default" && value !== null) {
      const finding = invalidExample(name, problem);
      if (!validateExample(node, value, { ...options, isText: true }).problem) VALID_AS_TEXT.add(finding);
      findings.push(finding);
    }
    return sides.length !== 1 || sides[0] === context.side ? [sent] : [];
  };
  // For the input of a transform, prefer the examples set before the transform: they certainly describe the input.
  if (hasExamples(draft.json) && unwrap(node, "input") !== unwrap(node, "output") && context.side === "input") {
    delete fields.example;
    delete fields.examples;
  }
  for (const key of ["example", "default"]) {
    if (fields[key] === undefined || (key === "default" && (fields.type || !reaches(node, pipes)))) continue;
    const [kept] = shown(fields[key], key);
    if (kept === undefined) delete fields[key];
    else fields[key] = kept;
  }
  const { examples } = fields;
  if (isDict(examples) || (Array.isArray(examples) && examples.length > 0)) {
    const entries = Object.entries(namedExamples(examples)).filter(([, each]) => valueIn(each) !== undefined);
    const hasNames = isDict(examples) || examples.length > 1;
    const kept = entries.flatMap(([name, each]) => shown(valueIn(each), "examples", hasNames ? name : undefined));
    if (kept.length > 0) fields.examples = kept;
    else delete fields.examples;
  }
  return draft.lose(...findings);
}

/**
 * Moves the examples that the user passed to `components.schema()` from `fields` into the converted schema, so that
 * they are validated and written like the examples of `.meta()`. If `fields` changes the schema's structure, no example
 * is validated, because the documented schema may then accept values that Zod rejects.
 */
export function withComponentExamples(given: Draft, fields: Dict, node: Node, target: Target): Draft {
  const isReshaped = Object.keys(fields).some((key) => /^(?:type|properties|required|enum|nullable|\w+Of)$/.test(key));
  const losses = isReshaped ? given.losses?.filter(({ code }) => code !== "bad-example") : given.losses;
  if (!hasExamples(fields) && losses?.length === given.losses?.length) return given;
  const examples = fill({}, { example: fields.example, examples: fields.examples });
  delete fields.example;
  delete fields.examples;
  let draft = given.with();
  draft.losses = losses;
  const { mappings } = target.spec.settings;
  if (!isReshaped) draft = filterExamplesBySide(examples, draft, node, { side: target.place.side, mappings });
  if (isDict(examples.examples)) examples.examples = valuesOfExamples(examples.examples);
  return draft.with(examples);
}

// Examples next to a schema, in a Media Type Object, a parameter or a header.

/**
 * Validates the examples of `holder`, which is a Media Type Object, a parameter or a header. An example is removed if
 * it is valid only as the schema's output where the input is documented, or the reverse. An example that is valid as
 * neither is kept, with a warning.
 */
export function checkExamples(
  holder: Dict,
  node: Node,
  mediaType: string | undefined,
  { place, spec }: PlaceInSpec,
): Dict {
  if (!hasExamples(holder)) return holder;
  const isText = isSentAsText(mediaType);
  const options = { mappings: spec.settings.mappings, isText };
  const isShown = (given: unknown, name?: string): boolean => {
    const value = given === undefined ? undefined : asJson(given);
    // For a media type such as XML or CSV, a string example is the serialized body, so it is not validated.
    if (value === undefined || (typeof value === "string" && mediaType && isText && !isForm(mediaType))) return true;
    const { sides, isDecoded, problem } = validateExample(node, value, options);
    const parsed = problem && typeof value === "string" ? peek(() => JSON.parse(value)) : undefined;
    if (isDict(parsed) || Array.isArray(parsed)) return isShown(parsed, name);
    const isHidden = isDecoded || (!problem && !sides.includes(place.side));
    if (problem) place.report(invalidExample(name, problem));
    else if (isHidden) place.report(isDecoded ? notEncoded(subject(name)) : ofOtherSide(name));
    return !isHidden;
  };
  const result = { ...holder };
  const { example, examples } = holder;
  if (!isShown(example)) result.example = undefined;
  if (isDict(examples) && Object.keys(examples).length > 0) {
    const kept = pick(examples, (name) => isShown(valueIn(examples[name]), name));
    result.examples = Object.keys(kept).length > 0 ? kept : undefined;
  }
  return result;
}

const wrapsOrPipes = ({ kind }: Node): boolean => WRAPPERS.has(kind) || kind === "pipe";

/** Returns `root`, followed by the schemas that are found by following its `$ref` or unwrapping `anyOf: [X, null]`. */
function draftsBehind(root: Draft, { follow }: Target): Draft[] {
  const drafts = [root];
  for (const draft of drafts) {
    const { anyOf } = draft.json;
    const next = draft.ref ? follow(draft) : Array.isArray(anyOf) && isNull(anyOf[1]) && anyOf[0];
    if (next instanceof Draft && drafts.length < 8) drafts.push(next);
  }
  return drafts;
}

/**
 * Rewrites an Example Object so that it is valid in this OpenAPI version. `value` excludes the other value fields, and
 * `dataValue` and `serializedValue` do not exist before 3.2.
 */
function exampleForVersion(release: number, example: Dict): Dict {
  const { value, dataValue, serializedValue, externalValue, ...rest } = example;
  if (value === undefined && release >= 3.2) return example;
  const inPlace = [value, dataValue, serializedValue].find((each) => each !== undefined);
  return inPlace === undefined ? example : { ...rest, value: inPlace };
}

/**
 * Returns the examples of a schema that must be written next to it, because a Schema Object cannot hold them. Those are
 * named examples and, in OpenAPI 3.0, a list of several examples.
 */
function examplesToLift(node: Node, draft: Draft, target: Target): Dict | undefined {
  const { place } = target;
  const inner = (draft.json.anyOf as Draft[] | undefined)?.[0];
  const component = (draft.ref ?? inner?.ref)?.value as Dict | undefined;
  // A layer is followed by its substitute, if `mapToOpenAPIType` has given it one.
  const layers = layersOf(node, wrapsOrPipes).flatMap((layer) => [layer, target.spec.documentedAs(layer)]);
  const written = [...new Set(layers)].flatMap((layer) => target.examplesOf(layer));
  const records = [component?.examples, ...written].filter(isDict);
  if (records.length === 0 && place.release > 3) return undefined;

  const values = draftsBehind(draft, target).find(({ json }) => json.examples)?.json.examples;
  const list = Array.isArray(values) ? values : [];
  const texts = new Set(list.map((value) => JSON.stringify(asJson(value))));
  const sentOf = (example: Dict): unknown => toStringbool(node, valueIn(example), draft) ?? valueIn(example);
  // The converted schema's `examples` already omits values that are valid only in the other direction (input or
  // output). A named example is therefore kept only if its value is in that list.
  const isListed = (example: Dict): boolean => texts.has(JSON.stringify(asJson(sentOf(example))));
  const all = records.map((record) => Object.entries(namedExamples(record)));
  const entries = (all.find((each) => each.some(([, example]) => isListed(example))) ?? all[0] ?? [])
    .filter(([, example]) => valueIn(example) === undefined || isListed(example))
    .map(([name, example]) => [name, "value" in example ? { ...example, value: sentOf(example) } : example] as const);
  if (entries.length === 0) return place.release === 3 && list.length > 1 ? namedExamples(list) : undefined;
  return Object.fromEntries(entries.map(([name, example]) => [name, exampleForVersion(place.release, example)]));
}

/**
 * A fast test that returns false for most schemas without examples, and converts no schema. In OpenAPI 3.0 the result
 * is always true, because an `addAttributeFunction` callback may add a list of examples, which a 3.0 Schema Object
 * cannot hold.
 */
export function mayHaveExamples(holder: Dict, node: Node, target: Target): boolean {
  if (target.place.release === 3 || hasExamples(holder) || target.spec.settings.mappings.size > 0) return true;
  if (target.examplesOf(node).some(isDict)) return true;
  // Most parameters are optional or have a default, so these two wrappers are worth looking into.
  if (node.kind === "optional" || node.kind === "default") return mayHaveExamples(holder, node.inner, target);
  return holdsSameValue(node);
}

/** Returns a Media Type Object, a parameter or a header with its own examples, or else with those of its schema. */
export function addExamples(holder: Dict, draft: Draft, node: Node, target: Target, mediaType?: string): Dict {
  if (!mayHaveExamples(holder, node, target)) return holder;
  if (hasExamples(holder)) return checkExamples(holder, node, mediaType, target);
  const examples = target.place.release < 3 ? undefined : examplesToLift(node, draft, target);
  if (!examples) return holder;
  // Requests and responses may share a Schema Object, but `holder` belongs to only one of them. The examples are
  // therefore validated again, more strictly: a response does not show an example that lacks a `readOnly` field.
  const options = { mappings: target.spec.settings.mappings, isText: isSentAsText(mediaType) };
  const kept = pick(examples, (name) => {
    const value = valueIn(examples[name]);
    const sides = value === undefined ? [] : validateExample(node, asJson(value), options).sides;
    return sides.length === 0 || sides.includes(target.place.side);
  });
  return Object.keys(kept).length > 0 ? { ...holder, examples: kept } : holder;
}

// Examples at the top level of a request body or a response, as in `{ schema: Pet, example }`.

/** Tests whether `examples` has the form of OpenAPI 2.0, where each key is a media type. */
const isByMediaType = (examples: unknown): examples is Dict =>
  isDict(examples) && Object.keys(examples).every((key) => /^[\w*.+-]+\/[\w*.+-]+(?:;|$)/.test(key));

/** Tests whether a request body or a response has top-level examples that must be moved into its `content`. */
export function hasShortExamples({ example, examples }: Dict, release: number): boolean {
  const hasMany = typeof examples === "object" && examples !== null;
  return example !== undefined || (hasMany && !(release < 3 && isByMediaType(examples)));
}

/**
 * Tests whether an entry of `examples` refers to an example component. As in a Media Type Object, any string that is a
 * valid component name or starts with `#/` is read as a reference.
 */
const isName = (example: unknown, release: number): boolean =>
  release >= 3 && typeof example === "string" && (COMPONENT_NAME.test(example) || example.startsWith("#/"));

/**
 * Moves the top-level examples of a request body or a response into `content`. They go to each media type that has the
 * same schema as the first one and has no examples of its own.
 *
 * If there is no `content`, it is created. Its media types are the keys of 2.0-style `examples`, or else `types`.
 */
export function withExamplesInContent(holder: Dict, release: number, types: readonly string[] = [JSON_TYPE]): Dict {
  const { example, examples } = holder;
  const implied = isByMediaType(examples) && example === undefined ? Object.keys(examples) : types;
  const { content = Object.fromEntries(implied.map((type) => [type, {}])) } = holder;
  if (!isDict(content)) return holder;
  const fieldsFor = (type: string): Dict => {
    if (typeof examples !== "object" || examples === null) return fill({}, { example });
    if (isByMediaType(examples) && Object.keys(examples).every((key) => key in content))
      return fill({}, { example: own(examples, type) ?? example });
    const names = isDict(examples) ? pick(examples, (name) => isName(examples[name], release)) : {};
    const named = { ...namedExamples(examples as Dict), ...names };
    // OpenAPI forbids `example` together with `examples`, so `example` becomes one more entry of `examples`.
    return { examples: example === undefined ? named : { example: { value: example }, ...named } };
  };
  const schemaOf = (media: unknown): unknown => (isDict(media) ? media.schema : media);
  const first = schemaOf(Object.values(content)[0]);
  const moved = mapValues(content, (media, type) => {
    const isMeant = isDict(media) && !hasExamples(media) && (isByMediaType(examples) || schemaOf(media) === first);
    return isMeant && media.$ref === undefined ? { ...media, ...fieldsFor(type) } : media;
  });
  return { ...holder, example: undefined, examples: undefined, content: moved };
}

// Splitting the example of a Zod object among the parameters or headers that are made from its fields.

type ObjectExample = [name: string | undefined, example: Dict];

/** Returns the examples of `holder` whose values are objects. A single example is unnamed, unless the user named it. */
function objectExamplesOf(holder: unknown): ObjectExample[] {
  if (!isObject(holder) || !hasExamples(holder)) return [];
  const { example, examples } = holder;
  const named = isDict(examples) || Array.isArray(examples) ? Object.entries(namedExamples(examples)) : [];
  const all: ObjectExample[] = example === undefined ? named : [["example", { value: example }], ...named];
  const objects = all.filter(([, each]) => isDict(valueIn(each)));
  return objects.length === 1 && !isDict(examples) ? objects.map(([, each]) => [undefined, each]) : objects;
}

/** Finds the key of a field in the example `whole`. If no key matches exactly, case is ignored, as in header names. */
function keyIn(whole: Dict, key: string, field: Node): string | undefined {
  const names = [key, parameterName(metaThrough(field), key)];
  const isAlike = (given: string): boolean => names.some((name) => name.toLowerCase() === given.toLowerCase());
  return names.find((name) => Object.hasOwn(whole, name)) ?? Object.keys(whole).find(isAlike);
}

/**
 * Warns if an invalid example has a key that matches no parameter, which is probably a misspelling. No other check
 * would notice that key, because each parameter validates only its own value.
 */
function checkKeys(object: Node, examples: ObjectExample[], { place, spec }: PlaceInSpec): void {
  for (const [name, example] of examples) {
    const fields = [...(fieldsOf(object, place.side)?.fields ?? [])];
    const value = (asJson(valueIn(example)) ?? {}) as Dict;
    const known = fields.map(([key, field]) => keyIn(value, key, field));
    const stray = Object.keys(value).find((key) => !known.includes(key));
    if (
      stray !== undefined &&
      validateExample(object, value, { mappings: spec.settings.mappings, isText: true }).problem
    )
      place.report(invalidExample(name, `no parameter is named ${JSON.stringify(stray)}`));
  }
}

/**
 * Splits the examples of a Zod object among the parameters that are made from its fields. Returns a function that gives
 * the `example` or `examples` for one field's parameter, or undefined if the object has no examples.
 *
 * `group` is what the user wrote, such as `{ in: "query", schema, example }`, and its examples take precedence. A
 * field's own examples come next, and the examples in the object's metadata come last.
 */
export function examplesByField(
  object: Node,
  group?: Dict,
  context?: PlaceInSpec,
): ((key: string, field: Node) => Dict) | undefined {
  const isPlain = !holdsSameValue(object) && typeof group?.schema !== "string";
  if (isPlain && !hasExamples(group ?? NO_META) && !hasExamples(metaOf(object) ?? NO_META)) return undefined;
  const component = typeof group?.schema === "string" && context?.spec.store.component("schema", group.schema);
  const layers = layersOf(object, holdsSameValue);
  const sources = [group, component, ...layers.map(metaOf)].map(objectExamplesOf);
  if (sources.every((examples) => examples.length === 0)) return undefined;
  const [written = []] = sources;
  const owners = [object, object, ...layers];
  if (context) for (const [index, owner] of owners.entries()) checkKeys(owner, sources[index] ?? [], context);
  return (key, field) => {
    const meta = metaThrough(field);
    const ofParameter = { ...(meta.param as Dict), ...(meta.header as Dict) };
    // A parameter with an `id` is a shared component, so it must not take examples from an object that contains it.
    const hasOwn = hasExamples(meta) || hasExamples(ofParameter) || ofParameter.id !== undefined;
    const partsOf = (examples: ObjectExample[]): ObjectExample[] =>
      examples.flatMap(([name, example]): ObjectExample[] => {
        const whole = valueIn(example) as Dict;
        const part = own(whole, keyIn(whole, key, field) ?? key);
        // A parameter is sent as text, so null is not a possible example.
        if (part === undefined || part === null) return [];
        const value = asJson(part);
        if (value === undefined) context?.place.report(notJson(subject(name)));
        const { summary, description } = example;
        return value === undefined ? [] : [[name, fill({}, { summary, description, value })]];
      });
    const parts = (hasOwn ? [written] : sources).map(partsOf).find((each) => each.length > 0) ?? [];
    const [[name, first] = []] = parts;
    const fields = name === undefined ? { example: first?.value } : { examples: Object.fromEntries(parts) };
    return written.length > 0 ? { example: undefined, examples: undefined, ...fields } : fields;
  };
}

// Examples in OpenAPI 2.0.

/** Returns the first example value of a parameter or a media type, because OpenAPI 2.0 can show only one. */
export function firstExample({ example, examples }: Dict, { place, spec }: PlaceInSpec): unknown {
  if (example !== undefined || !isDict(examples)) return example;
  const all = Object.values(examples).map((each) => valueIn(spec.store.follow("example", each)));
  const values = all.filter((value) => value !== undefined);
  if (all.length > Math.min(values.length, 1))
    place.report(versionLacks(2, "several examples, or one that is kept elsewhere"));
  return values[0];
}
