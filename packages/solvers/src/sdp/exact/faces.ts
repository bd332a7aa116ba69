// Facial reduction. Where no solution is strictly feasible, all solutions share a kernel, and rounding would
// leave the cone. The path's end shows that kernel; restricted to its complement, the problem has an interior.

import { Rational } from "@surely/algebra";
import type { Block } from "../cone.js";
import type { Scaled } from "../scaling.js";
import { EXACT } from "../settings.js";
import { type Echelon, kernelOf } from "./kernel.js";
import { rateOf, type Trend } from "./probe.js";
import { type Affine, addTerm, define, type Gram, NOTHING, type System, setToZero } from "./system.js";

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
  const lastResorts: number[][] = [];
  for (const rate of EXACT.vanishingRates) {
    // Whole rows and columns vanish most often, and need no rounding.
    const zeros = cone.diagonal
      .filter(
        (at) => rateOf(trend, trend.earlier.primal[at] as number, trend.last.primal[at] as number) > rate,
      )
      .map((at) => variables[at] as number);
    if (isNew(zeros.join())) yield setToZero(system, new Set(zeros));

    const entries: [number, Affine][] = [];
    const doubtful: number[] = [];
    for (const [index, gram] of system.blocks.entries()) {
      const { vectors, unclear } = await kernelOf(trend, cone.blocks[index] as Block, units, rate);
      entries.push(...entriesOnFace(gram, vectors));
      doubtful.push(...unclear.map((line) => gram[line]?.[line] as number));
    }
    lastResorts.push(doubtful);
    for (const scalar of system.nonNegative) if (zeros.includes(scalar)) entries.push([scalar, NOTHING]);
    const key = JSON.stringify(entries.map(([variable, value]) => [variable, ...value]));
    if (entries.some(([, value]) => value.size > 0) && isNew(key)) yield define(system, new Map(entries));
  }
  // A rational block with an irrational kernel vector has its conjugates in the kernel too. Their differences
  // are often unit vectors at the irrational entries.
  for (const zeros of lastResorts) if (isNew(zeros.join())) yield setToZero(system, new Set(zeros));
}
