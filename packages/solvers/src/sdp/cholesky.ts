import type { Deadline } from "@surely/algebra";
import { addAt, addScaled, dot, dotAt, scaleBy } from "./dense.js";
import { METHOD } from "./settings.js";

/** Forward substitution over the first `columns` columns, in up to four rows of `panel` at once. */
function substituteFour(
  factor: Float64Array,
  size: number,
  panel: Float64Array,
  first: number,
  rows: number,
  columns: number,
): void {
  const start1 = first * size;
  const start2 = Math.min(first + 1, rows - 1) * size;
  const start3 = Math.min(first + 2, rows - 1) * size;
  const start4 = Math.min(first + 3, rows - 1) * size;
  // Leading zeros stay zero, which makes a banded matrix cheap to factor.
  let from = 0;
  while (
    from < columns &&
    !(panel[start1 + from] || panel[start2 + from] || panel[start3 + from] || panel[start4 + from])
  )
    from++;
  for (let column = from; column < columns; column++) {
    const start = column * size;
    let rest1 = panel[start1 + column] as number;
    let rest2 = panel[start2 + column] as number;
    let rest3 = panel[start3 + column] as number;
    let rest4 = panel[start4 + column] as number;
    for (let at = from; at < column; at++) {
      const entry = factor[start + at] as number;
      rest1 -= entry * (panel[start1 + at] as number);
      rest2 -= entry * (panel[start2 + at] as number);
      rest3 -= entry * (panel[start3 + at] as number);
      rest4 -= entry * (panel[start4 + at] as number);
    }
    const pivot = factor[start + column] as number;
    panel[start1 + column] = rest1 / pivot;
    panel[start2 + column] = rest2 / pivot;
    panel[start3 + column] = rest3 / pivot;
    panel[start4 + column] = rest4 / pivot;
  }
}

/** Computes the factor's `row` from column `from` up to the diagonal, and returns the squared pivot. */
function finishRow(matrix: Float64Array, size: number, row: number, from: number): number {
  const start = row * size;
  for (let column = from; column < row; column++) {
    const rest = (matrix[start + column] as number) - dotAt(matrix, start, matrix, column * size, column);
    matrix[start + column] = rest / (matrix[column * size + column] as number);
  }
  return (matrix[start + row] as number) - dotAt(matrix, start, matrix, start, row);
}

/** Overwrites the lower triangle with its Cholesky factor, and tells whether the matrix is positive definite. */
export function factorDefinite(matrix: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    if (row % 4 === 0) substituteFour(matrix, size, matrix, row, size, row);
    const pivot = finishRow(matrix, size, row, row - (row % 4));
    if (!(pivot > 0)) return false;
    matrix[row * size + row] = Math.sqrt(pivot);
  }
  return true;
}

/** The same for a matrix that may be singular: vanishing pivots are raised, and the result tells whether all were accurate. */
export function factorRegularised(matrix: Float64Array, size: number, deadline: Deadline): boolean {
  let accurate = true;
  for (let row = 0; row < size; row++) {
    if (row % 64 === 63) deadline.check();
    if (row % 4 === 0) substituteFour(matrix, size, matrix, row, size, row);
    const diagonal = (matrix[row * size + row] as number) || 1;
    const pivot = finishRow(matrix, size, row, row - (row % 4));
    accurate &&= pivot > METHOD.accuratePivot * diagonal;
    const sound = pivot > METHOD.dependentPivot * Math.abs(diagonal);
    matrix[row * size + row] = Math.sqrt(
      sound ? pivot : Math.max(-pivot, METHOD.replacementPivot * Math.abs(diagonal)),
    );
  }
  return accurate;
}

/**
 * The Cholesky factor of the Gram matrix of `vectors`, by modified Gram-Schmidt, which destroys them. It never
 * forms that matrix, and so loses half as many digits.
 */
export function factorGram(factor: Float64Array, vectors: readonly Float64Array[], deadline: Deadline): void {
  const size = vectors.length;
  for (const [row, vector] of vectors.entries()) {
    deadline.check();
    const before = dot(vector, vector) || 1;
    for (let column = 0; column < row; column++) {
      const unit = vectors[column] as Float64Array;
      const along = dot(vector, unit);
      factor[row * size + column] = along;
      if (along !== 0) addScaled(vector, -along, unit);
    }
    const pivot = dot(vector, vector);
    const sound = pivot > METHOD.dependentLength ** 2 * before;
    factor[row * size + row] = Math.sqrt(sound ? pivot : METHOD.replacementPivot * before);
    scaleBy(sound ? 1 / Math.sqrt(pivot) : 0, vector);
  }
}

/** The vectors that are combinations of earlier ones, from their Gram matrix, which is destroyed. */
export function dependentRows(gram: Float64Array, size: number): Set<number> {
  const dependent = new Set<number>();
  for (let row = 0; row < size; row++) {
    if (row % 4 === 0) substituteFour(gram, size, gram, row, size, row);
    const pivot = finishRow(gram, size, row, row - (row % 4));
    if (!(pivot > METHOD.redundantPivot * (gram[row * size + row] as number))) dependent.add(row);
    gram[row * size + row] = dependent.has(row) ? Number.POSITIVE_INFINITY : Math.sqrt(pivot);
  }
  return dependent;
}

/** Replaces each of the `rows` rows of `panel` by its image under the inverse of the factor. */
export function forwardRows(factor: Float64Array, size: number, panel: Float64Array, rows: number): void {
  for (let first = 0; first < rows; first += 4) substituteFour(factor, size, panel, first, rows, size);
}

/** Replaces `vector` by its image under the inverse of the factor, whose rows are zero before their `starts`. */
export function forward(factor: Float64Array, vector: Float64Array, starts?: Int32Array): void {
  const size = vector.length;
  for (let row = 0; row < size; row++) {
    const from = starts?.[row] ?? 0;
    const rest = (vector[row] as number) - dotAt(factor, row * size + from, vector, from, row - from);
    vector[row] = rest / (factor[row * size + row] as number);
  }
}

/** The same for the factor's transpose. */
export function backward(factor: Float64Array, vector: Float64Array, starts?: Int32Array): void {
  const size = vector.length;
  for (let row = size - 1; row >= 0; row--) {
    const value = (vector[row] as number) / (factor[row * size + row] as number);
    vector[row] = value;
    for (let at = starts?.[row] ?? 0; at < row; at++)
      addAt(vector, at, -value * (factor[row * size + at] as number));
  }
}
