import type { Cone } from "./cone.js";
import { addAt, addScaled, dot, largestMagnitude, scaled } from "./dense.js";
import type { Model } from "./model.js";
import { METHOD } from "./settings.js";
import { zeros } from "./slab.js";

/** A model in better units. All units are powers of two, so that the change is exact. */
export interface Scaled extends Model {
  /** The given problem's point is this model's times these. In a block they are `unit(row) * unit(column)`. */
  readonly units: Float64Array;
  /** What each constraint was multiplied by. */
  readonly rowFactors: Float64Array;
  readonly costFactor: number;
}

export function times(vector: Float64Array, factors: Float64Array): Float64Array {
  const product = zeros(vector.length);
  for (let at = 0; at < product.length; at++) product[at] = (vector[at] as number) * (factors[at] as number);
  return product;
}

function powerOfTwoNear(value: number): number {
  return value > 0 && Number.isFinite(value) ? 2 ** Math.round(Math.log2(value)) : 1;
}

/** For each position, the diagonal positions of its row and of its column. A scalar is its own. */
function diagonalsOf(cone: Cone): [Int32Array, Int32Array] {
  const ofRow = new Int32Array(cone.length).map((_, position) => position);
  const ofColumn = ofRow.slice();
  for (const { size, offset } of cone.blocks) {
    for (let at = 0; at < size * size; at++) {
      ofRow[offset + at] = offset + Math.floor(at / size) * (size + 1);
      ofColumn[offset + at] = offset + (at % size) * (size + 1);
    }
  }
  return [ofRow, ofColumn];
}

/** Rescales so that scalars and diagonal entries of the given `sizes` become about 1, as does each row. */
export function scaleTo(model: Model, sizes: Float64Array): Scaled {
  const [ofRow, ofColumn] = diagonalsOf(model.cone);
  const roots = sizes.map((size) => powerOfTwoNear(Math.sqrt(size)));
  const units = roots.map(
    (_, at) => (roots[ofRow[at] as number] as number) * (roots[ofColumn[at] as number] as number),
  );
  const rowFactors = new Float64Array(model.rows.length);
  const rows = model.rows.map(({ positions, values }, row) => {
    const inUnits = values.map((value, at) => value * (units[positions[at] as number] as number));
    const factor =
      1 / powerOfTwoNear(Math.max(largestMagnitude(inUnits), Math.abs(model.targets[row] as number)));
    rowFactors[row] = factor;
    return { positions, values: scaled(factor, inUnits) };
  });
  const cost = times(model.cost, units);
  const costFactor = 1 / powerOfTwoNear(largestMagnitude(cost));
  const targets = times(model.targets, rowFactors);
  return { cone: model.cone, rows, targets, cost: scaled(costFactor, cost), units, rowFactors, costFactor };
}

/** Solves a positive definite system roughly, by conjugate gradients preconditioned with its diagonal. */
function conjugateGradients(
  apply: (vector: Float64Array) => Float64Array,
  diagonal: Float64Array,
  goal: Float64Array,
): Float64Array {
  const inverse = diagonal.map((entry) => 1 / entry);
  const solution = new Float64Array(goal.length);
  const residual = goal.slice();
  let direction = times(residual, inverse);
  let error = dot(residual, direction);
  for (let count = 0; count < METHOD.scalingIterations && error > METHOD.scalingDamping; count++) {
    const image = apply(direction);
    const step = error / dot(direction, image);
    addScaled(solution, step, direction);
    const preconditioned = times(addScaled(residual, -step, image), inverse);
    const previous = error;
    error = dot(residual, preconditioned);
    direction = addScaled(preconditioned, error / previous, direction);
  }
  return solution;
}

/**
 * Guesses the size of each unknown by Curtis and Reid's scaling: the terms of each constraint should be as
 * alike as they can, in the least squares of their logarithms. This undoes a change of a polynomial's variables'
 * units, which spreads a Gram matrix over many orders of magnitude.
 */
export function naturalSizes({ cone, rows, targets }: Model): Float64Array {
  const [ofRow, ofColumn] = diagonalsOf(cone);
  // One unknown for each row, and one for the root of each size. The targets share one, the anchor.
  const sized = [...cone.free, ...cone.diagonal];
  const unknownOf = new Int32Array(cone.length);
  for (const [index, position] of sized.entries()) unknownOf[position] = rows.length + index;
  const anchor = rows.length + sized.length;
  const terms: number[] = [];
  const goal = new Float64Array(anchor + 1);
  const diagonal = new Float64Array(anchor + 1).fill(METHOD.scalingDamping);
  const addTerm = (row: number, one: number, other: number, value: number): void => {
    terms.push(row, one, other);
    spread(goal, row, one, other, -Math.log2(Math.abs(value)));
    spread(diagonal, row, one, other, one === other ? 2 : 1);
  };
  for (const [row, { positions, values }] of rows.entries()) {
    for (let at = 0; at < values.length; at++) {
      const one = unknownOf[ofRow[positions[at] as number] as number] as number;
      const other = unknownOf[ofColumn[positions[at] as number] as number] as number;
      if (one <= other) addTerm(row, one, other, (values[at] as number) * (one < other ? 2 : 1));
    }
    if (targets[row] !== 0) addTerm(row, anchor, anchor, targets[row] as number);
  }
  const logarithms = conjugateGradients((vector) => applyTerms(terms, vector), diagonal, goal);
  const sizes = new Float64Array(cone.length);
  for (const position of sized) {
    sizes[position] =
      4 ** ((logarithms[unknownOf[position] as number] as number) - (logarithms[anchor] as number));
  }
  return sizes;
}

function spread(target: Float64Array, row: number, one: number, other: number, amount: number): void {
  addAt(target, row, amount);
  addAt(target, one, amount);
  addAt(target, other, amount);
}

/** The damped normal matrix of the least-squares problem whose equations each add up three unknowns. */
function applyTerms(terms: readonly number[], vector: Float64Array): Float64Array {
  const image = scaled(METHOD.scalingDamping, vector);
  for (let at = 0; at < terms.length; at += 3) {
    const row = terms[at] as number;
    const one = terms[at + 1] as number;
    const other = terms[at + 2] as number;
    spread(
      image,
      row,
      one,
      other,
      (vector[row] as number) + (vector[one] as number) + (vector[other] as number),
    );
  }
  return image;
}
