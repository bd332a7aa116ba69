import type { Deadline } from "@surely/algebra";
import { descentRays, leastMagnitudes, phaseOne } from "./auxiliary.js";
import { isOptimal, type Proposer, vertexOf } from "./basis.js";
import { runSimplex } from "./exact.js";
import { evaluate, type LpProblem, type LpResult } from "./problem.js";

/** Lets floats propose and confirms the proposal exactly. Where that fails, the exact simplex goes on from it. */
function solveAndConfirm(
  problem: LpProblem,
  propose: Proposer,
  deadline: Deadline,
  mayDoubt = true,
): LpResult {
  const basis = propose(problem, deadline);
  if (basis) {
    const values = vertexOf(problem, basis, deadline);
    if (values && (!problem.objective?.length || isOptimal(problem, basis, values, deadline)))
      return { status: "optimal", values };
  } else if (mayDoubt) {
    const nearest = solveAndConfirm(phaseOne(problem), propose, deadline, false);
    if (nearest.status === "infeasible" || !nearest.values.at(-1)?.isZero()) return { status: "infeasible" };
    const values = nearest.values.slice(0, -1);
    if (!problem.objective?.length) return { status: "optimal", values };
    const ray = solveAndConfirm(descentRays(problem), propose, deadline);
    if (ray.status !== "infeasible") return { status: "unbounded", values };
  }
  return runSimplex(problem, { deadline }, basis);
}

/** The exact answer to a presolved problem, with a floating-point solver doing the search. */
export function solveWith(problem: LpProblem, propose: Proposer, deadline: Deadline): LpResult {
  const result = solveAndConfirm(problem, propose, deadline);
  if (
    result.status === "infeasible" ||
    !problem.small?.some((variable) => !result.values[variable]?.isZero())
  )
    return result;
  const tidy = leastMagnitudes(problem, evaluate(problem.objective ?? [], result.values));
  const basis = propose(tidy.problem, deadline);
  const values = basis ? vertexOf(tidy.problem, basis, deadline) : undefined;
  return values ? { status: result.status, values: tidy.restore(values) } : result;
}
