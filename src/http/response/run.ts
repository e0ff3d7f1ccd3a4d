// What the encoders of one response share.

/** Why a value does not fit. An encoder returns it, and each one around adds its key. It never holds the value. */
export class Misfit {
  readonly problem: string;
  readonly path: (string | number)[] = [];

  constructor(problem: string) {
    this.problem = problem;
  }

  at(key: string | number): this {
    this.path.unshift(key);
    return this;
  }
}

/** Stands for what an async codec will give. */
export class Later {
  value: unknown;

  toJSON(): unknown {
    const { value } = this;
    return value instanceof Later || value instanceof Date ? value.toJSON() : value;
  }
}

export const settled = (value: unknown): unknown => (value instanceof Later ? settled(value.value) : value);

export class Run {
  /** Keys that were stripped from a strict object. A union prefers a member that has none, as Zod would. */
  strays = 0;
  /** Async refinements and codecs. Each gives a `Misfit` if it fails. */
  readonly pending: Promise<unknown>[] = [];

  wait(work: Promise<unknown>): void {
    // The response may fail, or a union go on to another member, before anything awaits this.
    work.catch(() => {});
    this.pending.push(work);
  }

  /** The first misfit among the pending work, which may add more as it ends. */
  async finish(): Promise<Misfit | undefined> {
    for (const work of this.pending) {
      const result = await work;
      if (result instanceof Misfit) return result;
    }
    return undefined;
  }
}

/** Takes a schema's output and gives what the document says is sent, or a `Misfit`. It changes nothing it is given. */
export type Encoder = (value: unknown, run: Run) => unknown;
