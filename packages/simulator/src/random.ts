const TWO_TO_32 = 2 ** 32;

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return again ^ (again >>> 16);
}

/** A seeded generator (a small fast counting generator with 128 bits of state). Not for cryptography. */
export class Random {
  private first: number;
  private second: number;
  private third: number;
  private counter = 1;

  /** Different streams of one seed are independent. */
  constructor(seed: number, stream = 0) {
    if (!Number.isSafeInteger(seed)) throw new RangeError("the seed must be an integer");
    this.first = scramble(seed | 0);
    this.second = scramble(Math.floor(seed / TWO_TO_32) ^ 0x9e3779b9);
    this.third = scramble(stream | 0);
    for (let discarded = 0; discarded < 15; discarded++) this.word();
  }

  /** Uniform strictly between 0 and 1. */
  fraction(): number {
    return ((this.word() >>> 12) * TWO_TO_32 + this.word() + 0.5) / 2 ** 52;
  }

  /** Uniform among the integers from 0 to `count - 1`. */
  below(count: number): number {
    return count > TWO_TO_32 ? Number(this.bigBelow(BigInt(count))) : Math.floor(this.fraction() * count);
  }

  bigBelow(count: bigint): bigint {
    if (count <= TWO_TO_32) return BigInt(this.below(Number(count)));
    // Two spare words make the remainder's bias negligible.
    let value = 0n;
    for (let rest = count << 64n; rest > 0n; rest >>= 32n) value = (value << 32n) | BigInt(this.word());
    return value % count;
  }

  /** The index of a weight, in proportion to it. Some weight must be positive. */
  weighted(weights: readonly number[]): number {
    let rest = this.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
    for (let index = 0; index < weights.length; index++) {
      rest -= weights[index] as number;
      if (rest < 0) return index;
    }
    return weights.findLastIndex((weight) => weight > 0);
  }

  private word(): number {
    const result = (this.first + this.second + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.first = this.second ^ (this.second >>> 9);
    this.second = (this.third + (this.third << 3)) | 0;
    this.third = (((this.third << 21) | (this.third >>> 11)) + result) | 0;
    return result >>> 0;
  }
}
