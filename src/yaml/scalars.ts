// Spells texts as YAML. js-yaml chooses the style, so that neither YAML 1.1 nor 1.2 misreads it.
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
  value: [(node) => list(BLOCK, node), "- ", ""],
  key: [(node) => list(BLOCK, map(BLOCK, node)), "- ", ": []"],
  flowValue: [(node) => list(BLOCK, list(FLOW, node)), "- [", "]"],
  flowKey: [(node) => list(BLOCK, map(FLOW, node)), "- {", ": []}"],
  // At the margin, `---` and `...` would end the document.
  topKey: [(node) => map(BLOCK, node), "", ": []"],
  topFlowValue: [(node) => list(FLOW, node), "[", "]"],
  topFlowKey: [(node) => map(FLOW, node), "{", ": []}"],
};

/** YAML finds the end of a longer key only after a `?`. */
const LONGEST_KEY = 1024;
const LONG_KEY = new RegExp(`^.{${LONGEST_KEY + 1}}`, "su");

/** Might this key need a `?` before it? An escape is at most six characters. */
export function mayNeedMark(key: string): boolean {
  return key.length > LONGEST_KEY / 6 - 2 || key.includes("\n");
}

/** The further lines of a value are indented by one level. A key that needs a `?` starts with it. */
export function spellAll(values: string[], role: Role, options: ScalarOptions): string[] {
  const [hold, before, after] = HOLDERS[role];
  const documents = values.map((value) => ({ contents: hold(text(value)), directives: [], explicitEnd: true }));
  const indent = role === "value" ? options.indent : 2;
  return present(documents, { ...options, indent, schema: DUMP_SCHEMA, scalarStyleRules: STYLE_RULES })
    .split("\n...\n", values.length)
    .map((document) => {
      const written = document.slice(before.length, document.length - after.length);
      if (role === "key" || role === "topKey") return written.replace(/\n *$/, "");
      return role.endsWith("Key") && LONG_KEY.test(written) ? `? ${written}` : written;
    });
}

/** What YAML writes as it is and gives no meaning to: ASCII's letters, and most of what is past ASCII but spaces. */
const LETTER = String.raw`A-Za-z\xA1-\u167F\u1681-\u1FFF\u2010-\u2027\u2060-\u2FFF\u3001-\uD7FF\uE000-\uFEFE\uFF00-\uFFFD\u{10000}-\u{10FFFF}`;

/** Words, digits and references, with no character that YAML gives a meaning to but a first `#`. */
const SIMPLE = new RegExp(String.raw`^(?:[${LETTER}$/#][${LETTER}\d_$/.()+ -]*(?<! )|\d+)$`, "u");
const KEYWORD = /^(?:y|n|yes|no|on|off|true|false|null)$/i;

/** One line that starts with a letter. Outside a flow collection, only a few of its signs have a meaning. */
const SENTENCE = new RegExp(`^[${LETTER}][${LETTER} -~]*$`, "u");
const ENDS_PLAIN_TEXT = /: | #|[: ]$/;

/** Most texts stand as they are or in quotes. Asking js-yaml takes many times as long. */
export function spellSimply(value: string, role: Role, { forceQuotes, quoteStyle }: ScalarOptions): string | undefined {
  if (value.length > LONGEST_KEY - 2 || KEYWORD.test(value)) return undefined;
  if (!SIMPLE.test(value) && !(role === "value" && SENTENCE.test(value))) return undefined;
  const needsQuotes = /^[#\d]/.test(value) || ENDS_PLAIN_TEXT.test(value) || (forceQuotes && !/key$/i.test(role));
  if (!needsQuotes) return value;
  if (quoteStyle !== "single") return JSON.stringify(value);
  return value.includes("'") ? undefined : `'${value}'`;
}
