import { type Deadline, Rational } from "@surely/algebra";
import { solveEquations } from "./equations.js";
import { type Bounds, clamp, evaluate, type LpProblem } from "./problem.js";

/** Where a variable or a constraint sits at a vertex. "zero" is for one that is non-basic and at no bound. */
export type Place = "basic" | "lower" | "upper" | "zero";

export interface Basis {
  readonly variables: readonly Place[];
  readonly constraints: readonly Place[];
}

/** A floating-point solver. It gives the basis that it believes optimal, if any; nothing it says is trusted. */
export type Proposer = (problem: LpProblem, deadline: Deadline) => Basis | undefined;

/** The value of something non-basic. */
export function restingValue(bounds: Bounds, place: Place | undefined): Rational {
  return (place === "lower" || place === "upper" ? bounds[place] : undefined) ?? clamp(Rational.ZERO, bounds);
}

/** The exact vertex of a basis, if it is feasible. */
export function vertexOf(
  { variables, constraints }: LpProblem,
  basis: Basis,
  deadline: Deadline,
): Rational[] | undefined {
  const isBasic = (variable: number): boolean => basis.variables[variable] === "basic";
  const resting = variables.map((bounds, at) =>
    isBasic(at) ? Rational.ZERO : restingValue(bounds, basis.variables[at]),
  );
  const equations = constraints.flatMap((constraint, at) => {
    if (basis.constraints[at] === "basic") return [];
    const value = restingValue(constraint, basis.constraints[at]).sub(evaluate(constraint.terms, resting));
    return [{ terms: constraint.terms.filter(([variable]) => isBasic(variable)), value }];
  });
  const values = solveEquations(equations, variables.length, deadline)?.map((value, at) =>
    value.add(resting[at] as Rational),
  );
  const within = (value: Rational, bounds: Bounds): boolean => clamp(value, bounds) === value;
  const feasible =
    values?.every((value, at) => within(value, variables[at] as Bounds)) &&
    constraints.every((constraint) => within(evaluate(constraint.terms, values), constraint));
  return feasible ? values : undefined;
}

/** Whether the basis's exact dual solution proves the feasible point `values` optimal. */
export function isOptimal(
  problem: LpProblem,
  basis: Basis,
  values: readonly Rational[],
  deadline: Deadline,
): boolean {
  const { variables, constraints, objective = [] } = problem;
  const costs = new Map(objective);
  const columns = variables.map((_, at) => ({
    terms: [] as [number, Rational][],
    value: costs.get(at) ?? Rational.ZERO,
  }));
  for (const [index, { terms }] of constraints.entries()) {
    if (basis.constraints[index] !== "basic")
      for (const [variable, value] of terms) columns[variable]?.terms.push([index, value]);
  }
  const duals = solveEquations(
    columns.filter((_, at) => basis.variables[at] === "basic"),
    constraints.length,
    deadline,
  );
  if (!duals) return false;
  const complementary = (price: Rational, bounds: Bounds, value: () => Rational): boolean =>
    price.isZero() || Boolean(bounds[price.sign() > 0 ? "lower" : "upper"]?.equals(value()));
  return (
    constraints.every((row, at) =>
      complementary(duals[at] as Rational, row, () => evaluate(row.terms, values)),
    ) &&
    columns.every(({ terms, value }, at) =>
      complementary(value.sub(evaluate(terms, duals)), variables[at] as Bounds, () => values[at] as Rational),
    )
  );
}
