import type { Deadline } from "@surely/algebra";
import { factorDefinite } from "./cholesky.js";
import { type Block, blockOf } from "./cone.js";
import { addAt, multiplyTransposed } from "./dense.js";
import type { Slice } from "./groups.js";
import { evaluateRow, type SparseRow } from "./model.js";

/** A constraint's symmetric matrix in one block, prepared for sparse products. */
interface Reader extends SparseRow {
  /** The constraint's index in its group. */
  readonly place: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The number of rows that are not zero. */
  readonly depth: number;
}

/** Adds an entry to the lower triangle of a symmetric matrix. */
export function addSymmetric(
  matrix: Float64Array,
  size: number,
  one: number,
  other: number,
  amount: number,
): void {
  addAt(matrix, one > other ? one * size + other : other * size + one, amount);
}

/** One block's share of the Schur complement: the entries `⟨B, left * A * right⟩` for constraints `A` and `B`. */
export class BlockSchur {
  /** Sparsest first, and each is paired with those before it, so dense constraints are read least often. */
  readonly #readers: readonly Reader[];
  readonly #leftPanel: Float64Array;
  readonly #rightPanel: Float64Array;
  readonly #product: Float64Array;

  constructor(
    private readonly block: Block,
    slices: readonly Slice[],
    places: Int32Array,
  ) {
    const { size } = block;
    this.#readers = slices
      .map(({ constraint, positions, values }): Reader => {
        const rows = positions.map((position) => Math.floor(position / size));
        const columns = positions.map((position) => position % size);
        return {
          positions,
          values,
          place: places[constraint] as number,
          rows,
          columns,
          depth: new Set(rows).size,
        };
      })
      .sort((left, right) => left.values.length - right.values.length);
    this.#leftPanel = new Float64Array(size * size);
    this.#rightPanel = new Float64Array(size * size);
    this.#product = new Float64Array(size * size);
  }

  addTo(
    matrix: Float64Array,
    order: number,
    left: Float64Array,
    right: Float64Array,
    deadline: Deadline,
  ): void {
    const { size } = this.block;
    const [leftBlock, rightBlock] = [blockOf(left, this.block), blockOf(right, this.block)];
    let wanted = 0;
    for (let index = 0; index < this.#readers.length; index++) {
      if (index % 64 === 63) deadline.check();
      const reader = this.#readers[index] as Reader;
      this.#pack(reader, leftBlock, rightBlock);
      // The whole product pays once a good part of its entries is wanted.
      wanted += reader.values.length;
      const whole = 3 * wanted > size * size;
      if (whole) multiplyTransposed(this.#product, this.#leftPanel, this.#rightPanel, size, reader.depth);
      for (let before = 0; before <= index; before++) {
        const other = this.#readers[before] as Reader;
        const entry = whole ? evaluateRow(other, this.#product) : this.#sample(other, reader.depth);
        addSymmetric(matrix, order, reader.place, other.place, entry);
      }
    }
  }

  /** The number of entries that `writeRoots` writes into each vector. */
  get area(): number {
    return this.block.size ** 2;
  }

  /** Writes `Lᵀ A R` into each constraint's vector, for the Cholesky factors `L` and `R` of `left` and `right`. */
  writeRoots(
    vectors: readonly Float64Array[],
    offset: number,
    left: Float64Array,
    right: Float64Array,
  ): boolean {
    const { size } = this.block;
    const roots = [left, right].map((point) => blockOf(point, this.block).slice());
    if (!roots.every((root) => factorDefinite(root, size))) return false;
    for (const root of roots)
      for (let row = 0; row < size; row++) root.fill(0, row * size + row + 1, (row + 1) * size);
    for (const reader of this.#readers) {
      this.#pack(reader, roots[0] as Float64Array, roots[1] as Float64Array);
      multiplyTransposed(this.#product, this.#leftPanel, this.#rightPanel, size, reader.depth);
      vectors[reader.place]?.set(this.#product, offset);
    }
    return true;
  }

  /** Writes `leftᵀ * A * right` as the product of two panels, with one column for each non-zero row of `A`. */
  #pack({ rows, columns, values, depth }: Reader, left: Float64Array, right: Float64Array): void {
    const { size } = this.block;
    const leftPanel = this.#leftPanel;
    const rightPanel = this.#rightPanel.fill(0, 0, size * depth);
    for (let at = 0, slot = -1; at < values.length; at++) {
      const row = rows[at] as number;
      if (at === 0 || row !== rows[at - 1]) {
        slot++;
        for (let line = 0; line < size; line++)
          leftPanel[line * depth + slot] = left[row * size + line] as number;
      }
      const value = values[at] as number;
      const start = (columns[at] as number) * size;
      for (let line = 0; line < size; line++) {
        addAt(rightPanel, line * depth + slot, value * (right[start + line] as number));
      }
    }
  }

  /** A constraint's value at the product of the panels, from just the entries that it reads. */
  #sample({ rows, columns, values }: Reader, depth: number): number {
    const leftPanel = this.#leftPanel;
    const rightPanel = this.#rightPanel;
    let sum = 0;
    for (let at = 0; at < values.length; at++) {
      const leftStart = (rows[at] as number) * depth;
      const rightStart = (columns[at] as number) * depth;
      let entry = 0;
      for (let slot = 0; slot < depth; slot++) {
        entry += (leftPanel[leftStart + slot] as number) * (rightPanel[rightStart + slot] as number);
      }
      sum += (values[at] as number) * entry;
    }
    return sum;
  }
}
