import { type Deadline, Rational } from "@surely/algebra";
import { isEmpty, type LinearForm, type LpProblem, type LpResult } from "./problem.js";
import { Simplex } from "./simplex.js";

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

/** Solves a linear program in rational arithmetic alone, without loading a library. */
export function solveLpExactly(problem: LpProblem, deadline?: Deadline): LpResult {
  if (problem.variables.some(isEmpty) || problem.constraints.some(isEmpty)) return { status: "infeasible" };
  const simplex = new Simplex({ deadline, narrowing: true });
  for (const bounds of problem.variables) simplex.addVariable(bounds);
  for (const constraint of problem.constraints) simplex.addDefinition(constraint.terms, constraint);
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
