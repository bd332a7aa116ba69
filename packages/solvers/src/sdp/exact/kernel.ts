import type { Rational } from "@surely/algebra";
import { type Block, matrixOf } from "../cone.js";
import { addScaled, dot, largestMagnitude, scaled } from "../dense.js";
import type { Iterate } from "../path.js";
import { EXACT } from "../settings.js";
import { recognise } from "./fractions.js";
import { rateOf, type Trend } from "./probe.js";

/** Vectors by their pivots. Each is 1 at its own pivot, and 0 at the others'. */
export type Echelon<Vector> = ReadonlyMap<number, Vector>;

/** A block's eigenvalues in rising order, with their unit eigenvectors. */
async function spectrumOf(
  { primal }: Iterate,
  block: Block,
): Promise<{ value: number; vector: Float64Array }[]> {
  const { EigenvalueDecomposition } = await import("ml-matrix");
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrixOf(primal, block), {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((value, at) => ({
    value,
    vector: new Float64Array(eigenvectorMatrix.getColumn(at)),
  }));
}

function echelonOf(vectors: readonly Float64Array[]): Echelon<Float64Array> {
  const echelon = new Map<number, Float64Array>();
  for (const given of vectors) {
    const rest = given.slice();
    for (const [pivot, other] of echelon) addScaled(rest, -(rest[pivot] as number), other);
    const pivot = rest.map(Math.abs).indexOf(largestMagnitude(rest));
    const vector = scaled(1 / (rest[pivot] as number), rest);
    for (const other of echelon.values()) addScaled(other, -(other[pivot] as number), vector);
    echelon.set(pivot, vector);
  }
  return echelon;
}

/**
 * Reads a vector as simple fractions in the problem's own units, at the error that explains it best. Failing
 * that, it gives the index of an entry that resists.
 */
function recogniseVector(vector: Float64Array, units: Float64Array, movement: number): Rational[] | number {
  const [least, greatest] = EXACT.kernelErrorRange;
  let best: { entries: Rational[]; score: number } | undefined;
  let resisting = -1;
  for (const share of EXACT.kernelErrors) {
    const error = Math.min(greatest, share * Math.max(least, movement));
    const readings = [...units].map((unit, at) => recognise((vector[at] as number) * unit, error, unit));
    const chances = readings.map(({ chance }) => chance);
    const worst = Math.max(...chances);
    const score = chances.reduce((sum, chance) => sum + Math.log(chance), 0);
    if (worst > EXACT.coincidence) resisting = chances.indexOf(worst);
    else if (!best || score < best.score) best = { entries: readings.map(({ value }) => value), score };
  }
  return best?.entries ?? resisting;
}

export interface Kernel {
  /** The vectors that are clear. Part of a kernel also reduces the problem, and sharpens the rest. */
  readonly vectors: Echelon<Rational[]>;
  /** For each other vector, the index of an entry that seems to be irrational. */
  readonly unclear: readonly number[];
}

/** The directions in which a block falls at least at this rate. */
export async function kernelOf(
  trend: Trend,
  block: Block,
  units: Float64Array,
  rate: number,
): Promise<Kernel> {
  const [before, after] = [await spectrumOf(trend.earlier, block), await spectrumOf(trend.last, block)];
  const count =
    after.findLastIndex(({ value }, at) => rateOf(trend, before[at]?.value as number, value) > rate) + 1;
  const lineUnits = units.subarray(block.offset, block.offset + block.size);
  const vectors = new Map<number, Rational[]>();
  const unclear: number[] = [];
  for (const [pivot, vector] of echelonOf(after.slice(0, count).map((pair) => pair.vector))) {
    const moved = vector.slice();
    for (const earlier of before.slice(0, count))
      addScaled(moved, -dot(vector, earlier.vector), earlier.vector);
    const relativeUnits = lineUnits.map((unit) => (lineUnits[pivot] as number) / unit);
    const exact = recogniseVector(vector, relativeUnits, largestMagnitude(moved));
    if (typeof exact === "number") unclear.push(exact);
    else vectors.set(pivot, exact);
  }
  return { vectors, unclear };
}
