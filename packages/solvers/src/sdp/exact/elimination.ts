import type { Deadline, Rational } from "@surely/algebra";
import { type Affine, addTerm, CONSTANT, type Definition } from "./system.js";

export interface Elimination {
  /** Each pivot with its equation at the time, which holds no earlier pivot. */
  readonly pivots: readonly (readonly [variable: number, equation: Affine])[];
  /** What is left of each equation that offered no pivot, by its index. */
  readonly leftovers: ReadonlyMap<number, Affine>;
}

/** The value of `variable` that makes `equation` zero. */
export function solveFor(variable: number, equation: Affine): Definition {
  const factor = (equation.get(variable) as Rational).neg().inverse();
  const value = new Map<number, Rational>();
  for (const [other, coefficient] of equation)
    if (other !== variable) value.set(other, coefficient.mul(factor));
  return [variable, value];
}

/**
 * Sparse Gaussian elimination. Short equations go first, and of the `candidates` that an equation offers, the
 * pivot is the one that fewest others hold. Most equations of a sum of squares own a variable, and cost nothing.
 */
export function eliminate(
  equations: readonly Affine[],
  candidates: (equation: Affine) => number[],
  deadline: Deadline,
): Elimination {
  const rows = equations.map((equation, index) => ({ index, form: equation, done: false }));
  const holders = new Map<number, (typeof rows)[number][]>();
  const hold = (variable: number, row: (typeof rows)[number]): void => {
    if (!holders.get(variable)?.push(row)) holders.set(variable, [row]);
  };
  for (const row of rows) for (const variable of row.form.keys()) hold(variable, row);
  const count = (variable: number): number => holders.get(variable)?.length ?? 0;
  const pivots: [number, Affine][] = [];
  const leftovers = new Map<number, Affine>();
  for (const row of rows.sort((left, right) => left.form.size - right.form.size)) {
    row.done = true;
    const offered = candidates(row.form).filter((variable) => variable !== CONSTANT);
    if (offered.length === 0) {
      leftovers.set(row.index, row.form);
      continue;
    }
    const pivot = offered.reduce((best, variable) => (count(variable) < count(best) ? variable : best));
    pivots.push([pivot, row.form]);
    for (const other of holders.get(pivot) ?? []) {
      const factor = other.done
        ? undefined
        : other.form
            .get(pivot)
            ?.div(row.form.get(pivot) as Rational)
            .neg();
      if (!factor) continue;
      deadline.check();
      const form = new Map(other.form);
      for (const [variable, coefficient] of row.form) {
        if (!form.has(variable)) hold(variable, other);
        addTerm(form, variable, coefficient.mul(factor));
      }
      other.form = form;
    }
  }
  return { pivots, leftovers };
}
