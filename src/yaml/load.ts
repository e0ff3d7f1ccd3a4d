import {
  CORE_SCHEMA,
  constructFromEvents,
  EVENT_ID,
  type Event,
  mergeTag,
  parseEvents,
  SCALAR_STYLE,
  type ScalarEvent,
  YAMLException,
} from "js-yaml";
import { toJson } from "../support/copier.js";
import { APISpecError, messageOf } from "../support/errors.js";
import { formatCount, MAX_DEPTH, MAX_INPUT, MAX_MARKS, MAX_SIZE } from "../support/limits.js";

/** The fields that are text however much they look like numbers: `swagger: 2.0`, `version: 1.10`. */
const TEXT_FIELDS = new Set(["swagger", "openapi", "info/version", "info/title"]);

const STRAY_TEXT =
  "this text belongs to no key; look at or above it for a missing colon, a no-break space, a code fence or a // comment";

/** Reads one YAML or JSON document as a fresh tree of JSON values. An empty text is an error. */
export function loadYaml(text: string, origin: string): unknown {
  const value = loadOptionalYaml(text, origin);
  if (value !== undefined) return value;
  throw new APISpecError(`${origin}, line 1: the text is empty. It needs at least "openapi" and "info".`);
}

/** Reads YAML, and gives undefined if there is none. `origin` is what messages call the text. */
export function loadOptionalYaml(text: string, origin: string): unknown {
  if (text.length > MAX_INPUT) {
    throw new APISpecError(
      `${origin}: it is longer than the limit of ${formatCount(MAX_INPUT)} characters. Split the document.`,
    );
  }
  const marks = /[\n,[{]|[-?] /g;
  for (let count = 0; text.length > MAX_MARKS && marks.test(text); count++) {
    if (count < MAX_MARKS) continue;
    throw new APISpecError(
      `${origin}: it has more than ${formatCount(MAX_MARKS)} lines and items. Split the document.`,
    );
  }
  const source = text.replace(/^\uFEFF/, "");
  const documents = construct(source, origin).filter((document) => document !== null);
  if (documents.length > 1) {
    throw new APISpecError(`${origin}: it holds ${documents.length} documents, divided by "---". Keep one.`);
  }
  try {
    // Aliases are shared nodes until they are copied, and the copy is what meets the limits.
    return documents.length > 0 ? toJson(documents[0]) : undefined;
  } catch (error) {
    throw new APISpecError(`${origin}, with its aliases written out, at ${messageOf(error)}`, { cause: error });
  }
}

function construct(source: string, origin: string): unknown[] {
  try {
    const events = parseEvents(source, { maxDepth: MAX_DEPTH });
    keepSpelling(events, source);
    const schema = CORE_SCHEMA.withTags(mergeTag);
    return constructFromEvents(events, { source, schema, maxTotalMergeKeys: MAX_SIZE / 5 });
  } catch (error) {
    const mark = error instanceof YAMLException ? error.mark : undefined;
    const given = error instanceof YAMLException ? error.reason : messageOf(error);
    const reason = given.startsWith("end of the stream") ? STRAY_TEXT : given;
    if (!mark) throw new APISpecError(`${origin}: ${reason}.`, { cause: error });
    const line = source.split(/\r\n?|\n/, mark.line + 1)[mark.line]?.trim() ?? "";
    const shown = line && line.length <= 120 ? `: ${line}` : ".";
    throw new APISpecError(`${origin}, line ${mark.line + 1}: ${reason}. Correct it there${shown}`, { cause: error });
  }
}

/** Marks keys and the text fields as quoted, so that `1.10` is not read as the number 1.1. */
function keepSpelling(events: Event[], source: string): void {
  const open: { isMapping: boolean; count: number; key: string }[] = [];
  const textOf = (event: ScalarEvent): string => source.slice(event.valueStart, event.valueEnd);
  for (const event of events) {
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    const isKey = parent?.isMapping === true && parent.count++ % 2 === 0;
    if (event.type === EVENT_ID.SCALAR) {
      if (isKey) parent.key = textOf(event);
      const field = open.length <= 3 && open.slice(1).map(({ key }) => key);
      const isText = isKey || (field && TEXT_FIELDS.has(field.join("/")) && !/^null$/i.test(textOf(event)));
      if (isText && event.style === SCALAR_STYLE.PLAIN && /^[\w.+-]+$/.test(textOf(event))) {
        event.style = SCALAR_STYLE.SINGLE_QUOTED;
      }
    } else if (event.type !== EVENT_ID.ALIAS) {
      open.push({ isMapping: event.type === EVENT_ID.MAPPING, count: 0, key: "" });
    }
  }
}
