import { Rational } from "@surely/algebra";
import type { Basis } from "./basis.js";
import type { LinearForm, LpProblem, LpResult } from "./problem.js";
import { Simplex, type SimplexOptions } from "./simplex.js";

/** Minimises the sum of the variables' magnitudes, without changing a sign or moving one that is zero. */
function shrink(simplex: Simplex, variables: readonly number[]): void {
  const magnitudes: LinearForm[number][] = [];
  for (const variable of variables) {
    const sign = simplex.value(variable).sign();
    const { lower, upper } = simplex.bounds(variable);
    simplex.setBounds(variable, {
      lower: sign < 0 ? lower : (lower?.max(Rational.ZERO) ?? Rational.ZERO),
      upper: sign > 0 ? upper : (upper?.min(Rational.ZERO) ?? Rational.ZERO),
    });
    if (sign !== 0) magnitudes.push([variable, Rational.of(sign)]);
  }
  simplex.optimise(simplex.addDefinition(magnitudes), -1);
}

/** Solves a problem without empty bounds by the exact simplex, from `start` if that is given. */
export function runSimplex(problem: LpProblem, options: SimplexOptions, start?: Basis): LpResult {
  const simplex = new Simplex({ ...options, narrowing: true });
  for (const bounds of problem.variables) simplex.addVariable(bounds);
  for (const constraint of problem.constraints) simplex.addDefinition(constraint.terms, constraint);
  if (start) simplex.startFrom(start);
  if (simplex.findConflict()) return { status: "infeasible" };
  const objective = simplex.addDefinition(problem.objective ?? []);
  const bounded = simplex.optimise(objective, -1);
  simplex.setBounds(objective, { upper: simplex.value(objective) });
  if (problem.small) shrink(simplex, problem.small);
  return {
    status: bounded ? "optimal" : "unbounded",
    values: problem.variables.map((_, variable) => simplex.value(variable)),
  };
}
