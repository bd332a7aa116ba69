// Arithmetic on untrusted values can explode within one call, out of reach of a caller's own checks. Under a
// watch, the arithmetic itself looks at the deadline and at the sizes of its results.
import type { Deadline } from "./deadline.js";

const MOST_TERMS = 50_000;
const MOST_DIGITS = 100_000;
const MOST_BITS = Math.ceil(MOST_DIGITS * Math.log2(10));
/** Reading the clock costs about as much as one unit of work. */
const WORK_BETWEEN_LOOKS = 256;

/** Thrown under a watch by arithmetic whose result is past a limit. */
export class TooLarge extends Error {}

interface Watch {
  readonly deadline: Deadline;
  readonly above: bigint;
  readonly below: bigint;
  work: number;
}

let watch: Watch | undefined;

/** Runs `work`, which must be synchronous, with arithmetic that throws `OutOfTime` and `TooLarge`. */
export function watched<Result>(deadline: Deadline, work: () => Result): Result {
  const outer = watch;
  const above = 1n << BigInt(MOST_BITS);
  watch = { deadline, above, below: -above, work: 0 };
  try {
    return work();
  } finally {
    watch = outer;
  }
}

/** Counts units of work, each about one operation on a term. */
export function noteWork(units: number): void {
  if (!watch) return;
  watch.work += units;
  if (watch.work < WORK_BETWEEN_LOOKS) return;
  watch.work = 0;
  watch.deadline.check();
}

export function noteTerms(count: number): void {
  if (watch && count > MOST_TERMS) throw new TooLarge(`a polynomial has more than ${MOST_TERMS} terms`);
}

function tooManyDigits(): TooLarge {
  return new TooLarge(`a number has more than ${MOST_DIGITS} digits`);
}

export function noteInteger(value: bigint): void {
  if (watch && (value > watch.above || value < watch.below)) throw tooManyDigits();
}

/** Refuses a power before it is computed. */
export function notePower(base: bigint, exponent: number): void {
  if (watch && ((base < 0n ? -base : base).toString(2).length - 1) * exponent > MOST_BITS)
    throw tooManyDigits();
}
