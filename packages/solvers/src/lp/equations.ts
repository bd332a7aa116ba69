import { type Deadline, Rational } from "@surely/algebra";
import { evaluate, type LinearForm } from "./problem.js";
import { Row } from "./row.js";

/** `terms = value`. */
export interface LinearEquation {
  readonly terms: LinearForm;
  readonly value: Rational;
}

/**
 * A solution of sparse equations in `count` variables, with those that stay undetermined at zero, or
 * `undefined` if there is none. Gaussian elimination on the shortest row and its rarest variable.
 */
export function solveEquations(
  equations: readonly LinearEquation[],
  count: number,
  deadline: Deadline,
): Rational[] | undefined {
  // The right-hand sides are the coefficients of one more variable, whose value is 1.
  const rows = equations.map(({ terms, value }) => Row.of([...terms, [count, value.neg()]]));
  const users = Array.from({ length: count + 1 }, () => new Set<number>());
  const usersOf = (variable: number): Set<number> => users[variable] as Set<number>;
  const length = (index: number): number => (rows[index] as Row).variables.length;
  for (const [index, row] of rows.entries())
    for (const variable of row.variables) usersOf(variable).add(index);
  const remaining = new Set(rows.keys());
  const solved: (readonly [number, Row])[] = [];
  while (remaining.size > 0) {
    deadline.check();
    let shortest = -1;
    for (const index of remaining) {
      if (shortest < 0 || length(index) < length(shortest)) shortest = index;
      if (length(shortest) <= 1) break;
    }
    remaining.delete(shortest);
    const row = rows[shortest] as Row;
    if (row.variables[0] === count) return undefined;
    if (row.variables.length === 0) continue;
    for (const variable of row.variables) usersOf(variable).delete(shortest);
    const pivot = row.variables.reduce((best, next) =>
      next < count && usersOf(next).size < usersOf(best).size ? next : best,
    );
    for (const index of [...usersOf(pivot)]) {
      const reduced = (rows[index] as Row).eliminate(pivot, row);
      rows[index] = reduced;
      for (const variable of row.variables) {
        if (reduced.find(variable) < 0) usersOf(variable).delete(index);
        else usersOf(variable).add(index);
      }
    }
    solved.push([pivot, row]);
  }
  const values = [...new Array<Rational>(count).fill(Rational.ZERO), Rational.ONE];
  for (const [pivot, row] of solved.reverse()) {
    const terms = row.terms();
    values[pivot] = evaluate(terms, values)
      .div((terms[row.find(pivot)] as LinearForm[number])[1])
      .neg();
  }
  return values.slice(0, count);
}
