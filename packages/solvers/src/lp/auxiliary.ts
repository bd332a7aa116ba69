import { Rational } from "@surely/algebra";
import { type Bounds, clamp, evaluate, type LinearForm, type LpProblem } from "./problem.js";

const MINUS_ONE = Rational.ONE.neg();

/** A feasible problem with one more variable, whose minimum is zero exactly when `problem` is feasible. */
export function phaseOne({ variables, constraints }: LpProblem): LpProblem {
  const start = variables.map((bounds) => clamp(Rational.ZERO, bounds));
  return {
    variables: [...variables, { lower: Rational.ZERO }],
    constraints: constraints.map((constraint) => {
      const value = evaluate(constraint.terms, start);
      const gap = clamp(value, constraint).sub(value);
      return gap.isZero()
        ? constraint
        : { ...constraint, terms: [...constraint.terms, [variables.length, gap]] };
    }),
    objective: [[variables.length, Rational.ONE]],
  };
}

/** A problem whose solutions are the directions in which the objective falls for ever. */
export function descentRays({ variables, constraints, objective = [] }: LpProblem): LpProblem {
  const cone = ({ lower, upper }: Bounds): Bounds => ({
    lower: lower && Rational.ZERO,
    upper: upper && Rational.ZERO,
  });
  return {
    variables: variables.map(cone),
    constraints: [
      ...constraints.map((row) => ({ terms: row.terms, ...cone(row) })),
      { terms: objective, upper: MINUS_ONE },
    ],
  };
}

/**
 * The problem of minimising the magnitudes of the `small` variables, with the objective at most `ceiling`.
 * A variable that may have either sign becomes the difference of itself and a new one.
 */
export function leastMagnitudes(
  problem: LpProblem,
  ceiling: Rational,
): { problem: LpProblem; restore(values: readonly Rational[]): Rational[] } {
  const variables = [...problem.variables];
  const negativePart = new Map<number, number>();
  const magnitudes: LinearForm[number][] = [];
  for (const variable of problem.small ?? []) {
    const { lower, upper } = variables[variable] as Bounds;
    const [rises, falls] = [(upper?.sign() ?? 1) > 0, (lower?.sign() ?? -1) < 0];
    magnitudes.push([variable, rises ? Rational.ONE : MINUS_ONE]);
    if (!rises || !falls) continue;
    variables[variable] = { lower: Rational.ZERO, upper };
    negativePart.set(variable, variables.length);
    magnitudes.push([variables.push({ lower: Rational.ZERO, upper: lower?.neg() }) - 1, Rational.ONE]);
  }
  const split = (terms: LinearForm): LinearForm =>
    terms.flatMap((term) =>
      negativePart.has(term[0])
        ? [term, [negativePart.get(term[0]) as number, term[1].neg()] as const]
        : [term],
    );
  const constraints = [...problem.constraints, { terms: problem.objective ?? [], upper: ceiling }];
  return {
    problem: {
      variables,
      constraints: constraints.map((row) => ({ ...row, terms: split(row.terms) })),
      objective: magnitudes,
    },
    restore: (values) =>
      problem.variables.map((_, variable) => evaluate(split([[variable, Rational.ONE]]), values)),
  };
}

/**
 * The same problem as seen from a vertex, with its prices as the objective and a variable for each constraint.
 * What was a tiny error beside large numbers is here the only number of its kind, so that floats can see it.
 */
export function recentred(
  { variables, constraints }: LpProblem,
  vertex: readonly Rational[],
  prices: readonly Rational[],
): LpProblem {
  return {
    variables: [...variables, ...constraints].map(({ lower, upper }, at) => ({
      lower: lower?.sub(vertex[at] as Rational),
      upper: upper?.sub(vertex[at] as Rational),
    })),
    constraints: constraints.map(({ terms }, at) => ({
      terms: [...terms, [variables.length + at, MINUS_ONE]],
      lower: Rational.ZERO,
      upper: Rational.ZERO,
    })),
    objective: [...prices.entries()],
  };
}
