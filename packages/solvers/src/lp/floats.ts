import type { Basis } from "./basis.js";
import type { Bounds, LpProblem } from "./problem.js";
import { LARGEST_MAGNIFIED, MAGNIFIED_ERROR, SCALING_ROUNDS } from "./settings.js";

export interface FloatBounds {
  readonly lower: number;
  readonly upper: number;
}

export interface FloatRow extends FloatBounds {
  readonly terms: readonly (readonly [variable: number, coefficient: number])[];
}

export interface FloatProblem {
  readonly variables: readonly FloatBounds[];
  readonly constraints: readonly FloatRow[];
  readonly costs: readonly number[];
}

/** The power of two that centres magnitudes on 1. */
function balancing(magnitudes: readonly number[]): number {
  let [least, most] = [Number.POSITIVE_INFINITY, 0];
  for (const magnitude of magnitudes) {
    if (magnitude === 0 || magnitude === Number.POSITIVE_INFINITY) continue;
    least = Math.min(least, magnitude);
    most = Math.max(most, magnitude);
  }
  return most === 0 ? 1 : 2 ** -Math.round((Math.log2(least) + Math.log2(most)) / 2);
}

function scaled({ lower, upper }: Bounds, factor: number): FloatBounds {
  return {
    lower: lower ? lower.toNumber() * factor : Number.NEGATIVE_INFINITY,
    upper: upper ? upper.toNumber() * factor : Number.POSITIVE_INFINITY,
  };
}

/** The problem in floats, with rows and columns scaled towards 1. Scaling does not change which bases are optimal. */
export function inFloats({ variables, constraints, objective = [] }: LpProblem): FloatProblem {
  const rows = constraints.map(({ terms }) =>
    terms.map(([variable, value]) => [variable, value.toNumber()] as const),
  );
  let columnScales = variables.map(() => 1);
  let rowScales = rows.map(() => 1);
  for (let round = 0; round < SCALING_ROUNDS; round++) {
    rowScales = rows.map((terms) =>
      balancing(terms.map(([at, value]) => Math.abs(value) * (columnScales[at] as number))),
    );
    const columns = variables.map((): number[] => []);
    for (const [index, terms] of rows.entries()) {
      for (const [at, value] of terms) columns[at]?.push(Math.abs(value) * (rowScales[index] as number));
    }
    columnScales = columns.map(balancing);
  }
  const costs = variables.map(() => 0);
  for (const [at, cost] of objective) costs[at] = cost.toNumber() * (columnScales[at] as number);
  const costScale = balancing(costs.map(Math.abs));
  return {
    variables: variables.map((bounds, at) => scaled(bounds, 1 / (columnScales[at] as number))),
    constraints: constraints.map((bounds, index) => {
      const factor = rowScales[index] as number;
      const terms = (rows[index] ?? []).map(
        ([at, value]) => [at, value * factor * (columnScales[at] as number)] as const,
      );
      return { terms, ...scaled(bounds, factor) };
    }),
    costs: costs.map((cost) => cost * costScale),
  };
}

/** Scales a recentred problem so that the largest error of `start` is plain to see, in bounds and in costs. */
export function magnified({ variables, constraints, costs }: FloatProblem, start: Basis): FloatProblem {
  let [boundError, costError] = [0, 0];
  for (const [at, { lower, upper }] of variables.entries()) {
    const cost = costs[at] as number;
    boundError = Math.max(boundError, lower, -upper);
    if (lower < upper && start[at] !== (cost > 0 ? "lower" : "upper"))
      costError = Math.max(costError, Math.abs(cost));
  }
  const magnify = (value: number, error: number, far: number): number => {
    const result = error === 0 ? value : (value / error) * MAGNIFIED_ERROR;
    return Math.abs(result) > LARGEST_MAGNIFIED ? Math.sign(result) * far : result;
  };
  const bound = (value: number): number => magnify(value, boundError, Number.POSITIVE_INFINITY);
  return {
    variables: variables.map(({ lower, upper }) => ({ lower: bound(lower), upper: bound(upper) })),
    constraints,
    costs: costs.map((cost) => magnify(cost, costError, LARGEST_MAGNIFIED)),
  };
}
