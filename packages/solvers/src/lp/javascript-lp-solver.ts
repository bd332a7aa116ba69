import type { Place, Proposer } from "./basis.js";
import { type FloatBounds, type FloatProblem, type FloatRow, inFloats } from "./floats.js";
import { TIGHT_TOLERANCE } from "./settings.js";

type Solve = (model: object) => Record<string, number | boolean | undefined>;

/** The library's variables are non-negative, and it mishandles its own free ones, so each is split in two. */
function modelOf({ variables, constraints, costs }: FloatProblem): object {
  const columns = costs.map((cost): Record<string, number> => ({ cost }));
  const limits: Record<string, { min?: number; max?: number }> = {};
  const bounds = variables.map((range, at) => ({ ...range, terms: [[at, 1] as const] }));
  for (const [index, { terms, lower, upper }] of [...constraints, ...bounds].entries()) {
    if (!Number.isFinite(lower) && !Number.isFinite(upper)) continue;
    limits[`row${index}`] = {
      ...(Number.isFinite(lower) && { min: lower }),
      ...(Number.isFinite(upper) && { max: upper }),
    };
    for (const [at, value] of terms) (columns[at] as Record<string, number>)[`row${index}`] = value;
  }
  const parts = columns.flatMap((column, at) => {
    const negated = Object.fromEntries(Object.entries(column).map(([row, value]) => [row, -value]));
    return [
      [`plus${at}`, column],
      ...((variables[at] as FloatBounds).lower < 0 ? [[`minus${at}`, negated]] : []),
    ];
  });
  return { optimize: "cost", opType: "min", constraints: limits, variables: Object.fromEntries(parts) };
}

function placeOf(value: number, { lower, upper }: FloatBounds): Place {
  const near = (end: number): boolean => Math.abs(value - end) <= TIGHT_TOLERANCE * (1 + Math.abs(value));
  return near(lower) ? "lower" : near(upper) ? "upper" : "basic";
}

/** Loads javascript-lp-solver. It reports no basis, so one is read off its solution. */
export async function loadJavascriptLpSolver(): Promise<Proposer> {
  const solver = (await import("javascript-lp-solver")).default as unknown as { Solve: Solve };
  return (exact, deadline, start) => {
    // The library cannot start from a basis, so it cannot refine one.
    if (start) return undefined;
    const problem = inFloats(exact);
    const answer = solver.Solve(modelOf(problem));
    deadline.check();
    if (!answer.feasible || answer.bounded === false) return undefined;
    const value = (at: number): number =>
      Number(answer[`plus${at}`] ?? 0) - Number(answer[`minus${at}`] ?? 0);
    const activity = ({ terms }: FloatRow): number =>
      terms.reduce((sum, [at, factor]) => sum + factor * value(at), 0);
    return [
      ...problem.variables.map((bounds, at) => placeOf(value(at), bounds)),
      ...problem.constraints.map((row) => placeOf(activity(row), row)),
    ];
  };
}
