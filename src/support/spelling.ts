/** Whether two words differ by at most one added, missing, replaced or swapped character. Case is ignored. */
export function isTypoOf(typed: string, meant: string): boolean {
  const [a, b] = [typed.toLowerCase(), meant.toLowerCase()];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const sameAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && sameAfter(2, 2);
  return isSwap || sameAfter(1, 1) || sameAfter(1, 0) || sameAfter(0, 1);
}

/**
 * Suggests a correction for a misspelled word. Returns the known word that is one typo away from `typed`, or else the
 * first known word that starts with the same four letters.
 *
 * @example
 * meantBy("smumary", ["summary", "description"]); // "summary"
 * meantBy("desc", ["summary", "description"]); // "description"
 */
export function meantBy(typed: string, known: Iterable<string>): string | undefined {
  const words = [...known];
  const start = typed.toLowerCase().slice(0, 4);
  return words.find((word) => isTypoOf(typed, word)) ?? words.find((word) => word.toLowerCase().startsWith(start));
}
