/** Gives each name out once: `Pet`, then `Pet2`, `Pet3`. A name that `isReserved` is never given out. */
export class UniqueNames {
  readonly #given = new Set<string>();
  /** So that many namesakes do not each count from 2. */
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
