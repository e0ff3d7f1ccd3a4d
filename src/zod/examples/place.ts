// Puts each example where a reader sees it: on the side that it fits, and beside the body or parameter that it is of.
import type { Place } from "../../core/collect/expander.js";
import { COMPONENT_NAME } from "../../openapi/sections.js";
import { essenceOf } from "../../support/content-type.js";
import { toJson } from "../../support/copier.js";
import { type Finding, warning } from "../../support/diagnostics.js";
import { type Dict, fill, isDict, isObject, mapValues, own, pick } from "../../support/dict.js";
import type { Context } from "../convert/context.js";
import { asWord } from "../convert/defaults.js";
import { Draft, isNull } from "../convert/draft.js";
import type { ExpandContext } from "../expand/context.js";
import { hiddenValue, versionLacks } from "../findings.js";
import type { Target } from "../older/respell.js";
import { fieldsOf } from "../read/fields.js";
import { isForm, JSON_TYPE } from "../read/media-types.js";
import { metaOf, metaThrough, NO_META, parameterName } from "../read/meta.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { holdsSameValue, peek, reaches, type Step, unwrap } from "../read/unwrap.js";
import { fitOf } from "./fit.js";

/** The place that is being written, and its spec. */
type Surroundings = Pick<ExpandContext, "place" | "spec">;

// The diagnostics.

const subject = (name?: string): string => (name === undefined ? "The example" : `The example "${name}"`);

const misfit = (name: string | undefined, fault: string): Finding =>
  warning("bad-example", `${subject(name)} does not fit its schema: ${fault}. Correct it.`);

const notEncoded = (what: string): Finding => hiddenValue(what, "it is not in the form that the codec sends");

const notJson = (what: string): Finding => hiddenValue(what, "it cannot be read as JSON");

const ofOtherSide = (name?: string): Finding => hiddenValue(subject(name), "it fits only the other side of its schema");

/** The warnings of a schema's examples that would fit as text, such as `"5"` for a number. */
const RIGHT_AS_TEXT = new WeakSet<Finding>();

/** Is this a warning of an example that is right after all, since its schema stands in a parameter, header or form? */
export function isRightAsText(finding: Finding, { path }: Place, release: number): boolean {
  if (!RIGHT_AS_TEXT.has(finding) || path[0] === "definitions" || path[1] === "schemas") return false;
  const start = path.findIndex((key) => key === "schema" || key === "itemSchema");
  // In 2.0 only a body has a `schema`.
  if (release < 3) return start < 0;
  const type = path[start - 2] === "content" ? String(path[start - 1]) : undefined;
  return type === undefined ? start > 0 : isForm(type) || type.startsWith("text/plain");
}

const isJson = (type: string): boolean => /[/+]json$/.test(essenceOf(type));

// The forms in which people write examples.

const EXAMPLE_KEY = /^(?:\$ref|id|summary|description|value|externalValue|dataValue|serializedValue|x-.*)$/;

/** `{ id: 1, description: "A pet" }` is a value, though an Example Object may have both keys. */
function isExampleObject(given: unknown): given is Dict {
  if (!isDict(given) || !Object.keys(given).every((key) => EXAMPLE_KEY.test(key))) return false;
  return !("id" in given) || (typeof given.id === "string" && Object.keys(given).some((key) => /value$/i.test(key)));
}

/** A list of values, or a record of values or of Example Objects, as a record of Example Objects. */
export function namedExamples(examples: Dict | unknown[]): Record<string, Dict> {
  if (Array.isArray(examples)) return Object.fromEntries(examples.map((value, at) => [`example${at + 1}`, { value }]));
  return mapValues(examples, (each) => (isExampleObject(each) ? each : { value: each }));
}

/** The value of an Example Object. One that is a reference, or is kept elsewhere, has none. */
const valueIn = (example: unknown): unknown =>
  isDict(example) ? (example.value === undefined ? example.dataValue : example.value) : undefined;

/** Named examples as the list that a Schema Object holds. */
export const valuesOfExamples = (named: Dict): unknown[] =>
  Object.values(namedExamples(named))
    .map(valueIn)
    .filter((value) => value !== undefined);

export const hasExamples = (holder: Dict): boolean => holder.example !== undefined || holder.examples !== undefined;

const asJson = (value: unknown): unknown => peek(() => toJson(value));

// Examples in a Schema Object.

const pipes: Step = (node) => node.kind === "pipe" || (node.children.length > 0 && node.children);

/**
 * Changes the `example`, `examples` and `default` among a schema's `fields` so that each stays only on the side that
 * it fits. An example that fits neither side stays, with a warning. `isOfOutput` says that the fields declare the type
 * of a transform's output.
 */
export function keepOwnSide(
  fields: Dict,
  draft: Draft,
  node: Node,
  context: Pick<Context, "side" | "mappings">,
  isOfOutput = false,
): Draft {
  const setting = { mappings: context.mappings, isShared: true };
  const findings: Finding[] = [];
  const shown = (given: unknown, key: string, name?: string): unknown[] => {
    const sent = asWord(node, given, draft) ?? given;
    const value = asJson(sent);
    if (value === undefined) {
      findings.push(notJson(key === "examples" ? subject(name) : `The value of "${key}"`));
      return [];
    }
    const { sides, isDecoded, fault } = fitOf(node, value, setting);
    if (isDecoded) findings.push(notEncoded("A value in the metadata"));
    if (isDecoded || (isOfOutput && String(sides) !== "input")) return [];
    // A null may be meant for a `.nullable()` that is added further out.
    if (fault && key !== "default" && value !== null) {
      const finding = misfit(name, fault);
      if (!fitOf(node, value, { ...setting, isText: true }).fault) RIGHT_AS_TEXT.add(finding);
      findings.push(finding);
    }
    return sides.length !== 1 || sides[0] === context.side ? [sent] : [];
  };
  // Those inside a transform are surely of its input.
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
 * Moves the examples among the `fields` of `components.schema()` into the draft, where they are judged and spelled as
 * those of `.meta()` are. Fields that reshape the schema may make an example right that Zod would reject.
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
  if (!isReshaped) draft = keepOwnSide(examples, draft, node, { side: target.place.side, mappings });
  if (isDict(examples.examples)) examples.examples = valuesOfExamples(examples.examples);
  return draft.with(examples);
}

// Examples beside a schema, in a Media Type Object, a parameter or a header.

/** Takes out the examples of `holder` that fit only the other side, and warns of those that fit neither. */
export function checkExamples(
  holder: Dict,
  node: Node,
  mediaType: string | undefined,
  { place, spec }: Surroundings,
): Dict {
  if (!hasExamples(holder)) return holder;
  const isText = mediaType === undefined || !isJson(mediaType);
  const setting = { mappings: spec.settings.mappings, isText };
  const isShown = (given: unknown, name?: string): boolean => {
    const value = given === undefined ? undefined : asJson(given);
    // In a type such as XML or CSV, a string is the body as it is sent.
    if (value === undefined || (typeof value === "string" && mediaType && isText && !isForm(mediaType))) return true;
    const { sides, isDecoded, fault } = fitOf(node, value, setting);
    const parsed = fault && typeof value === "string" ? peek(() => JSON.parse(value)) : undefined;
    if (isDict(parsed) || Array.isArray(parsed)) return isShown(parsed, name);
    const isHidden = isDecoded || (!fault && !sides.includes(place.side));
    if (fault) place.report(misfit(name, fault));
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

/** A schema, and the schemas inside each one that `opens` says yes to. The outermost comes first. */
function layersOf(root: Node, opens: (node: Node) => boolean): Node[] {
  if (!opens(root)) return [root];
  const layers = new Set([root]);
  for (const node of layers) if (opens(node)) for (const inner of node.children) layers.add(inner);
  return [...layers];
}

/** A draft, and those that it refers to or makes nullable. */
function draftsBehind(root: Draft, { follow }: Target): Draft[] {
  const drafts = [root];
  for (const draft of drafts) {
    const { anyOf } = draft.json;
    const next = draft.ref ? follow(draft) : Array.isArray(anyOf) && isNull(anyOf[1]) && anyOf[0];
    if (next instanceof Draft && drafts.length < 8) drafts.push(next);
  }
  return drafts;
}

/** An Example Object may give its value in one way only. Before 3.2 it has no `dataValue` or `serializedValue`. */
function spelledFor(release: number, example: Dict): Dict {
  const { value, dataValue, serializedValue, externalValue, ...rest } = example;
  if (value === undefined && release >= 3.2) return example;
  const inPlace = [value, dataValue, serializedValue].find((each) => each !== undefined);
  return inPlace === undefined ? example : { ...rest, value: inPlace };
}

/**
 * The examples of a schema that must stand beside it: those with names, since a Schema Object holds only values, and
 * in 3.0 those of a list, since it holds only one.
 */
function examplesBeside(node: Node, draft: Draft, target: Target): Dict | undefined {
  const { place } = target;
  const inner = (draft.json.anyOf as Draft[] | undefined)?.[0];
  const component = (draft.ref ?? inner?.ref)?.value as Dict | undefined;
  const written = layersOf(node, wrapsOrPipes).map((layer) => metaOf(layer)?.examples);
  const records = [component?.examples, ...written].filter(isDict);
  if (records.length === 0 && place.release > 3) return undefined;

  const values = draftsBehind(draft, target).find(({ json }) => json.examples)?.json.examples;
  const list = Array.isArray(values) ? values : [];
  const texts = new Set(list.map((value) => JSON.stringify(asJson(value))));
  const sentOf = (example: Dict): unknown => asWord(node, valueIn(example), draft) ?? valueIn(example);
  // The draft holds the values that fit this side.
  const isListed = (example: Dict): boolean => texts.has(JSON.stringify(asJson(sentOf(example))));
  const all = records.map((record) => Object.entries(namedExamples(record)));
  const entries = (all.find((each) => each.some(([, example]) => isListed(example))) ?? all[0] ?? [])
    .filter(([, example]) => valueIn(example) === undefined || isListed(example))
    .map(([name, example]) => [name, "value" in example ? { ...example, value: sentOf(example) } : example] as const);
  if (entries.length === 0) return place.release === 3 && list.length > 1 ? namedExamples(list) : undefined;
  return Object.fromEntries(entries.map(([name, example]) => [name, spelledFor(place.release, example)]));
}

/**
 * Most schemas have no examples, and this says so cheaply. `draft` is the schema's own, if the render has it already.
 * In 3.0 a list of examples may also come from an attribute function.
 */
export function mayHaveExamples(holder: Dict, node: Node, draft: Draft | undefined, target: Target): boolean {
  if (!draft || target.place.release === 3 || hasExamples(holder)) return true;
  if (draft.json.examples || draft.json.anyOf || (draft.ref?.value as Dict | undefined)?.examples) return true;
  let inner = node;
  while (inner.kind === "optional" || inner.kind === "default") inner = inner.inner;
  return wrapsOrPipes(inner) || target.metaThrough(node).examples !== undefined;
}

/** Gives a Media Type Object, a parameter or a header its examples: its own, or else those of its schema. */
export function addExamples(holder: Dict, draft: Draft, node: Node, target: Target, mediaType?: string): Dict {
  if (!mayHaveExamples(holder, node, draft, target)) return holder;
  if (hasExamples(holder)) return checkExamples(holder, node, mediaType, target);
  const examples = target.place.release < 3 ? undefined : examplesBeside(node, draft, target);
  if (!examples) return holder;
  // Here the side is certain, so an example that lacks a `readOnly` field can be kept from a response.
  const setting = { mappings: target.spec.settings.mappings, isText: mediaType === undefined || !isJson(mediaType) };
  const kept = pick(examples, (name) => {
    const value = valueIn(examples[name]);
    const sides = value === undefined ? [] : fitOf(node, asJson(value), setting).sides;
    return sides.length === 0 || sides.includes(target.place.side);
  });
  return Object.keys(kept).length > 0 ? { ...holder, examples: kept } : holder;
}

// Examples beside the short `schema` of a body or a response.

/** Are these 2.0's `examples`, which hold one value for each media type? */
const isByMediaType = (examples: unknown): examples is Dict =>
  isDict(examples) && Object.keys(examples).every((key) => /^[\w*.+-]+\/[\w*.+-]+(?:;|$)/.test(key));

/** Does this body or response have examples that belong in its `content`? */
export function hasShortExamples({ example, examples }: Dict, release: number): boolean {
  const hasMany = typeof examples === "object" && examples !== null;
  return example !== undefined || (hasMany && !(release < 3 && isByMediaType(examples)));
}

/** A string among `examples` is the name of a component, as in a Media Type Object, wherever it can be one. */
const isName = (example: unknown, release: number): boolean =>
  release >= 3 && typeof example === "string" && (COMPONENT_NAME.test(example) || example.startsWith("#/"));

/**
 * Moves the examples of a body or a response to the media types of its first schema, unless those have their own.
 * One that has no `content` gets the media types that its examples name, or else `types`.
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
    // OpenAPI allows only one of the two fields.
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

// The example of a whole object of parameters or headers.

type WholeExample = [name: string | undefined, example: Dict];

/** The examples of `holder` whose values are objects. A lone one has no name. */
function wholeExamplesOf(holder: unknown): WholeExample[] {
  if (!isObject(holder) || !hasExamples(holder)) return [];
  const { example, examples } = holder;
  const named = isDict(examples) || Array.isArray(examples) ? Object.entries(namedExamples(examples)) : [];
  const all: WholeExample[] = example === undefined ? named : [["example", { value: example }], ...named];
  const objects = all.filter(([, each]) => isDict(valueIn(each)));
  return objects.length === 1 && !isDict(examples) ? objects.map(([, each]) => [undefined, each]) : objects;
}

/** The key under which an example holds the value of a field. Case is ignored if need be, as it is in a header. */
function keyIn(whole: Dict, key: string, field: Node): string | undefined {
  const names = [key, parameterName(metaThrough(field), key)];
  const isAlike = (given: string): boolean => names.some((name) => name.toLowerCase() === given.toLowerCase());
  return names.find((name) => Object.hasOwn(whole, name)) ?? Object.keys(whole).find(isAlike);
}

/** Each parameter judges its own part. This warns of what none would: a misspelled key in place of a needed one. */
function checkKeys(object: Node, examples: WholeExample[], { place, spec }: Surroundings): void {
  for (const [name, example] of examples) {
    const fields = [...(fieldsOf(object, place.side)?.fields ?? [])];
    const value = (asJson(valueIn(example)) ?? {}) as Dict;
    const known = fields.map(([key, field]) => keyIn(value, key, field));
    const stray = Object.keys(value).find((key) => !known.includes(key));
    if (stray !== undefined && fitOf(object, value, { mappings: spec.settings.mappings, isText: true }).fault)
      place.report(misfit(name, `no parameter is named ${JSON.stringify(stray)}`));
  }
}

/**
 * Gives a function from a field of a Zod object to the `example` or `examples` of its parameter, or nothing if the
 * object has no example. Those of `group`, which the user wrote beside the object, win over a field's own. A field's
 * own win over those of the object.
 */
export function examplesByField(
  object: Node,
  group?: Dict,
  context?: Surroundings,
): ((key: string, field: Node) => Dict) | undefined {
  const isPlain = !holdsSameValue(object) && typeof group?.schema !== "string";
  if (isPlain && !hasExamples(group ?? NO_META) && !hasExamples(metaOf(object) ?? NO_META)) return undefined;
  const component = typeof group?.schema === "string" && context?.spec.store.component("schema", group.schema);
  const layers = layersOf(object, holdsSameValue);
  const sources = [group, component, ...layers.map(metaOf)].map(wholeExamplesOf);
  if (sources.every((examples) => examples.length === 0)) return undefined;
  const [written = []] = sources;
  const owners = [object, object, ...layers];
  if (context) for (const [index, owner] of owners.entries()) checkKeys(owner, sources[index] ?? [], context);
  return (key, field) => {
    const meta = metaThrough(field);
    const ofParameter = { ...(meta.param as Dict), ...(meta.header as Dict) };
    // A parameter with an `id` is one component, which must be the same wherever it is used.
    const hasOwn = hasExamples(meta) || hasExamples(ofParameter) || ofParameter.id !== undefined;
    const partsOf = (examples: WholeExample[]): WholeExample[] =>
      examples.flatMap(([name, example]): WholeExample[] => {
        const whole = valueIn(example) as Dict;
        const part = own(whole, keyIn(whole, key, field) ?? key);
        // Text cannot be null.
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

// OpenAPI 2.0.

/** The one value that 2.0 can show of the examples beside a schema. */
export function firstExample({ example, examples }: Dict, { place, spec }: Surroundings): unknown {
  if (example !== undefined || !isDict(examples)) return example;
  const all = Object.values(examples).map((each) => valueIn(spec.store.follow("example", each)));
  const values = all.filter((value) => value !== undefined);
  if (all.length > Math.min(values.length, 1))
    place.report(versionLacks(2, "several examples, or one that is kept elsewhere"));
  return values[0];
}
