import { toPattern } from "../../openapi/pattern.js";
import { inexpressible, lostPattern, notJson, REFINEMENT, unknownType } from "../findings.js";
import { defaultOf } from "../read/absence.js";
import { ANY_BYTES, isFile, JSON_TYPE } from "../read/media-types.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { isAnyJson } from "../read/style.js";
import { isCodec, reaches, type Step } from "../read/unwrap.js";
import { objectDraft, recordDraft, tupleDraft } from "./containers.js";
import type { Context, KindConverter } from "./context.js";
import { catchDraft, defaultDraft } from "./defaults.js";
import { Draft, ENUM_NAMES, isString, neverDraft, nullDraft, orNull, valuesDraft } from "./draft.js";
import { intersectionDraft } from "./intersections.js";
import { pipeDraft } from "./pipes.js";
import { unionDraft } from "./unions.js";

const typed =
  (type: string): KindConverter =>
  () =>
    new Draft({ type });

const anything: KindConverter = () => new Draft({});

const inner: KindConverter = (node, context) => context.use(node.inner);

const endsInTransform: Step = (node) => {
  if (node.kind === "pipe") return isCodec(node) || (node.children[1] as Node);
  return node.kind === "transform" || ((WRAPPERS.has(node.kind) || node.kind === "union") && node.children);
};

const opaque = (what: string): Draft => new Draft({}).lose(unknownType(what));

export const unknownKind: KindConverter = (node) => opaque(`z.${node.kind}()`);

// `format: binary` is written in every OpenAPI version, because documentation pages need it to show a file picker.
const file: KindConverter = () => new Draft({ type: "string", format: "binary", contentMediaType: ANY_BYTES });

/**
 * Makes a converter for a type that JSON does not have, such as `Date`. The type is documented in its serialized form.
 */
const serializedAs =
  (type: string, format: string, name: string, form: string): KindConverter =>
  (node, context) => {
    const draft = new Draft({ type, format });
    return node.def.coerce || context.side === "output" ? draft : draft.lose(notJson(name, form));
  };

const hasOwnNames = ({ def }: Node): boolean => Object.entries(def.entries ?? {}).some(([key, value]) => key !== value);

function listed(node: Node, context: Context): Draft {
  const values = node.values;
  if (values.every(isString) && !(context.codegen && hasOwnNames(node))) return valuesDraft(values);
  const numbers = values.map((value) => (typeof value === "bigint" ? Number(value) : value));
  const isJson = (value: unknown): boolean =>
    value === null || Number.isFinite(value) || /^(str|boo)/.test(typeof value);
  let draft = valuesDraft([...new Set(numbers.filter(isJson))]);
  // Generators read `x-enum-varnames` only next to an `enum`, so a `const` is rewritten as an `enum` of one value.
  if (context.codegen && node.def.entries && "const" in draft.json && hasOwnNames(node)) {
    draft = draft.without("const").with({ enum: [draft.json.const] });
  }
  // The entries are reversed so that the first name is kept when two names have the same value.
  const names = new Map(
    Object.entries(node.def.entries ?? {})
      .reverse()
      .map(([name, value]) => [value, name]),
  );
  if (names.size > 0) draft.json[ENUM_NAMES] = values.map((value) => names.get(value));
  return values.some((value) => typeof value === "bigint") ? draft.lose(notJson("bigint", "an integer")) : draft;
}

function templateLiteral(node: Node): Draft {
  const regex = node.internals?.pattern;
  const pattern = regex && toPattern(regex);
  if (pattern) return new Draft({ type: "string", pattern });
  return new Draft({ type: "string" }).lose(regex ? lostPattern(regex) : inexpressible("this template"));
}

/** The converter for each kind of Zod schema. A test checks that this table covers the installed version of Zod. */
export const KINDS: ReadonlyMap<string, KindConverter> = new Map(
  Object.entries<KindConverter>({
    string: typed("string"),
    number: typed("number"),
    boolean: typed("boolean"),
    null: nullDraft,
    any: anything,
    unknown: anything,
    never: neverDraft,
    undefined: neverDraft,
    void: neverDraft,
    bigint: serializedAs("integer", "int64", "bigint", "an integer"),
    date: serializedAs("string", "date-time", "Date", "a date-time string"),
    file,
    enum: listed,
    literal: listed,
    template_literal: templateLiteral,

    object: objectDraft,
    record: recordDraft,
    array: (node, context) => new Draft({ type: "array", items: context.use(node.inner) }),
    tuple: tupleDraft,
    union: unionDraft,
    intersection: intersectionDraft,

    optional: (node, context) =>
      node.rules.keepsDefaults || !defaultOf(node)
        ? context.use(node.inner)
        : context.use(node.inner).without("default"),
    // `.nonoptional()` rejects an input if a transform returns undefined for it, which the document cannot predict.
    nonoptional: (node, context) =>
      reaches(node.inner, endsInTransform) && context.side === "input"
        ? context.use(node.inner).lose(REFINEMENT)
        : context.use(node.inner),
    readonly: inner,
    catch: catchDraft,
    lazy: (node, context) => (isAnyJson(node) ? new Draft({}) : context.use(node.inner)),
    promise: inner,
    alias: (node, context) => context.use(node.inner).lose(...(node.def.loss ? [node.def.loss] : [])),
    // `json_text` is not a Zod kind. This library uses it for the `data` of a server-sent event, which is JSON in a
    // string.
    json_text: ({ reader, def }, context) =>
      new Draft({
        type: "string",
        contentMediaType: JSON_TYPE,
        contentSchema: context.use(reader.read(def.innerType)),
      }),
    nullable: (node, context) => orNull(context.use(node.inner)),
    default: defaultDraft,
    prefault: defaultDraft,
    success: (node, context) => (context.side === "input" ? context.use(node.inner) : new Draft({ type: "boolean" })),

    pipe: pipeDraft,
    transform: (node, context) => {
      if (context.side === "output") return opaque("A transform's output");
      return new Draft({}).lose(...((node.def.transform?.length ?? 0) > 1 ? [REFINEMENT] : []));
    },
    custom: (node, context) => (isFile(node) ? file(node, context) : opaque("z.custom() or z.instanceof()")),
    map: unknownKind,
    set: unknownKind,
    symbol: unknownKind,
    nan: unknownKind,
    function: unknownKind,
  }),
);
