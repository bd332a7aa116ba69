import { Deadline } from "@surely/algebra";
import { Confirmer } from "./certify.js";
import { runSimplex } from "./exact.js";
import { loadHighs } from "./highs.js";
import { loadJavascriptLpSolver } from "./javascript-lp-solver.js";
import { type Presolved, presolve } from "./presolve.js";
import type { LpProblem, LpResult } from "./problem.js";
import { EXACT_WORK, REPAIR_WORK } from "./settings.js";
import { OutOfWork } from "./simplex.js";

export type LpBackend = "exact" | "highs" | "javascript-lp-solver";

export interface LpOptions {
  /** By default the exact simplex, and HiGHS once that has done as much work as loading HiGHS costs. */
  readonly backend?: LpBackend | undefined;
  readonly deadline?: Deadline | undefined;
  /** Throw `OutOfWork` if floats fail on the problem and the exact simplex does not mend their answer soon. */
  readonly impatient?: boolean | undefined;
}

function restored({ restore }: Presolved, result: LpResult): LpResult {
  return result.status === "infeasible" ? result : { ...result, values: restore(result.values) };
}

/** Solves a linear program in rational arithmetic alone, without loading a library. Throws `OutOfTime`. */
export function solveLpExactly(problem: LpProblem, deadline?: Deadline): LpResult {
  const presolved = presolve(problem);
  return presolved
    ? restored(presolved, runSimplex(presolved.problem, { deadline }))
    : { status: "infeasible" };
}

/** Solves a linear program. Status and values are exact with every backend. Throws `OutOfTime`. */
export async function solveLp(
  problem: LpProblem,
  { backend, deadline = Deadline.NEVER, impatient }: LpOptions = {},
): Promise<LpResult> {
  deadline.check();
  if (backend === "exact") return solveLpExactly(problem, deadline);
  const presolved = presolve(problem);
  if (!presolved) return { status: "infeasible" };
  if (!backend || presolved.problem.constraints.length === 0) {
    try {
      return restored(presolved, runSimplex(presolved.problem, { deadline, workLimit: EXACT_WORK }));
    } catch (error) {
      if (!(error instanceof OutOfWork)) throw error;
    }
  }
  const propose = await (backend === "javascript-lp-solver" ? loadJavascriptLpSolver() : loadHighs());
  return restored(
    presolved,
    new Confirmer(propose, deadline, impatient ? REPAIR_WORK : Number.POSITIVE_INFINITY).solve(
      presolved.problem,
    ),
  );
}
