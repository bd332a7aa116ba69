/** How a caller limits a long call. */
export interface Limits {
  /** Seconds after which the call gives up. */
  readonly timeout?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Thrown by `Deadline.check`. Whoever set the deadline turns it into a result. */
export class OutOfTime extends Error {
  constructor() {
    super("out of time");
  }
}

/** A moment at which a search must stop. Long loops call `check`. */
export class Deadline {
  static readonly NEVER: Deadline = new Deadline(Number.POSITIVE_INFINITY, undefined);

  private constructor(
    private readonly end: number,
    readonly signal: AbortSignal | undefined,
  ) {}

  static of({ timeout = Number.POSITIVE_INFINITY, signal }: Limits): Deadline {
    if (!(timeout >= 0)) throw new RangeError("timeout must be a number of seconds, not negative");
    return new Deadline(performance.now() + timeout * 1000, signal);
  }

  /** Seconds left; infinite when there is no limit. */
  remaining(): number {
    return this.signal?.aborted ? 0 : Math.max(0, (this.end - performance.now()) / 1000);
  }

  expired(): boolean {
    return this.remaining() === 0;
  }

  check(): void {
    if (this.expired()) throw new OutOfTime();
  }

  /** The earlier of this deadline and `seconds` from now. */
  within(seconds: number): Deadline {
    return new Deadline(Math.min(this.end, performance.now() + seconds * 1000), this.signal);
  }

  /**
   * Gives `work` at most `seconds`, and returns `undefined` if it runs out of time. With a signal, it first
   * lets the event loop turn, since an abort cannot arrive otherwise.
   */
  async attempt<T>(seconds: number, work: (deadline: Deadline) => T | Promise<T>): Promise<T | undefined> {
    if (this.signal) await new Promise((resume) => setTimeout(resume));
    if (this.expired()) return undefined;
    try {
      return await work(this.within(seconds));
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    }
  }
}
