import { factorDefinite, forwardRows } from "./cholesky.js";
import { multiplyTransposed, smallestEigenvalue, transpose } from "./dense.js";
import { copyOf, zeros } from "./slab.js";

export interface Block {
  readonly size: number;
  readonly offset: number;
}

export function blockOf(point: Float64Array, { size, offset }: Block): Float64Array {
  return point.subarray(offset, offset + size * size);
}

export function matrixOf(point: Float64Array, { size, offset }: Block): number[][] {
  return Array.from({ length: size }, (_, row) => [
    ...point.subarray(offset + row * size, offset + (row + 1) * size),
  ]);
}

/**
 * A product of lines, half-lines and semidefinite cones. A point is one flat array: the scalars, then each
 * block in full, row by row. The cone's operations leave zeros at the free scalars.
 */
export class Cone {
  readonly blocks: readonly Block[];
  readonly length: number;
  readonly free: readonly number[];
  readonly nonNegative: readonly number[];
  /** The positions that are non-negative throughout the cone: those scalars, and the blocks' diagonals. */
  readonly diagonal: readonly number[];
  readonly #scratch: readonly [Float64Array, Float64Array];

  constructor(
    readonly isFree: readonly boolean[],
    sizes: readonly number[],
  ) {
    let length = isFree.length;
    this.blocks = sizes.map((size) => {
      length += size * size;
      return { size, offset: length - size * size };
    });
    this.length = length;
    this.free = [...isFree.keys()].filter((index) => isFree[index]);
    this.nonNegative = [...isFree.keys()].filter((index) => !isFree[index]);
    this.diagonal = this.nonNegative.concat(
      this.blocks.flatMap(({ size, offset }) =>
        Array.from({ length: size }, (_, at) => offset + at * (size + 1)),
      ),
    );
    const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
    this.#scratch = [new Float64Array(largest ** 2), new Float64Array(largest ** 2)];
  }

  position(block: number, row: number, column: number): number {
    const { size, offset } = this.blocks[block] as Block;
    return offset + row * size + column;
  }

  identity(): Float64Array {
    const point = zeros(this.length);
    for (const position of this.diagonal) point[position] = 1;
    return point;
  }

  /** The scalars and each block's Cholesky factor; `undefined` unless the point is interior. */
  factor(point: Float64Array): Float64Array | undefined {
    const factor = copyOf(point);
    const interior =
      this.nonNegative.every((index) => (point[index] as number) > 0) &&
      this.blocks.every((block) => factorDefinite(blockOf(factor, block), block.size));
    return interior ? factor : undefined;
  }

  /** The inverse of the point with this factor. */
  inverse(factor: Float64Array): Float64Array {
    const inverse = zeros(this.length);
    const [half] = this.#scratch;
    for (const index of this.nonNegative) inverse[index] = 1 / (factor[index] as number);
    for (const block of this.blocks) {
      const { size } = block;
      half.fill(0, 0, size * size);
      for (let at = 0; at < size; at++) half[at * (size + 1)] = 1;
      forwardRows(blockOf(factor, block), size, half, size);
      multiplyTransposed(blockOf(inverse, block), half, half, size, size);
    }
    return inverse;
  }

  /** The symmetric part of `left * middle * right`. */
  product(left: Float64Array, middle: Float64Array, right: Float64Array): Float64Array {
    const product = zeros(this.length);
    const [half, whole] = this.#scratch;
    for (const index of this.nonNegative) {
      product[index] = (left[index] as number) * (middle[index] as number) * (right[index] as number);
    }
    for (const block of this.blocks) {
      const { size, offset } = block;
      multiplyTransposed(half, blockOf(left, block), blockOf(middle, block), size, size);
      multiplyTransposed(whole, half, blockOf(right, block), size, size);
      for (let row = 0; row < size; row++) {
        for (let column = 0; column < size; column++) {
          product[offset + row * size + column] =
            ((whole[row * size + column] as number) + (whole[column * size + row] as number)) / 2;
        }
      }
    }
    return product;
  }

  /** How far the point with this factor can move along `direction` and stay in the cone. */
  stepLimit(factor: Float64Array, direction: Float64Array): number {
    let fall = 0;
    const [relative] = this.#scratch;
    for (const index of this.nonNegative) {
      fall = Math.max(fall, -(direction[index] as number) / (factor[index] as number));
    }
    for (const block of this.blocks) {
      const { size } = block;
      const lower = blockOf(factor, block);
      relative.set(blockOf(direction, block));
      forwardRows(lower, size, relative, size);
      transpose(relative, size);
      forwardRows(lower, size, relative, size);
      fall = Math.max(fall, -smallestEigenvalue(relative, size));
    }
    return 1 / fall;
  }
}
