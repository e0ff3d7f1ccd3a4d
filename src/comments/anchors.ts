// Lets a YAML alias (`*name`) in one comment or file refer to an anchor (`&name`) in another. A YAML parser resolves
// aliases only within one document, so this file resolves them in the parser's event stream.
import { EVENT_ID, type Event, getScalarValue } from "js-yaml";
import { append } from "../support/dict.js";
import { APISpecError } from "../support/errors.js";
import { formatCount, MAX_ALIASED, MAX_ALIASED_PER_CHARACTER, MAX_DEPTH } from "../support/limits.js";
import type { ParsedYaml } from "../yaml/load.js";

/** A YAML node, identified by the index of its first event in the parser's output. */
interface YamlNode {
  yaml: ParsedYaml;
  index: number;
}

/** The fields of a parser event that hold offsets into the source text. An absent offset is -1. */
const POSITIONS = new Set(["start", "valueStart", "valueEnd", "tagStart", "tagEnd"]);

function nameAt({ yaml, index }: YamlNode): string | undefined {
  const event = yaml.events[index] as Event;
  if (!("anchorStart" in event) || event.anchorStart < 0) return undefined;
  return yaml.source.slice(event.anchorStart, event.anchorEnd);
}

const isAlias = ({ yaml, index }: YamlNode): boolean => yaml.events[index]?.type === EVENT_ID.ALIAS;

/** Returns the index just after a node's last parser event. */
function endOf({ yaml, index }: YamlNode): number {
  let [end, depth] = [index, 0];
  do {
    const { type } = yaml.events[end++] as Event;
    if (type === EVENT_ID.POP) depth--;
    else if (type !== EVENT_ID.SCALAR && type !== EVENT_ID.ALIAS) depth++;
  } while (depth > 0);
  return end;
}

export class Anchors {
  readonly #byName = new Map<string, YamlNode[]>();

  constructor(all: readonly ParsedYaml[]) {
    for (const yaml of all) {
      for (const index of yaml.events.keys()) {
        const name = nameAt({ yaml, index });
        if (name !== undefined && !isAlias({ yaml, index })) append(this.#byName, name, { yaml, index });
      }
    }
  }

  /**
   * Finds the anchor for an alias. The nearest earlier anchor in the same file is preferred, then the first anchor in
   * that file, and then the last anchor of that name in any file.
   */
  #find(alias: YamlNode): YamlNode | undefined {
    const { origin, firstLine } = alias.yaml;
    const all = this.#byName.get(nameAt(alias) as string) ?? [];
    const inFile = all.filter(({ yaml }) => yaml.origin === origin);
    const isBefore = ({ yaml, index }: YamlNode): boolean =>
      yaml === alias.yaml ? index < alias.index : yaml.firstLine < firstLine;
    return inFile.findLast(isBefore) ?? inFile[0] ?? all.at(-1);
  }

  /**
   * Returns the YAML with each alias replaced by a copy of the anchored node, which may be in another comment or file.
   *
   * @example
   * // With `x-ok: &ok { description: OK }` in any file, `200: *ok` reads as `200: { description: OK }`.
   */
  expandAliases(yaml: ParsedYaml): ParsedYaml {
    if (!yaml.events.some(({ type }) => type === EVENT_ID.ALIAS)) return yaml;
    const result: ParsedYaml = { ...yaml, events: [] };
    // Parser events hold offsets into their source text. To copy events from another comment or file, append its YAML
    // text to the result's source, and shift the offsets to match.
    const offsets = new Map([[yaml, 0]]);
    const copy = (from: ParsedYaml, start: number, end: number, through: YamlNode[]): void => {
      if (!offsets.has(from)) {
        offsets.set(from, result.source.length + 1);
        result.source += `\n${from.source}`;
      }
      for (let index = start; index < end; index++) {
        const node = { yaml: from, index };
        if (!isAlias(node)) {
          result.events.push(shiftOffsets(from.events[index] as Event, offsets.get(from) as number));
          continue;
        }
        const anchor = this.#find(node) ?? fail(node, `names no anchor. Write &${nameAt(node)} in a file that is read`);
        const most = MAX_ALIASED + MAX_ALIASED_PER_CHARACTER * result.source.length;
        if (through.includes(anchor) || through.length > MAX_DEPTH) fail(node, "leads to itself. Use $ref");
        if (result.events.length > most) fail(node, `expands past the limit of ${formatCount(most)} values. Use $ref`);
        copy(anchor.yaml, anchor.index, endOf(anchor), [...through, anchor]);
      }
    };
    copy(yaml, 0, yaml.events.length, []);
    return result;
  }
}

function shiftOffsets(event: Event, offset: number): Event {
  const copy: Record<string, unknown> = { ...event };
  for (const key of POSITIONS) if ((copy[key] as number) >= 0) copy[key] = (copy[key] as number) + offset;
  return copy as Event & typeof copy;
}

function fail(alias: YamlNode, problem: string): never {
  const { origin, firstLine, source, events } = alias.yaml;
  const { anchorStart } = events[alias.index] as { anchorStart: number };
  const line = firstLine + source.slice(0, anchorStart).split("\n").length - 1;
  throw new APISpecError(`${origin}, line ${line}: the alias *${nameAt(alias)} ${problem}.`);
}

/** Returns the child nodes of a mapping, alternating between keys and values. */
function membersOf({ yaml, index }: YamlNode): YamlNode[] {
  const members: YamlNode[] = [];
  if (yaml.events[index]?.type !== EVENT_ID.MAPPING) return members;
  for (let next = index + 1; yaml.events[next]?.type !== EVENT_ID.POP; next = endOf({ yaml, index: next }))
    members.push({ yaml, index: next });
  return members;
}

/**
 * Returns the top-level keys that appear to exist only to define anchors. A key qualifies if its value has an anchor,
 * or if every field of its value has one.
 */
export function anchorHolders(yaml: ParsedYaml): string[] {
  const isAnchored = (node: YamlNode): boolean => nameAt(node) !== undefined && !isAlias(node);
  const members = membersOf({ yaml, index: 1 });
  return members.flatMap((value, position) => {
    const key = position % 2 === 1 ? yaml.events[(members[position - 1] as YamlNode).index] : undefined;
    if (key?.type !== EVENT_ID.SCALAR) return [];
    const fields = membersOf(value).filter((_, each) => each % 2 === 1);
    const isHolder = isAnchored(value) || (fields.length > 0 && fields.every(isAnchored));
    return isHolder ? [getScalarValue(yaml.source, key)] : [];
  });
}
