import { type Deadline, Rational } from "@surely/algebra";
import { descentRays, leastMagnitudes, phaseOne, recentred } from "./auxiliary.js";
import { type Basis, dualBound, isFeasible, type Place, type Proposer, pricesOf, vertexOf } from "./basis.js";
import { runSimplex } from "./exact.js";
import { evaluate, type LpProblem, type LpResult } from "./problem.js";
import { REFINEMENTS } from "./settings.js";
import type { SimplexOptions } from "./simplex.js";

const INFEASIBLE: LpResult = { status: "infeasible" };

/** Lets floats propose, and confirms in exact arithmetic. */
export class Confirmer {
  constructor(
    private readonly propose: Proposer,
    private readonly deadline: Deadline,
    private readonly workLimit: number,
  ) {}

  /** The exact answer to a problem without empty bounds. */
  solve(problem: LpProblem): LpResult {
    if (!problem.objective?.length) return this.smallestAt(problem, Rational.ZERO) ?? this.anyPoint(problem);
    const basis = this.propose(problem, this.deadline);
    if (basis) {
      const prices = problem.small?.length ? pricesOf(problem, basis, this.deadline) : undefined;
      const bound = prices && dualBound(problem, prices);
      return (bound && this.smallestAt(problem, bound)) ?? this.confirm(problem, basis);
    }
    const point = this.anyPoint(problem);
    if (point.status === "infeasible") return point;
    if (this.anyPoint(descentRays(problem)).status !== "infeasible") return { ...point, status: "unbounded" };
    return runSimplex(problem, this.limits());
  }

  private limits(): SimplexOptions {
    return { deadline: this.deadline, workLimit: this.workLimit };
  }

  /** One run on the phase-one problem gives either a point or the prices that prove that there is none. */
  private anyPoint(problem: LpProblem): LpResult {
    const relaxed = phaseOne(problem);
    const basis = this.propose(relaxed, this.deadline);
    if (!basis) return runSimplex({ ...problem, objective: [] }, this.limits());
    const nearest = this.confirm(relaxed, basis, (bound) => bound.sign() > 0);
    if (nearest.status === "infeasible" || !nearest.values.at(-1)?.isZero()) return INFEASIBLE;
    return { status: "optimal", values: nearest.values.slice(0, -1) };
  }

  /**
   * Proves a basis optimal, refining it while it is not, and leaves the rest to the exact simplex. Answers
   * "infeasible" as soon as a lower bound on the objective is `tooHigh`.
   */
  private confirm(problem: LpProblem, proposed: Basis, tooHigh?: (bound: Rational) => boolean): LpResult {
    let basis = proposed;
    for (let round = 0; ; round++) {
      const prices = pricesOf(problem, basis, this.deadline);
      const bound = prices && dualBound(problem, prices);
      if (bound && tooHigh?.(bound)) return INFEASIBLE;
      const vertex = prices && vertexOf(problem, basis, this.deadline);
      if (vertex && isFeasible(problem, vertex) && bound?.equals(evaluate(problem.objective ?? [], vertex))) {
        return { status: "optimal", values: vertex.slice(0, problem.variables.length) };
      }
      const refined = vertex && round < REFINEMENTS && this.refine(problem, basis, vertex, prices);
      if (!refined) return runSimplex(problem, this.limits(), basis);
      basis = refined;
    }
  }

  /** One step of iterative refinement (Gleixner, Steffy and Wolter). */
  private refine(
    problem: LpProblem,
    basis: Basis,
    vertex: readonly Rational[],
    prices: readonly Rational[],
  ): Basis | undefined {
    const rows = problem.constraints.length;
    const start = [...basis, ...new Array<Place>(rows).fill("lower")];
    const found = this.propose(recentred(problem, vertex, prices), this.deadline, start);
    // A constraint is basic if the variable that stands for it is, or the row that defines that variable.
    return found
      ?.slice(0, basis.length)
      .map((place, at) => (at >= basis.length - rows && found[at + rows] === "basic" ? "basic" : place));
  }

  /**
   * Tries for the point with the least magnitudes whose objective reaches a proved lower bound. Such
   * vertices are sparse, and so also far better conditioned than an arbitrary optimal one.
   */
  private smallestAt(original: LpProblem, bound: Rational): LpResult | undefined {
    if (!original.small?.length) return undefined;
    const { problem, restore } = leastMagnitudes(original, bound);
    let basis = this.propose(problem, this.deadline);
    for (let round = 0; basis; round++) {
      const vertex = vertexOf(problem, basis, this.deadline);
      if (vertex && isFeasible(problem, vertex)) return { status: "optimal", values: restore(vertex) };
      const prices = round < REFINEMENTS && pricesOf(problem, basis, this.deadline);
      const refined = vertex && prices && this.refine(problem, basis, vertex, prices);
      if (!refined) break;
      basis = refined;
    }
    const repaired = basis && runSimplex({ ...problem, objective: [] }, this.limits(), basis);
    return repaired?.status === "optimal"
      ? { status: "optimal", values: restore(repaired.values) }
      : undefined;
  }
}
