// Which sides of a schema an example fits, found with none of the user's code run. place.ts places the examples.
import type { Side } from "../../openapi/walker.js";
import { type Dict, isDict, own } from "../../support/dict.js";
import { findMapping, isOfType } from "../convert/declared-types.js";
import { readDefault } from "../convert/defaults.js";
import type { TypeMappings } from "../options.js";
import { isOptional } from "../read/absence.js";
import { leavesAlone } from "../read/checks.js";
import { fitter, isLeaf, judgeOf, MAX_STEPS } from "../read/fits.js";
import { isBytes } from "../read/media-types.js";
import { metaOf, metaThrough } from "../read/meta.js";
import { type Node, WRAPPERS } from "../read/node.js";
import { inputOf, isCodec, outputOf, peek, unwrap } from "../read/unwrap.js";

/** Where an example stands. */
export interface Setting {
  readonly mappings: TypeMappings;
  /** In a parameter, a header or a form, where `"5"` and `5` are sent alike. */
  readonly isText?: boolean;
  /**
   * In a Schema Object, which may serve both sides. There the sides must not disagree on an example unless their
   * schemas differ anyway, or the example alone would split a component and rename a client's type.
   */
  readonly isShared?: boolean;
}

/** Each reading allows more than the one before: what the document shows, what Zod would parse, a codec's decoded value. */
const READINGS = ["documented", "parsed", "decoded"] as const;

type Reading = (typeof READINGS)[number];

export interface Fit {
  /** Empty if the example fits neither side. */
  sides: Side[];
  /** Whether it fits only as a codec's decoded value, which is never sent. */
  isDecoded?: boolean;
  /** What is wrong with it, if it fits neither side. */
  fault?: string;
}

/** The sides that a JSON value fits, by the strictest reading that either side passes. In doubt it fits. */
export function fitOf(node: Node, value: unknown, setting: Setting): Fit {
  let faults: (string | undefined)[] = [];
  for (const reading of READINGS) {
    const sides: Side[] = ["input", "output"];
    faults = sides.map((side) => peek(() => new ExampleCheck(side, reading, setting).faultOf(node, value)));
    const fitting = sides.filter((_, index) => faults[index] === undefined);
    if (fitting.length > 0) return { sides: fitting, isDecoded: reading === "decoded" };
  }
  return { sides: [], fault: faults[0] };
}

/** The JSON type that the document gives to each kind, unless the user declares another. */
export const TYPE_OF_KIND: Dict = {
  object: "object",
  record: "object",
  array: "array",
  tuple: "array",
  string: "string",
  number: "number",
  boolean: "boolean",
};

/** The kinds that have no JSON form of their own, so that any example may be right. */
const OPAQUE = /^(?:map|set|symbol|nan|function)$/;

const HOLDS_PARTS = /^(?:object|record|array|tuple)$/;

/** The values that a scalar may stand for when it is sent as text, or coerced. */
function spellingsOf(value: unknown): unknown[] {
  if (typeof value === "object") return [value];
  const text = String(value);
  return [value, text, Number(text), text === "true" || text === "false" ? text === "true" : value];
}

/** One walk of an example through one side of a schema. */
class ExampleCheck {
  readonly #side: Side;
  readonly #reading: Reading;
  readonly #setting: Setting;
  readonly #fits: (node: Node | undefined, value: unknown) => boolean;
  /** The fields that lead to the part that is being judged. */
  readonly #keys: string[] = [];
  /** The objects under an intersection, whose members share their keys. */
  readonly #intersected = new Set<unknown>();
  #fault: string | undefined;
  #steps = 0;

  constructor(side: Side, reading: Reading, setting: Setting) {
    this.#side = side;
    this.#reading = reading;
    this.#setting = setting;
    this.#fits = fitter(side, (node, value, check) => {
      if (++this.#steps > MAX_STEPS) return true;
      const before = this.#fault;
      this.#fault = undefined;
      const fits = this.#fitsDeclared(node, value) ?? this.#fitsKind(node, value, () => check(node, value));
      if (fits) this.#fault = before;
      else if (node.kind === "union") this.#fail("fits no member of its union");
      else if (!this.#fault) this.#fail(judgeOf[this.#side](node)(value) ?? "has other parts than its schema");
      return fits;
    });
  }

  faultOf(node: Node, value: unknown): string | undefined {
    return this.#fits(node, value) ? undefined : this.#fault;
  }

  #fail(problem: string): false {
    this.#fault = `${this.#keys.length > 0 ? JSON.stringify(this.#keys.join(".")) : "it"} ${problem}`;
    return false;
  }

  /** The verdict of a type that the user has put in place of Zod's, if there is one. */
  #fitsDeclared(node: Node, value: unknown): boolean | undefined {
    const { mappings, isText } = this.#setting;
    const mapping = mappings.size > 0 ? findMapping(node, mappings) : undefined;
    const type = metaOf(node)?.type ?? mapping?.type;
    if (!type && !mapping) return undefined;
    const [input, output] = [unwrap(node, "input"), unwrap(node, "output")];
    // A type that is declared on a transform is that of its output.
    if (output.kind === "transform" && input !== output && this.#side === "input") return undefined;
    if (!type)
      return mapping?.schema === node.source ? undefined : this.#fits(node.reader.read(mapping?.schema), value);
    const ownType = own(TYPE_OF_KIND, (this.#side === "input" ? input : output).kind);
    if (type === ownType || (type === "integer" && ownType === "number")) return undefined;
    if ((isText ? spellingsOf(value) : [value]).some((each) => isOfType(each, type))) return true;
    // A value of Zod's own type may still be meant, but a transform has no type to go by.
    return this.#reading === "documented" || output.kind === "transform"
      ? this.#fail(`must be of the type ${type}`)
      : undefined;
  }

  /** `check` is the verdict of Zod's own rules on the value. */
  #fitsKind(node: Node, value: unknown, check: () => boolean): boolean {
    const { kind } = node;
    if (isBytes(node) || OPAQUE.test(kind)) return true;
    if (WRAPPERS.has(kind)) return this.#fitsWrapper(node, value);
    if (kind === "pipe") return this.#fitsPipe(node, value);
    if (kind === "success") return typeof value === "boolean" || this.#side === "input";
    if (kind === "intersection") this.#intersected.add(value);
    if (kind === "union" || kind === "intersection") return check();
    if (!HOLDS_PARTS.test(kind)) return this.#fitsScalar(node, value);
    // As text, a list or an object may be written in its style, and one value is a list of one.
    if (this.#setting.isText && typeof value === "string") return true;
    if (this.#setting.isText && kind === "array" && !Array.isArray(value)) return this.#fits(node.inner, value);
    if (kind === "object" && isDict(value)) return this.#fitsObject(node, value);
    return (kind === "record" && this.#intersected.has(value)) || check();
  }

  #fitsWrapper(node: Node, value: unknown): boolean {
    if (node.kind === "nullable" && value === null) return true;
    if (node.kind === "catch" && this.#reading !== "documented") return true;
    if (this.#fits(node.inner, value)) return true;
    // Zod puts a default or a caught value in without parsing it.
    const hasFallback = this.#side === "output" && (node.kind === "default" || node.kind === "catch");
    return hasFallback && JSON.stringify(readDefault(node).value) === JSON.stringify(value);
  }

  #fitsPipe(node: Node, value: unknown): boolean {
    const [first, second] = node.children as [Node, Node];
    if (isCodec(node) && this.#side === "output" && !node.reader.encodesResponses) return this.#fits(second, value);
    if (isCodec(node)) return (this.#reading === "decoded" && this.#fits(second, value)) || this.#fits(first, value);
    // A preprocess may make anything fit.
    if (first.kind === "transform" && this.#reading !== "documented") return true;
    // The document shows two plain steps as one schema, on both sides.
    const isPlain = isLeaf(first) && isLeaf(second) && !second.def.coerce;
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
      const fits = part === undefined ? this.#mayLack(field) || this.#fail("is missing") : this.#fits(field, part);
      this.#keys.pop();
      return fits;
    });
  }

  #mayLack(field: Node): boolean {
    const side = this.#side;
    if (isOptional(field, side)) return true;
    const inner = unwrap(field, side);
    // An example cannot hold a file, and a form's example may simply leave it out.
    if (isBytes(inner.kind === "array" ? unwrap(inner.inner, side) : inner)) return true;
    const { readOnly, writeOnly } = metaThrough(field);
    if (!this.#setting.isShared && this.#reading === "documented")
      return Boolean(side === "input" ? readOnly : writeOnly);
    return Boolean(readOnly || writeOnly) || (this.#reading !== "documented" && isOptional(field, side, true));
  }

  #fitsScalar(node: Node, value: unknown): boolean {
    const { kind, def } = node;
    const isCoerced = def.coerce === true && this.#reading !== "documented";
    const isLoose = isCoerced || this.#setting.isText === true;
    if ((isCoerced && kind === "boolean") || (this.#setting.isText && value === "")) return true;
    if (kind === "date") return typeof value === "string" ? !Number.isNaN(Date.parse(value)) : isCoerced;
    // A large integer can only be written as a string.
    if (kind === "bigint")
      return /^-?\d+$/.test(String(value)) && (typeof value === "number" || this.#reading !== "documented");
    const spellings = isLoose ? spellingsOf(value) : [value];
    if (kind === "literal" && Number.isInteger(value)) spellings.push(BigInt(value as number));
    // The checks after `.trim()` see another value, unless it leaves this one alone.
    const passes = (each: unknown): boolean =>
      !judgeOf.output(node)(each) || (!leavesAlone(node.checks, each) && !judgeOf.input(node)(each));
    return spellings.some(passes) || this.#fail(judgeOf.output(node)(value) as string);
  }
}
