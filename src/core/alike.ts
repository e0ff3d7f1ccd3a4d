import { append } from "../support/lists.js";
import type { Group, Unit } from "./units.js";

/**
 * Splits the groups of the rivals, the units that share a name, until the units in each render alike: equal bodies,
 * whose references lead to equal groups. Starting from "all alike" is what lets two recursive schemas be equal. Only
 * the units that refer to a moved unit are looked at again, and the largest part of a split stays put, which keeps
 * long chains near linear.
 */
export function splitUnalike(rivals: readonly Unit[], newGroup: () => Group): void {
  const members = new Map<Group, Set<Unit>>();
  for (const unit of rivals) members.set(unit.group, (members.get(unit.group) ?? new Set<Unit>()).add(unit));
  const membersOf = (group: Group): Set<Unit> => members.get(group) as Set<Unit>;
  const referrers = new Map<Unit, Unit[]>();
  for (const unit of rivals) for (const { target } of unit.links) append(referrers, target, unit);

  const bodies = new Map<string, number>();
  const bodyIds = new Map<Unit, number>();
  for (const unit of rivals) {
    const text = JSON.stringify(unit.body);
    if (!bodies.has(text)) bodies.set(text, bodies.size);
    bodyIds.set(unit, bodies.get(text) as number);
  }
  const signature = (unit: Unit): string => `${bodyIds.get(unit)}:${unit.links.map((link) => link.target.group.id)}`;

  for (let suspects = new Set(rivals); suspects.size > 0; ) {
    const touched = new Map<Group, Unit[]>();
    for (const unit of suspects) if (membersOf(unit.group).size > 1) append(touched, unit.group, unit);
    const leavers = [...touched].flatMap(([group, units]) => partsThatLeave(membersOf(group), units, signature));
    suspects = new Set();
    for (const part of leavers) {
      const group = newGroup();
      members.set(group, new Set(part));
      for (const unit of part) {
        membersOf(unit.group).delete(unit);
        unit.group = group;
        for (const referrer of referrers.get(unit) ?? []) suspects.add(referrer);
      }
    }
  }
}

/** A suspect refers to a group that is new, so it cannot equal the members that are not suspected. */
function partsThatLeave(group: Set<Unit>, suspects: Unit[], signature: (unit: Unit) => string): Unit[][] {
  const bySignature = new Map<string, Unit[]>();
  for (const unit of suspects) append(bySignature, signature(unit), unit);
  const parts = [...bySignature.values()];
  const largest = parts.reduce((a, b) => (b.length > a.length ? b : a));
  const unsuspected = group.size - suspects.length;
  if (unsuspected >= largest.length) return parts;
  const leavers = parts.filter((part) => part !== largest);
  if (unsuspected === 0) return leavers;
  const suspected = new Set(suspects);
  return [...leavers, [...group].filter((unit) => !suspected.has(unit))];
}
