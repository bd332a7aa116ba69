import { gcd, lcm, Rational } from "./rational.js";
import { noteWork } from "./watch.js";

export type Vector = readonly Rational[];
export type Matrix = readonly Vector[];

/** Scales a vector by a positive number to coprime integers. */
function integerVector(vector: Vector): bigint[] {
  const denominator = vector.reduce((common, entry) => lcm(common, entry.denominator), 1n);
  const scaled = vector.map((entry) => (entry.numerator * denominator) / entry.denominator);
  const divisor = scaled.reduce(gcd, 0n) || 1n;
  return scaled.map((entry) => entry / divisor);
}

/** The non-zero rows of the reduced row echelon form, and each one's pivot column. */
export function rowReduce(matrix: Matrix): { rows: Rational[][]; pivots: number[] } {
  const reduced: { row: Rational[]; pivot: number }[] = [];
  const eliminate = (row: Rational[], by: Vector, column: number): Rational[] => {
    const factor = row[column] as Rational;
    if (factor.isZero()) return row;
    return by.map((entry, at) => (row[at] as Rational).sub(entry.isZero() ? entry : entry.mul(factor)));
  };
  for (const given of matrix) {
    const rest = reduced.reduce((row, other) => eliminate(row, other.row, other.pivot), [...given]);
    const pivot = rest.findIndex((entry) => !entry.isZero());
    if (pivot < 0) continue;
    const row = rest.map((entry) => entry.div(rest[pivot] as Rational));
    for (const other of reduced) other.row = eliminate(other.row, row, pivot);
    reduced.push({ row, pivot });
  }
  reduced.sort((left, right) => left.pivot - right.pivot);
  return { rows: reduced.map(({ row }) => row), pivots: reduced.map(({ pivot }) => pivot) };
}

/** A basis of the vectors of length `columns` that `matrix` maps to zero. */
export function nullSpace(matrix: Matrix, columns: number): Rational[][] {
  const { rows, pivots } = rowReduce(matrix);
  const free = Array.from({ length: columns }, (_, column) => column).filter(
    (column) => !pivots.includes(column),
  );
  return free.map((column) => {
    const vector = new Array<Rational>(columns).fill(Rational.ZERO);
    vector[column] = Rational.ONE;
    for (const [at, row] of rows.entries()) vector[pivots[at] as number] = (row[column] as Rational).neg();
    return vector;
  });
}

/** Whether a matrix is square, symmetric and positive semidefinite, by fraction-free elimination. */
export function isPositiveSemidefinite(matrix: Matrix): boolean {
  const size = matrix.length;
  if (
    matrix.some((row, i) => row.length !== size || row.some((entry, j) => !matrix[j]?.[i]?.equals(entry)))
  ) {
    return false;
  }
  const entries = integerVector(matrix.flat());
  const at = (row: number, column: number): bigint => entries[row * size + column] as bigint;
  let previousPivot = 1n;
  for (let step = 0; step < size; step++) {
    const pivot = at(step, step);
    if (pivot < 0n) return false;
    for (let row = step + 1; row < size; row++) {
      if (pivot === 0n && at(step, row) !== 0n) return false;
      for (let column = row; pivot > 0n && column < size; column++) {
        noteWork(1);
        entries[row * size + column] =
          (at(row, column) * pivot - at(step, row) * at(step, column)) / previousPivot;
      }
    }
    if (pivot > 0n) previousPivot = pivot;
  }
  return true;
}
