/**
 * Makes names unique by adding a number: `Pet`, then `Pet2`, `Pet3`. Names for which `isReserved` is true are skipped.
 */
export class UniqueNames {
  readonly #given = new Set<string>();
  /** The last number used for each name, so that the search for a free number does not restart from 2 every time. */
  readonly #lastNumbers = new Map<string, number>();
  readonly #isReserved: (name: string) => boolean;

  constructor(isReserved: (name: string) => boolean = () => false) {
    this.#isReserved = isReserved;
  }

  has(name: string): boolean {
    return this.#given.has(name) || this.#isReserved(name);
  }

  take(wanted: string): string {
    let name = wanted;
    while (this.has(name)) {
      const number = (this.#lastNumbers.get(wanted) ?? 1) + 1;
      this.#lastNumbers.set(wanted, number);
      name = `${wanted}${number}`;
    }
    this.#given.add(name);
    return name;
  }
}
