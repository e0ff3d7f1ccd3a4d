import {
  CORE_SCHEMA,
  constructFromEvents,
  EVENT_ID,
  type Event,
  mergeTag,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
} from "js-yaml";
import { Copier } from "../support/copier.js";
import { type Dict, isDict } from "../support/dict.js";
import { APISpecError, messageOf } from "../support/errors.js";
import {
  formatCount,
  MAX_ALIASED,
  MAX_ALIASED_PER_CHARACTER,
  MAX_DEPTH,
  MAX_INPUT,
  MAX_SIZE,
} from "../support/limits.js";
import { valueAt } from "../support/pointer.js";

/** The fields that are text however much they look like numbers: `swagger: 2.0`, `version: 1.10`. */
const TEXT_FIELDS = [["swagger"], ["openapi"], ["info", "version"], ["info", "title"]];

const SCHEMA = CORE_SCHEMA.withTags(mergeTag);

/** The plain words that YAML may take for a number, a boolean or null. */
const NOT_TEXT = /^(?:[\d.+-][\w.+-]*|true|false|null)$/i;

const STRAY_TEXT =
  "this text belongs to no key; look at or above it for a missing colon, a no-break space, a code fence or a // comment";

/** Reads one YAML or JSON document as a fresh tree of JSON values. An empty text is an error. */
export function loadYaml(text: string, origin: string): unknown {
  const value = loadOptionalYaml(text, origin);
  if (value !== undefined) return value;
  throw new APISpecError(`${origin}, line 1: the text is empty. It needs at least "openapi" and "info".`);
}

/** Reads YAML, and gives undefined if there is none. `origin` is what messages call the text. */
export function loadOptionalYaml(text: string, origin: string, firstLine = 1): unknown {
  return buildValue(parseYaml(text, origin, firstLine));
}

/** A text, and where it stands in what the user wrote. */
interface Located {
  source: string;
  origin: string;
  firstLine: number;
}

/** YAML whose syntax is known to be right. Its aliases have not been looked up yet. */
export interface ParsedYaml extends Located {
  events: Event[];
}

export function parseYaml(text: string, origin: string, firstLine: number): ParsedYaml {
  checkLength(text, origin);
  const located = { source: text.replace(/^\uFEFF/, ""), origin, firstLine };
  return { ...located, events: explained(located, () => parseEvents(located.source, { maxDepth: MAX_DEPTH })) };
}

export function checkLength(text: string, origin: string): void {
  if (text.length > MAX_INPUT) {
    throw new APISpecError(
      `${origin}: it is longer than the limit of ${formatCount(MAX_INPUT)} characters. Split the document.`,
    );
  }
}

export function buildValue(parsed: ParsedYaml): unknown {
  const { source, origin } = parsed;
  const documents = explained(parsed, () => construct(parsed)).filter((document) => document !== null);
  if (documents.length > 1) {
    throw new APISpecError(`${origin}: it holds ${documents.length} documents, divided by "---". Keep one.`);
  }
  try {
    // Aliases are shared nodes until they are copied, and the copy is what meets the limits.
    const copier = new Copier();
    copier.maxSize = Math.min(MAX_SIZE, MAX_ALIASED + MAX_ALIASED_PER_CHARACTER * source.length);
    return documents.length > 0 ? copier.data(documents[0]) : undefined;
  } catch (error) {
    throw new APISpecError(`${origin}, with its aliases written out, at ${messageOf(error)}`, { cause: error });
  }
}

function construct({ source, events }: ParsedYaml): unknown[] {
  const options = { source, schema: SCHEMA, maxTotalMergeKeys: MAX_SIZE / 5 };
  const documents = constructFromEvents(quote(events, source, "keys"), options);
  const misread = TEXT_FIELDS.filter((path) => typeof valueAt(documents[0], path) === "number");
  if (misread.length === 0) return documents;
  // A second reading, since the number may have come through an alias or a merge.
  const [spelled] = constructFromEvents(quote(events, source, "all"), options);
  const { info } = documents[0] as Dict;
  const document: Dict = { ...(documents[0] as Dict), ...(isDict(info) ? { info: { ...info } } : {}) };
  for (const path of misread)
    (valueAt(document, path.slice(0, -1)) as Dict)[path.at(-1) as string] = valueAt(spelled, path);
  return documents.with(0, document);
}

/** Runs a step of js-yaml, and gives its error the user's line. */
function explained<T>({ source, origin, firstLine }: Located, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const mark = error instanceof YAMLException ? error.mark : undefined;
    const given = error instanceof YAMLException ? error.reason : messageOf(error);
    const reason = given.startsWith("end of the stream") ? STRAY_TEXT : given;
    if (!mark) throw new APISpecError(`${origin}: ${reason}.`, { cause: error });
    const line = source.split(/\r\n?|\n/, mark.line + 1)[mark.line]?.trim() ?? "";
    const shown = line && line.length <= 120 ? `: ${line}` : ".";
    const place = `${origin}, line ${firstLine + mark.line}`;
    throw new APISpecError(`${place}: ${reason}. Correct it there${shown}`, { cause: error });
  }
}

/** Marks numbers and the like as quoted, so that `1.10` is not read as the number 1.1. */
function quote(events: Event[], source: string, which: "keys" | "all"): Event[] {
  const open: { isMapping: boolean; count: number }[] = [];
  return events.map((event) => {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      return event;
    }
    const parent = open.at(-1);
    const isKey = parent?.isMapping === true && parent.count++ % 2 === 0;
    if (event.type === EVENT_ID.SCALAR) {
      const isPlain = event.style === SCALAR_STYLE.PLAIN && (isKey || which === "all");
      const needsQuotes = isPlain && NOT_TEXT.test(source.slice(event.valueStart, event.valueEnd));
      return needsQuotes ? { ...event, style: SCALAR_STYLE.SINGLE_QUOTED } : event;
    }
    if (event.type !== EVENT_ID.ALIAS) open.push({ isMapping: event.type === EVENT_ID.MAPPING, count: 0 });
    return event;
  });
}
