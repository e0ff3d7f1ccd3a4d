import { Draft, isNever, neverDraft, nullDraft, valuesDraft } from "./draft.js";
import { isNull, orNull } from "./nulls.js";

/** Accepts what any member accepts, in the shortest spelling. */
export function anyOf(drafts: readonly Draft[]): Draft {
  const members = new Map<unknown, Draft>();
  let nullable = false;
  for (const draft of drafts.flatMap((each) => each.membersOf("anyOf"))) {
    if (isNull(draft)) nullable = true;
    else if (!isNever(draft)) members.set(draft.identity, draft);
  }
  const [first] = members.values();
  if (!first) return nullable ? nullDraft() : neverDraft();
  const all = [...members.values()];
  const union = members.size === 1 ? first : (allValues(all) ?? new Draft({ anyOf: all }));
  return nullable ? orNull(union) : union;
}

/** One list of values, if each draft is that and holds no other keywords than `ignored`. */
export function allValues(drafts: unknown[], ...ignored: string[]): Draft | undefined {
  const values = new Map<string, unknown>();
  for (const draft of drafts) {
    if (!(draft instanceof Draft) || !draft.isOnly("type", "const", "enum", ...ignored)) return undefined;
    const listed = "const" in draft.json ? [draft.json.const] : draft.json.enum;
    if (!Array.isArray(listed)) return undefined;
    for (const value of listed) values.set(JSON.stringify(value), value);
  }
  return valuesDraft([...values.values()]);
}
