// Facial reduction. Where no solution is strictly feasible, all solutions share a kernel, and rounding would
// leave the cone. The path's end shows that kernel; restricted to its complement, the problem has an interior.

import { Rational } from "@surely/algebra";
import { type Block, matrixOf } from "../cone.js";
import { addScaled, scaled } from "../dense.js";
import type { Scaled } from "../scaling.js";
import { EXACT } from "../settings.js";
import { rateOf, type Trend } from "./probe.js";
import { type Affine, addTerm, define, type Gram, NOTHING, type System, setToZero } from "./system.js";

/** A subspace in reduced echelon form: each vector is 1 at its own pivot, and 0 at the others'. */
type Echelon<Entry> = ReadonlyMap<number, Entry>;

/** The eigenvectors of a block whose eigenvalues fall at least at this rate. */
async function vanishingDirections(trend: Trend, block: Block, rate: number): Promise<Float64Array[]> {
  const { EigenvalueDecomposition, Matrix } = await import("ml-matrix");
  const decompose = ({ primal }: Trend["last"]): InstanceType<typeof EigenvalueDecomposition> =>
    new EigenvalueDecomposition(new Matrix(matrixOf(primal, block)), { assumeSymmetric: true });
  const before = decompose(trend.earlier).realEigenvalues;
  const { realEigenvalues, eigenvectorMatrix } = decompose(trend.last);
  const count =
    realEigenvalues.findLastIndex((value, at) => rateOf(trend, before[at] as number, value) > rate) + 1;
  return Array.from({ length: count }, (_, at) => new Float64Array(eigenvectorMatrix.getColumn(at)));
}

function echelonOf(vectors: readonly Float64Array[]): Echelon<Float64Array> {
  const echelon = new Map<number, Float64Array>();
  for (const given of vectors) {
    const rest = given.slice();
    for (const [pivot, other] of echelon) addScaled(rest, -(rest[pivot] as number), other);
    const magnitudes = rest.map(Math.abs);
    const pivot = magnitudes.indexOf(Math.max(...magnitudes));
    const vector = scaled(1 / (rest[pivot] as number), rest);
    for (const other of echelon.values()) addScaled(other, -(other[pivot] as number), vector);
    echelon.set(pivot, vector);
  }
  return echelon;
}

/** Reads a block's kernel as simple fractions in the problem's own units. */
function rationalise(
  kernel: Echelon<Float64Array>,
  units: Float64Array,
  tolerance: number,
): Echelon<Rational[]> {
  const read = (vector: Float64Array, pivot: number): Rational[] =>
    Array.from(vector, (entry, at) => {
      if (Math.abs(entry) <= tolerance) return Rational.ZERO;
      const unit = (units[pivot] as number) / (units[at] as number);
      // A large entry is often the inverse of a simple one, and the other way round; convergents find both.
      const size = Rational.approximate(Math.abs(entry) * unit, tolerance * unit);
      return entry < 0 ? size.neg() : size;
    });
  return new Map([...kernel].map(([pivot, vector]) => [pivot, read(vector, pivot)]));
}

/** The entries in the pivots' rows, in terms of the others, given that the block maps `kernel` to zero. */
function entriesOnFace(gram: Gram, kernel: Echelon<Rational[]>): [number, Affine][] {
  const lines = gram.map((_, line): [number, Rational][] => {
    const vector = kernel.get(line);
    if (!vector) return [[line, Rational.ONE]];
    return vector.flatMap((entry, at) => (kernel.has(at) || entry.isZero() ? [] : [[at, entry.neg()]]));
  });
  return [...kernel.keys()].flatMap((pivot) =>
    lines.map((line, column): [number, Affine] => {
      const value = new Map<number, Rational>();
      for (const [one, left] of lines[pivot] ?? []) {
        for (const [other, right] of line) addTerm(value, gram[one]?.[other] as number, left.mul(right));
      }
      return [gram[pivot]?.[column] as number, value];
    }),
  );
}

/** Restrictions of the system to the face that the path seems to end on, the most likely first. */
export async function* facesOf(
  system: System,
  model: Scaled,
  variables: readonly number[],
  trend: Trend,
): AsyncGenerator<System> {
  const { cone, units } = model;
  const seen = new Set<string>([""]);
  const isNew = (key: string): boolean => seen.size < seen.add(key).size;
  for (const rate of EXACT.vanishingRates) {
    // Whole rows and columns vanish most often, and need no rounding.
    const zeros = cone.diagonal
      .filter(
        (at) => rateOf(trend, trend.earlier.primal[at] as number, trend.last.primal[at] as number) > rate,
      )
      .map((at) => variables[at] as number);
    if (isNew(zeros.join())) yield setToZero(system, new Set(zeros));

    const kernels: Echelon<Float64Array>[] = [];
    for (const block of cone.blocks) kernels.push(echelonOf(await vanishingDirections(trend, block, rate)));
    for (const tolerance of EXACT.kernelTolerances) {
      const exact = cone.blocks.map(({ offset, size }, index) =>
        rationalise(
          kernels[index] as Echelon<Float64Array>,
          units.subarray(offset, offset + size),
          tolerance,
        ),
      );
      const entries = system.blocks.flatMap((gram, index) =>
        entriesOnFace(gram, exact[index] as Echelon<Rational[]>),
      );
      if (entries.every(([, value]) => value.size === 0)) continue;
      const scalars = system.nonNegative.filter((variable) => zeros.includes(variable));
      if (!isNew(JSON.stringify([scalars, exact.map((kernel) => [...kernel])]))) continue;
      yield define(system, new Map([...entries, ...scalars.map((variable) => [variable, NOTHING] as const)]));
    }
  }
}
