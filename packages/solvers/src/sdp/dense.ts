// Kernels on flat, row-major arrays. They take most of the solver's time, so the inner loops run along rows
// and keep several sums in registers.

import { copyOf } from "./slab.js";

export function dot(left: Float64Array, right: Float64Array): number {
  // Two sums, so that neither waits for the other's addition.
  let even = 0;
  let odd = left.length % 2 === 1 ? (left[0] as number) * (right[0] as number) : 0;
  for (let at = left.length - 1; at > 0; at -= 2) {
    even += (left[at] as number) * (right[at] as number);
    odd += (left[at - 1] as number) * (right[at - 1] as number);
  }
  return even + odd;
}

export function dotAt(
  left: Float64Array,
  from: number,
  right: Float64Array,
  to: number,
  count: number,
): number {
  let sum = 0;
  for (let at = 0; at < count; at++) sum += (left[from + at] as number) * (right[to + at] as number);
  return sum;
}

export function addAt(target: Float64Array, at: number, amount: number): void {
  target[at] = (target[at] as number) + amount;
}

/** `target += factor * source`. Returns `target`. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): Float64Array {
  for (let at = 0; at < target.length; at++) addAt(target, at, factor * (source[at] as number));
  return target;
}

/** Multiplies `target` in place, and returns it. */
export function scaleBy(factor: number, target: Float64Array): Float64Array {
  for (let at = 0; at < target.length; at++) target[at] = factor * (target[at] as number);
  return target;
}

export function scaled(factor: number, source: Float64Array): Float64Array {
  return scaleBy(factor, copyOf(source));
}

export function largestMagnitude(vector: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < vector.length; at++) largest = Math.max(largest, Math.abs(vector[at] as number));
  return largest;
}

/** `product = left * rightᵀ`, where both factors have `size` rows of length `depth`. */
export function multiplyTransposed(
  product: Float64Array,
  left: Float64Array,
  right: Float64Array,
  size: number,
  depth: number,
): void {
  // Tiles of 2 by 4. At the edges a tile repeats its last row or column, which costs less than a second loop.
  const last = size - 1;
  for (let top = 0; top < size; top += 2) {
    const bottom = Math.min(top + 1, last);
    const topStart = top * depth;
    const bottomStart = bottom * depth;
    for (let first = 0; first < size; first += 4) {
      const second = Math.min(first + 1, last);
      const third = Math.min(first + 2, last);
      const fourth = Math.min(first + 3, last);
      const start1 = first * depth,
        start2 = second * depth,
        start3 = third * depth,
        start4 = fourth * depth;
      let top1 = 0,
        top2 = 0,
        top3 = 0,
        top4 = 0,
        bottom1 = 0,
        bottom2 = 0,
        bottom3 = 0,
        bottom4 = 0;
      for (let at = 0; at < depth; at++) {
        const upper = left[topStart + at] as number;
        const lower = left[bottomStart + at] as number;
        let factor = right[start1 + at] as number;
        top1 += upper * factor;
        bottom1 += lower * factor;
        factor = right[start2 + at] as number;
        top2 += upper * factor;
        bottom2 += lower * factor;
        factor = right[start3 + at] as number;
        top3 += upper * factor;
        bottom3 += lower * factor;
        factor = right[start4 + at] as number;
        top4 += upper * factor;
        bottom4 += lower * factor;
      }
      product[top * size + first] = top1;
      product[top * size + second] = top2;
      product[top * size + third] = top3;
      product[top * size + fourth] = top4;
      product[bottom * size + first] = bottom1;
      product[bottom * size + second] = bottom2;
      product[bottom * size + third] = bottom3;
      product[bottom * size + fourth] = bottom4;
    }
  }
}

export function transpose(matrix: Float64Array, size: number): void {
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) {
      const below = matrix[row * size + column] as number;
      matrix[row * size + column] = matrix[column * size + row] as number;
      matrix[column * size + row] = below;
    }
  }
}

/** The smallest eigenvalue of a symmetric matrix, of which the lower triangle is read and destroyed. */
export function smallestEigenvalue(matrix: Float64Array, size: number): number {
  for (let row = size - 1; row > 1; row--) reflect(matrix, size, row);
  let radius = 0;
  for (let row = 0; row < size; row++) {
    const beside = row > 0 ? Math.abs(matrix[row * size + row - 1] as number) : 0;
    radius = Math.max(radius, Math.abs(matrix[row * size + row] as number), beside);
  }
  let low = -3 * radius;
  let high = 3 * radius;
  for (let halvings = 0; halvings < 60 && high - low > 1e-4 * Math.abs(low); halvings++) {
    const middle = (low + high) / 2;
    if (exceeds(matrix, size, middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** Whether all eigenvalues of a tridiagonal matrix exceed `bound`, by the signs of its pivots. */
function exceeds(matrix: Float64Array, size: number, bound: number): boolean {
  let pivot = (matrix[0] as number) - bound;
  for (let row = 1; row < size && pivot > 0; row++) {
    const beside = matrix[row * size + row - 1] as number;
    pivot = (matrix[row * size + row] as number) - bound - (beside * beside) / pivot;
  }
  return pivot > 0;
}

/** One Householder step, after which only the subdiagonal entry of `row` counts. The upper triangle is scratch. */
function reflect(matrix: Float64Array, size: number, row: number): void {
  const normal = row * size;
  const squares = dotAt(matrix, normal, matrix, normal, row);
  if (squares === 0) return;
  const beside = matrix[normal + row - 1] as number;
  const length = beside > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
  const half = squares - beside * length;
  matrix[normal + row - 1] = beside - length;
  // The image of the normal lives in the first row, right of the diagonal.
  matrix.fill(0, 1, row + 1);
  for (let i = 0; i < row; i++) {
    const weight = (matrix[normal + i] as number) / half;
    let sum = 0;
    for (let j = 0; j < i; j++) {
      const entry = matrix[i * size + j] as number;
      sum += entry * (matrix[normal + j] as number);
      addAt(matrix, 1 + j, entry * weight);
    }
    addAt(matrix, 1 + i, sum / half + (matrix[i * size + i] as number) * weight);
  }
  const along = dotAt(matrix, 1, matrix, normal, row) / (2 * half);
  for (let i = 0; i < row; i++) {
    const weight = matrix[normal + i] as number;
    const image = (matrix[1 + i] as number) - along * weight;
    matrix[1 + i] = image;
    for (let j = 0; j <= i; j++) {
      addAt(
        matrix,
        i * size + j,
        -weight * (matrix[1 + j] as number) - image * (matrix[normal + j] as number),
      );
    }
  }
  matrix[normal + row - 1] = length;
}
