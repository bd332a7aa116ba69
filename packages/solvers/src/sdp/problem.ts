import type { Deadline, Rational } from "@surely/algebra";

/** A linear form in the unknowns of a semidefinite program. Repeated terms add up. */
export interface SdpForm<Value = number> {
  readonly scalars: readonly (readonly [index: number, coefficient: Value])[];
  /** `row <= column`, counted from 0. The coefficient multiplies that one entry, and not its mirror image. */
  readonly entries: readonly (readonly [block: number, row: number, column: number, coefficient: Value])[];
}

/** Minimise `objective` over scalars and positive semidefinite blocks, such that each `form` equals its `value`. */
export interface SdpProblem<Value = number> {
  /** A scalar that is not free is non-negative. */
  readonly scalars: readonly { readonly free: boolean }[];
  /** The size of each block. */
  readonly blocks: readonly number[];
  readonly constraints: readonly { readonly form: SdpForm<Value>; readonly value: Value }[];
  readonly objective?: SdpForm<Value> | undefined;
}

/** A value for each scalar, and each block as a full symmetric matrix. */
export interface SdpPoint<Value = number> {
  readonly scalars: Value[];
  readonly blocks: Value[][][];
}

export interface SdpOptions {
  readonly deadline?: Deadline | undefined;
}

/**
 * - `solved`, `almost-solved`: relative residuals and gap of at most 1e-8, or 1e-4.
 * - `primal-infeasible`: no point meets the constraints. Weighted by `multipliers`, their values add up to 1,
 *   and their forms to one that is nowhere positive.
 * - `dual-infeasible`: the point is a ray on which every constraint's form is 0 and the objective is -1.
 * - `stalled`: rounding errors or the limit on iterations ended the run short of all these.
 */
export type SdpResult =
  | (SdpPoint & {
      readonly status: "solved" | "almost-solved";
      readonly objective: number;
      readonly dualObjective: number;
      readonly multipliers: number[];
      readonly iterations: number;
    })
  | { readonly status: "primal-infeasible"; readonly multipliers: number[]; readonly iterations: number }
  | (SdpPoint & { readonly status: "dual-infeasible"; readonly iterations: number })
  | { readonly status: "stalled"; readonly iterations: number }
  | { readonly status: "out-of-time" };

/** `solved` is exact. `infeasible` may rest on floating point, so it guides a search and proves nothing. */
export type ExactSdpResult =
  | (SdpPoint<Rational> & { readonly status: "solved" })
  | { readonly status: "infeasible" }
  | { readonly status: "unknown" };

function isIndex(index: number, count: number): boolean {
  return Number.isInteger(index) && index >= 0 && index < count;
}

/** Throws a `RangeError` that names the first fault of a problem. */
export function checkProblem<Value>(problem: SdpProblem<Value>, isValid: (value: Value) => boolean): void {
  const checkValue = (value: Value, place: string): void => {
    if (!isValid(value)) throw new RangeError(`${place}: ${value} is not a valid coefficient`);
  };
  const checkForm = ({ scalars, entries }: SdpForm<Value>, place: string): void => {
    for (const [index, coefficient] of scalars) {
      if (!isIndex(index, problem.scalars.length))
        throw new RangeError(`${place}: there is no scalar ${index}`);
      checkValue(coefficient, place);
    }
    for (const [block, row, column, coefficient] of entries) {
      if (!isIndex(column, problem.blocks[block] ?? 0) || !isIndex(row, column + 1)) {
        throw new RangeError(`${place}: (${row}, ${column}) is not in the upper triangle of block ${block}`);
      }
      checkValue(coefficient, place);
    }
  };
  for (const [block, size] of problem.blocks.entries()) {
    if (!isIndex(size, Number.POSITIVE_INFINITY))
      throw new RangeError(`block ${block}: ${size} is not a size`);
  }
  for (const [index, { form, value }] of problem.constraints.entries()) {
    checkForm(form, `constraint ${index}`);
    checkValue(value, `constraint ${index}`);
  }
  if (problem.objective) checkForm(problem.objective, "objective");
}
