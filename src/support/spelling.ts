/** Can one slip of the fingers, or a change of case, make `meant` into `typed`? */
function isSlip(typed: string, meant: string): boolean {
  const [a, b] = [typed.toLowerCase(), meant.toLowerCase()];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const sameAfter = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && sameAfter(2, 2);
  return isSwap || sameAfter(1, 1) || sameAfter(1, 0) || sameAfter(0, 1);
}

/** The known word that `typed` is one typo away from. */
export function meantBy(typed: string, known: Iterable<string>): string | undefined {
  return [...known].find((word) => isSlip(typed, word));
}
