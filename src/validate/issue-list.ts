import type { ValidationIssue } from "../support/errors.js";
import { MAX_ISSUE_TEXT, MAX_ISSUES } from "../support/limits.js";
import type { Place } from "./place.js";

export type Report = (place: Place, message: string) => void;

/** What has been said of one place. */
interface Said {
  messages: Set<string>;
  isMisshapen: boolean;
}

class ListIsFull extends Error {}

/** The faults that `search` reports, each once. It is stopped when no more can be listed. */
export function listIssues(search: (list: IssueList) => void): ValidationIssue[] {
  const list = new IssueList();
  try {
    search(list);
  } catch (error) {
    if (!(error instanceof ListIsFull)) throw error;
    list.issues.push({ pointer: "", message: "has more faults than are listed. Mend these, and validate again." });
  }
  return list.issues;
}

class IssueList {
  readonly issues: ValidationIssue[] = [];
  /** By the object around a place and then its key, since pointers may be long. */
  readonly #said = new Map<unknown, Map<string, Said>>();
  #characters = 0;

  /** One value is one fault, however many demands it fails. But an object may lack several fields. */
  readonly reportShape: Report = (place, message) => {
    this.report(place, message);
    if (!message.startsWith("lacks")) this.#saidOf(place).isMisshapen = true;
  };

  /** What a rule says of a value of the wrong shape is left out. */
  readonly report: Report = (place, message) => {
    const { messages, isMisshapen } = this.#saidOf(place);
    if (isMisshapen || messages.has(message)) return;
    messages.add(message);
    this.#characters += place.pointer.length + message.length;
    if (this.issues.length >= MAX_ISSUES || this.#characters > MAX_ISSUE_TEXT) throw new ListIsFull();
    this.issues.push({ pointer: place.pointer, message });
  };

  #saidOf({ parent, key }: Place): Said {
    const siblings = this.#said.get(parent?.value) ?? new Map<string, Said>();
    const said = siblings.get(key) ?? { messages: new Set(), isMisshapen: false };
    this.#said.set(parent?.value, siblings.set(key, said));
    return said;
  }
}
