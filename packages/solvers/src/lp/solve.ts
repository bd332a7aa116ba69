import type { Deadline } from "@surely/algebra";
import { solveLpExactly } from "./exact.js";
import type { LpProblem, LpResult } from "./problem.js";

export interface LpOptions {
  readonly deadline?: Deadline | undefined;
}

/** Solves a linear program exactly. Throws `OutOfTime` when the deadline passes. */
export async function solveLp(problem: LpProblem, options: LpOptions = {}): Promise<LpResult> {
  return solveLpExactly(problem, options.deadline);
}
