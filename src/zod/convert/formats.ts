import { escapeRegex, toPattern } from "../../openapi/pattern.js";
import { CIDR_V6, whole } from "../../support/addresses.js";
import type { Finding } from "../../support/diagnostics.js";
import { formatDiffers, lostPattern, REFINEMENT, unknownCheck } from "../findings.js";
import type { Check } from "../read/def.js";
import type { Node } from "../read/node.js";
import type { Zod3Check } from "../read/zod3.js";
import type { Context } from "./context.js";
import { constrain, type Draft } from "./draft.js";
import { ZOD3_FORMATS } from "./zod3-formats.js";

interface StringFormat {
  /** The standard `format` to write, if there is one that accepts every string that Zod accepts. */
  name?: string;
  /**
   * The diagnostic to report if Zod is stricter than the standard format. It is not reported if Zod's pattern is added.
   */
  narrower?: Finding;
  /** A `pattern` that is written even without the `formatPatterns` option. */
  pattern?: RegExp;
  encoding?: string;
  /**
   * The diagnostic to report if Zod validates something that neither `format` nor `pattern` can express, such as a
   * checksum.
   */
  loss?: Finding;
}

type FormatReader = (check: Check, node: Node) => StringFormat;

const narrower = (name: string, how: string): StringFormat => ({
  name,
  narrower: formatDiffers(name, `${how}. Set formatPatterns to add Zod's pattern`),
});

const EMAIL = narrower("email", "rejects some rare addresses that the standard format allows");
const UUID = narrower("uuid", "also checks the version and variant digits");
const DATE_TIME = narrower("date-time", "allows fewer offsets or precisions than the standard format");
const SHORT_TIME = formatDiffers("date-time", "also takes a time with no seconds in this release of Zod");
const URL_RULES = formatDiffers("url", "follows the WHATWG parser, which is not quite the uri format of RFC 3986");

const byPattern: FormatReader = ({ pattern }) => ({ pattern });

const withChecksum: FormatReader = ({ format = "", pattern }) => ({
  pattern,
  loss: formatDiffers(format, "also checks a checksum"),
});

/** Converts `z.url()`. A simple `protocol` becomes a pattern: for example, `/^https?$/` becomes `/^https?:/i`. */
function url({ protocol }: Check): StringFormat {
  const scheme = protocol && /^\^([\w?|()+:-]+)\$$/.exec(protocol.source)?.[1];
  // A protocol such as `/^a|b$/` gets no pattern, because each anchor applies to only one of its alternatives.
  const isWhole = scheme && !scheme.replace(/\([^()]*\)/g, "").includes("|");
  return { name: "uri", pattern: isWhole ? new RegExp(`^${scheme}:`, "i") : undefined, loss: URL_RULES };
}

function datetime({ local, offset, precision, pattern }: Check, { rules }: Node): StringFormat {
  // The standard `date-time` format requires seconds and an offset, so it cannot be used if Zod allows omitting them.
  if (local || precision === -1) return { pattern };
  const format = offset && typeof precision !== "number" ? { name: "date-time" } : DATE_TIME;
  return rules.optionalSeconds ? { ...format, loss: SHORT_TIME } : format;
}

/**
 * How each of Zod's string formats is documented. A test checks that this table covers the installed version of Zod.
 */
export const FORMATS: ReadonlyMap<string, FormatReader> = new Map(
  Object.entries<FormatReader>({
    // A custom email pattern may accept addresses that the standard format rejects, so only the pattern is written.
    email: ({ pattern, isBuiltIn }) =>
      isBuiltIn || pattern?.source.includes("[A-Za-z0-9_'+\\-") ? EMAIL : { pattern },
    uuid: () => UUID,
    guid: () => ({ name: "uuid" }),
    url,
    datetime,
    date: () => ({ name: "date" }),
    ipv4: () => ({ name: "ipv4" }),
    ipv6: () => ({ name: "ipv6" }),
    cidrv6: () => ({ pattern: whole(CIDR_V6) }),
    base64: () => ({ encoding: "base64", pattern: /^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]=)?$/ }),
    base64url: () => ({ encoding: "base64url", pattern: /^(?:[\w-]{4})*(?:[\w-]{2,3})?$/ }),
    jwt: () => ({ pattern: /^[^.]+\.[^.]*\.[^.]*$/, loss: formatDiffers("jwt", "also reads the token's header") }),
    credit_card: withChecksum,
    iban: withChecksum,
    starts_with: ({ prefix = "" }) => ({ pattern: new RegExp(`^${escapeRegex(prefix)}`) }),
    ends_with: ({ suffix = "" }) => ({ pattern: new RegExp(`${escapeRegex(suffix)}$`) }),
    includes: ({ includes = "", position = 0 }) => ({
      pattern: new RegExp(`${position > 0 && includes ? `^[\\s\\S]{${position},}` : ""}${escapeRegex(includes)}`),
    }),
    // These formats are documented by Zod's pattern alone. That includes `time` and `duration`, because the standard
    // `time` requires an offset and the standard `duration` allows no fractions.
    ...Object.fromEntries(
      "time duration regex lowercase uppercase emoji nanoid cuid cuid2 ulid xid ksuid mac cidrv4 e164"
        .split(" ")
        .map((name) => [name, byPattern]),
    ),
  }),
);

function readFormat(check: Check, node: Node): StringFormat {
  const { format = "", pattern, fn } = check;
  if (format === "hostname" && pattern?.source.startsWith("^(?=.{1,253}")) return { name: format };
  // A custom `z.stringFormat()` has `fn`. Its name is ignored, because it need not follow the standard of that name.
  const known = fn ? undefined : FORMATS.get(format);
  if (known) return known(check, node);
  return pattern ? { pattern } : { loss: fn ? REFINEMENT : unknownCheck(format) };
}

export function applyFormat(draft: Draft, given: Check, context: Context, node: Node): Finding | undefined {
  const zod3 = given.zod3 as Zod3Check | undefined;
  const check = (zod3 && ZOD3_FORMATS[zod3.kind]?.(zod3)) ?? given;
  const format = readFormat(check, node);
  if (format.name) constrain(draft, "format", format.name);
  if (format.encoding) draft.json.contentEncoding = format.encoding;
  // Zod's IPv6 pattern is never written, because it is stricter than the check that Zod really runs.
  const asked = context.formatPatterns && format.name !== "ipv6" ? check.pattern : undefined;
  const regex = format.pattern ?? asked;
  const pattern = regex && toPattern(regex);
  if (pattern !== undefined) constrain(draft, "pattern", pattern);
  else if (regex) return lostPattern(regex);
  return (asked ? undefined : format.narrower) ?? format.loss;
}
