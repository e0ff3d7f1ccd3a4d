// Spells one text as YAML. js-yaml chooses the style, so that neither YAML 1.1 nor 1.2 misreads it.
import {
  COLLECTION_STYLE,
  type CollectionStyle,
  DEFAULT_SCALAR_STYLE_RULES,
  DUMP_SCHEMA,
  type Node,
  type PresenterOptions,
  present,
  SCALAR_STYLE,
  type ScalarLayout,
} from "js-yaml";

/** Where a text stands. A flow collection is one in brackets or braces. */
export type Role = "value" | "key" | "topKey" | "flowValue" | "flowKey" | "topFlowValue" | "topFlowKey";

export type ScalarOptions = Required<Pick<PresenterOptions, "indent" | "lineWidth" | "quoteStyle" | "forceQuotes">>;

/** Ends a document whose last text ends in empty lines. */
export const OPEN_END = "\n...";

/** Inside a flow collection, readers of YAML 1.1 end a plain text at a `?`, and start none with a `:`. */
function quoteForYaml11(layout: ScalarLayout): void {
  if (layout.flowOnly && /^:|\?/.test(layout.node.value)) layout.allowedStylesMask &= ~(1 << SCALAR_STYLE.PLAIN);
}

export const STYLE_RULES = [quoteForYaml11, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];

const { BLOCK, FLOW } = COLLECTION_STYLE;
const TAG = "tag:yaml.org,2002:";

function text(value: string): Node {
  return { kind: "scalar", tag: `${TAG}str`, tagged: false, style: SCALAR_STYLE.PLAIN, value };
}

function list(style: CollectionStyle, ...items: Node[]): Node {
  return { kind: "sequence", tag: `${TAG}seq`, tagged: false, style, items };
}

function map(style: CollectionStyle, key: Node): Node {
  return { kind: "mapping", tag: `${TAG}map`, tagged: false, style, items: [{ key, value: list(FLOW) }] };
}

/** js-yaml writes only whole documents. For each role: the smallest that has it, and what stands around the text. */
const HOLDERS: Readonly<Record<Role, [hold: (node: Node) => Node, before: string, after: string]>> = {
  value: [(node) => list(BLOCK, node), "- ", "\n"],
  key: [(node) => list(BLOCK, map(BLOCK, node)), "- ", ": []\n"],
  flowValue: [(node) => list(BLOCK, list(FLOW, node)), "- [", "]\n"],
  flowKey: [(node) => list(BLOCK, map(FLOW, node)), "- {", ": []}\n"],
  // At the margin, `---` and `...` would end the document.
  topKey: [(node) => map(BLOCK, node), "", ": []\n"],
  topFlowValue: [(node) => list(FLOW, node), "[", "]\n"],
  topFlowKey: [(node) => map(FLOW, node), "{", ": []}\n"],
};

/** YAML finds the end of a longer key only after a `?`. */
const LONGEST_KEY = 1024;
const LONG_KEY = new RegExp(`^.{${LONGEST_KEY + 1}}`, "su");

/**
 * The further lines of a value are indented by one level. One that ends in empty lines has `OPEN_END` after them. A key
 * that needs a `?` starts with it.
 */
export function spell(value: string, role: Role, options: ScalarOptions): string {
  const [hold, before, after] = HOLDERS[role];
  const written = present([{ contents: hold(text(value)), directives: [] }], {
    ...options,
    indent: role === "value" ? options.indent : 2,
    schema: DUMP_SCHEMA,
    scalarStyleRules: STYLE_RULES,
  }).slice(before.length, -after.length);
  if (role === "key" || role === "topKey") return written.trimEnd();
  return role.endsWith("Key") && LONG_KEY.test(written) ? `? ${written}` : written;
}

/** Words, digits and references, with no character that YAML gives a meaning to but a first `#`. */
const SIMPLE = /^(?:[\p{L}$/#][\p{L}\d_$/.()+ -]*(?<! )|\d+)$/u;
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;

/** One line that starts with a letter. Outside a flow collection, only a few of its signs have a meaning. */
const SENTENCE = /^\p{L}[\p{L} -~]*$/u;
const ENDS_PLAIN_TEXT = /: | #|[: ]$/;

/** Most texts stand as they are or in quotes. Asking js-yaml takes many times as long. */
export function spellSimply(value: string, role: Role, { forceQuotes, quoteStyle }: ScalarOptions): string | undefined {
  if (value.length > LONGEST_KEY - 2 || KEYWORD.test(value)) return undefined;
  if (!SIMPLE.test(value) && !(role === "value" && SENTENCE.test(value))) return undefined;
  const needsQuotes = /^[#\d]/.test(value) || ENDS_PLAIN_TEXT.test(value) || (forceQuotes && !/key$/i.test(role));
  if (!needsQuotes) return value;
  return quoteStyle === "single" ? `'${value.replaceAll("'", "''")}'` : JSON.stringify(value);
}
