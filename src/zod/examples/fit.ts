// Checks whether an example is valid for a schema's input, its output or both, without running the user's refinements
// or transforms. place.ts uses the result to decide where each example is shown.
import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { findMapping, isOfType } from "../convert/declared-types.js";
import { readDefault } from "../convert/defaults.js";
import type { TypeMappings } from "../options.js";
import { isOptional } from "../read/absence.js";
import { leavesAlone } from "../read/checks.js";
import { fitter, joinsLeaves, judgeOf, MAX_STEPS } from "../read/fits.js";
import { isBytes } from "../read/media-types.js";
import { metaOf, metaThrough } from "../read/meta.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { inputOf, isCodec, outputOf, peek, unwrap } from "../read/unwrap.js";

/** The circumstances that affect whether an example is valid. */
export interface ExampleOptions {
  readonly mappings: TypeMappings;
  /** True in a parameter, a header or a form. These are sent as text, so `"5"` and `5` are the same value. */
  readonly isText?: boolean;
  /**
   * True for an example inside a Schema Object, which requests and responses may share. Such an example may omit a
   * `readOnly` or `writeOnly` field, whether it is validated as an input or as an output. Otherwise the example alone
   * could split one component in two, such as `PetInput` and `Pet`, which would rename a type in generated clients.
   */
  readonly isShared?: boolean;
}

/**
 * The ways to validate an example, from the strictest to the most lenient:
 *
 * - `documented` accepts what the document describes.
 * - `parsed` also accepts what Zod would coerce, preprocess or catch.
 * - `decoded` also accepts the decoded value of a codec.
 */
const MODES = ["documented", "parsed", "decoded"] as const;

type Mode = (typeof MODES)[number];

export interface ExampleResult {
  /** Whether the example is valid as the schema's "input", its "output" or both. The list is empty for neither. */
  sides: Side[];
  /** True if the example is valid only as a codec's decoded value, which is not the form that is sent. */
  isDecoded?: boolean;
  /** Why the example is invalid, if it is valid neither as an input nor as an output. */
  problem?: string;
}

/**
 * Returns whether a JSON value is valid as a schema's input, its output or both. The value is first validated strictly,
 * against what the document describes. If it fails as both input and output, the more lenient entries of `MODES` are
 * tried in order. If validity cannot be determined, the value counts as valid.
 */
export function validateExample(node: Node, value: unknown, options: ExampleOptions): ExampleResult {
  let problems: (string | undefined)[] = [];
  for (const mode of MODES) {
    const sides: Side[] = ["input", "output"];
    problems = sides.map((side) => peek(() => new ExampleCheck(side, mode, options).problemWith(node, value)));
    const fitting = sides.filter((_, index) => problems[index] === undefined);
    if (fitting.length > 0) return { sides: fitting, isDecoded: mode === "decoded" };
  }
  return { sides: [], problem: problems[0] };
}

/** The JSON type that is documented for each kind of Zod schema, unless the user declares another type. */
export const TYPE_OF_KIND: Dict = {
  object: "object",
  record: "object",
  array: "array",
  tuple: "array",
  string: "string",
  number: "number",
  boolean: "boolean",
};

/** The kinds of schema that have no JSON form. Any example is accepted for them. */
const WITHOUT_JSON_FORM = /^(?:map|set|symbol|nan|function)$/;

const CONTAINERS = /^(?:object|record|array|tuple)$/;

/** Returns the values that a scalar may mean when it is sent as text or coerced. For example, `"5"` may mean `5`. */
function interpretationsOf(value: unknown): unknown[] {
  if (typeof value === "object") return [value];
  const text = String(value);
  return [value, text, Number(text), text === "true" || text === "false" ? text === "true" : value];
}

/** Validates an example against either the input or the output of a schema, at one level of strictness from `MODES`. */
class ExampleCheck {
  readonly #side: Side;
  readonly #mode: Mode;
  readonly #options: ExampleOptions;
  readonly #fits: (node: Node | undefined, value: unknown) => boolean;
  /** The path of field names from the example's root to the value that is being validated. */
  readonly #keys: string[] = [];
  /** The values that are validated by an intersection. A key that one member does not know may belong to another. */
  readonly #intersected = new Set<unknown>();
  #problem: string | undefined;
  #steps = 0;

  constructor(side: Side, mode: Mode, options: ExampleOptions) {
    this.#side = side;
    this.#mode = mode;
    this.#options = options;
    this.#fits = fitter(side, (node, value, check) => {
      if (++this.#steps > MAX_STEPS) return true;
      const before = this.#problem;
      this.#problem = undefined;
      const fits = this.#fitsDeclared(node, value) ?? this.#fitsKind(node, value, () => check(node, value));
      if (fits) this.#problem = before;
      else if (node.kind === "union") this.#fail("fits no member of its union");
      else if (!this.#problem)
        this.#fail(judgeOf[this.#side](node)(value) ?? "does not have the structure that its schema requires");
      return fits;
    });
  }

  problemWith(node: Node, value: unknown): string | undefined {
    return this.#fits(node, value) ? undefined : this.#problem;
  }

  #fail(problem: string): false {
    this.#problem = `${this.#keys.length > 0 ? JSON.stringify(this.#keys.join(".")) : "it"} ${problem}`;
    return false;
  }

  /**
   * Validates a value against a type that the user declared with `.meta({ type })` or `mapToOpenAPIType`. Returns
   * undefined if Zod's own type should decide instead.
   */
  #fitsDeclared(node: Node, value: unknown): boolean | undefined {
    const { mappings, isText } = this.#options;
    const mapping = findMapping(node, mappings);
    const type = metaOf(node)?.type ?? mapping?.type;
    if (!type && !mapping) return undefined;
    const [input, output] = [unwrap(node, "input"), unwrap(node, "output")];
    // A type that is declared on a transform describes the transform's output, so it does not apply to the input.
    if (output.kind === "transform" && input !== output && this.#side === "input") return undefined;
    if (!type)
      return mapping?.schema === node.source ? undefined : this.#fits(node.reader.read(mapping?.schema), value);
    const ownType = own(TYPE_OF_KIND, (this.#side === "input" ? input : output).kind);
    if (type === ownType || (type === "integer" && ownType === "number")) return undefined;
    if ((isText ? interpretationsOf(value) : [value]).some((each) => isOfType(each, type))) return true;
    // The value does not have the declared type. A lenient validation (any mode but "documented") still accepts a value
    // of Zod's own type. The output of a transform has no such type to fall back on.
    return this.#mode === "documented" || output.kind === "transform"
      ? this.#fail(`must be of the type ${type}`)
      : undefined;
  }

  /**
   * Validates a value according to the kind of its schema. `check` runs the schema's built-in Zod rules on the value.
   */
  #fitsKind(node: Node, value: unknown, check: () => boolean): boolean {
    const { kind } = node;
    if (isBytes(node) || WITHOUT_JSON_FORM.test(kind)) return true;
    if (WRAPPERS.has(kind)) return this.#fitsWrapper(node, value);
    if (kind === "pipe") return this.#fitsPipe(node, value);
    if (kind === "success") return typeof value === "boolean" || this.#side === "input";
    if (kind === "intersection") this.#intersected.add(value);
    if (kind === "union" || kind === "intersection") return check();
    if (!CONTAINERS.test(kind)) return this.#fitsScalar(node, value);
    // In a parameter, a header or a form, an array or an object may be given in serialized form, such as `"a,b"`. A
    // single value also counts as an array with one item.
    if (this.#options.isText && typeof value === "string") return true;
    if (this.#options.isText && kind === "array" && !Array.isArray(value)) return this.#fits(node.inner, value);
    if (kind === "object" && isDict(value)) return this.#fitsObject(node, value);
    return (kind === "record" && this.#intersected.has(value)) || check();
  }

  #fitsWrapper(node: Node, value: unknown): boolean {
    if (node.kind === "nullable" && value === null) return true;
    if (node.kind === "catch" && this.#mode !== "documented") return true;
    if (this.#fits(node.inner, value)) return true;
    // Zod does not validate a default or a `.catch()` value, so that value is a valid output even if the schema rejects
    // it.
    const hasFallback = this.#side === "output" && (node.kind === "default" || node.kind === "catch");
    return hasFallback && JSON.stringify(readDefault(node).value) === JSON.stringify(value);
  }

  #fitsPipe(node: Node, value: unknown): boolean {
    const [first, second] = node.children as [Node, Node];
    if (isCodec(node) && this.#side === "output" && !node.reader.encodesResponses) return this.#fits(second, value);
    if (isCodec(node)) return (this.#mode === "decoded" && this.#fits(second, value)) || this.#fits(first, value);
    // A `z.preprocess()` function may turn any input into a valid one.
    if (first.kind === "transform" && this.#mode !== "documented") return true;
    // The document merges a pipe such as `z.string().pipe(z.email())` into one schema, so the value must pass both
    // schemas of the pipe.
    const isPlain = joinsLeaves(node);
    if (isPlain && leavesAlone(first.checks, value)) return this.#fits(first, value) && this.#fits(second, value);
    return this.#fits(this.#side === "input" || isPlain ? inputOf(node) : outputOf(node), value);
  }

  #fitsObject(node: Node, value: Dict): boolean {
    const { keys, rest } = node;
    const others = rest && !this.#intersected.has(value) ? Object.keys(value) : [];
    return [...new Set([...keys, ...others])].every((key) => {
      const field = node.field(key) ?? (rest as Node);
      const part = own(value, key);
      this.#keys.push(key);
      const fits = part === undefined ? this.#mayBeMissing(field) || this.#fail("is missing") : this.#fits(field, part);
      this.#keys.pop();
      return fits;
    });
  }

  #mayBeMissing(field: Node): boolean {
    const side = this.#side;
    if (isOptional(field, side)) return true;
    const inner = unwrap(field, side);
    // An example cannot contain a file, so a file field may be missing from it.
    if (isBytes(inner.kind === "array" ? unwrap(inner.inner, side) : inner)) return true;
    const { readOnly, writeOnly } = metaThrough(field);
    if (!this.#options.isShared && this.#mode === "documented") return Boolean(side === "input" ? readOnly : writeOnly);
    return Boolean(readOnly || writeOnly) || (this.#mode !== "documented" && isOptional(field, side, true));
  }

  #fitsScalar(node: Node, value: unknown): boolean {
    const { kind, def } = node;
    const isCoerced = def.coerce === true && this.#mode !== "documented";
    const isLoose = isCoerced || this.#options.isText === true;
    if ((isCoerced && kind === "boolean") || (this.#options.isText && value === "")) return true;
    if (kind === "date") return typeof value === "string" ? !Number.isNaN(Date.parse(value)) : isCoerced;
    // A bigint may be given as a string of digits, because a JSON number cannot hold a large integer exactly.
    if (kind === "bigint")
      return /^-?\d+$/.test(String(value)) && (typeof value === "number" || this.#mode !== "documented");
    const candidates = isLoose ? interpretationsOf(value) : [value];
    if (kind === "literal" && Number.isInteger(value)) candidates.push(BigInt(value as number));
    // Checks after `.trim()` apply to the changed value. If the value would change, only the earlier checks must pass.
    const passes = (each: unknown): boolean =>
      !judgeOf.output(node)(each) || (!leavesAlone(node.checks, each) && !judgeOf.input(node)(each));
    return candidates.some(passes) || this.#fail(judgeOf.output(node)(value) as string);
  }
}
