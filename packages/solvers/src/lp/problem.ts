import { Rational } from "@surely/algebra";

/** A sum of coefficients times variables. Each variable's index occurs at most once. */
export type LinearForm = readonly (readonly [variable: number, coefficient: Rational])[];

/** A closed interval; a missing end is infinite. */
export interface Bounds {
  readonly lower?: Rational | undefined;
  readonly upper?: Rational | undefined;
}

export interface LpConstraint extends Bounds {
  readonly terms: LinearForm;
}

export interface LpProblem {
  readonly variables: readonly Bounds[];
  readonly constraints: readonly LpConstraint[];
  /** Minimised. */
  readonly objective?: LinearForm | undefined;
  /** Variables that should be zero or small where the optimum leaves a choice. A wish, not a promise. */
  readonly small?: readonly number[] | undefined;
}

/** `values` meet every constraint exactly, also when the objective is unbounded. */
export type LpResult =
  | { readonly status: "optimal" | "unbounded"; readonly values: readonly Rational[] }
  | { readonly status: "infeasible" };

export function evaluate(form: LinearForm, values: readonly Rational[]): Rational {
  let sum = Rational.ZERO;
  for (const [variable, coefficient] of form) {
    const value = values[variable] as Rational;
    if (!value.isZero()) sum = sum.add(value.mul(coefficient));
  }
  return sum;
}

export function isEmpty({ lower, upper }: Bounds): boolean {
  return lower !== undefined && upper !== undefined && lower.compare(upper) > 0;
}

export function isPoint({ lower, upper }: Bounds): boolean {
  return lower !== undefined && upper !== undefined && lower.equals(upper);
}

/** The point of `bounds` nearest to `value`; `value` itself when it lies within. */
export function clamp(value: Rational, { lower, upper }: Bounds): Rational {
  if (lower && value.compare(lower) < 0) return lower;
  return upper && value.compare(upper) > 0 ? upper : value;
}
