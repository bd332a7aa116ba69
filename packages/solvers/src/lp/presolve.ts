import { Rational } from "@surely/algebra";
import { type Bounds, clamp, evaluate, isEmpty, isPoint, type LpProblem } from "./problem.js";

interface WorkingRow {
  readonly terms: Map<number, Rational>;
  bounds: Bounds;
}

interface Column {
  readonly rows: Set<WorkingRow>;
  bounds: Bounds;
  cost: Rational;
  small: boolean;
  removed: boolean;
}

/** A smaller problem with the same status and optimum, and the way back from its solutions. */
export interface Presolved {
  readonly problem: LpProblem;
  restore(values: readonly Rational[]): Rational[];
}

function shift({ lower, upper }: Bounds, by: Rational): Bounds {
  return { lower: lower?.add(by), upper: upper?.add(by) };
}

function scale({ lower, upper }: Bounds, by: Rational): Bounds {
  return by.sign() > 0
    ? { lower: lower?.mul(by), upper: upper?.mul(by) }
    : { lower: upper?.mul(by), upper: lower?.mul(by) };
}

function addTo(terms: Map<number, Rational>, variable: number, value: Rational): boolean {
  const total = terms.get(variable)?.add(value) ?? value;
  if (total.isZero()) terms.delete(variable);
  else terms.set(variable, total);
  return !total.isZero();
}

class Presolver {
  private readonly columns: Column[];
  private readonly rows = new Set<WorkingRow>();
  private readonly pending = new Set<WorkingRow>();
  private readonly undo: ((values: Rational[]) => void)[] = [];

  constructor({ variables, constraints, objective = [], small = [] }: LpProblem) {
    this.columns = variables.map((bounds) => ({
      rows: new Set(),
      bounds,
      cost: Rational.ZERO,
      small: false,
      removed: false,
    }));
    for (const [variable, cost] of objective) this.column(variable).cost = cost;
    for (const variable of small) this.column(variable).small = true;
    for (const { terms, lower, upper } of constraints) {
      const row = { terms: new Map(terms.filter(([, value]) => !value.isZero())), bounds: { lower, upper } };
      for (const variable of row.terms.keys()) this.column(variable).rows.add(row);
      this.rows.add(row);
      this.pending.add(row);
    }
  }

  /** False if the problem turns out infeasible. */
  run(): boolean {
    do {
      for (const row of this.pending) {
        this.pending.delete(row);
        if (!this.reduceRow(row)) return false;
      }
      for (const [variable, column] of this.columns.entries())
        if (!column.removed) this.reduceColumn(variable, column);
    } while (this.pending.size > 0);
    return true;
  }

  result(): Presolved {
    const kept = [...this.columns.keys()].filter((variable) => !this.column(variable).removed);
    const index = new Map(kept.map((variable, at) => [variable, at]));
    const columns = kept.map((variable) => this.column(variable));
    const problem: LpProblem = {
      variables: columns.map(({ bounds }) => bounds),
      constraints: [...this.rows].map(({ terms, bounds }) => ({
        terms: [...terms].map(([variable, value]) => [index.get(variable) as number, value]),
        ...bounds,
      })),
      objective: columns.flatMap(({ cost }, at) => (cost.isZero() ? [] : [[at, cost] as const])),
      small: columns.flatMap(({ small }, at) => (small ? [at] : [])),
    };
    const restore = (reduced: readonly Rational[]): Rational[] => {
      const values = this.columns.map((_, variable) => reduced[index.get(variable) ?? -1] ?? Rational.ZERO);
      for (const step of this.undo.toReversed()) step(values);
      return values;
    };
    return { problem, restore };
  }

  private column(variable: number): Column {
    return this.columns[variable] as Column;
  }

  private reduceRow(row: WorkingRow): boolean {
    const { lower, upper } = row.bounds;
    const [least, most] = [this.extreme(row, -1), this.extreme(row, 1)];
    if (isEmpty({ lower: least, upper }) || isEmpty({ lower, upper: most })) return false;
    const forced = isPoint({ lower: least, upper }) ? -1 : isPoint({ lower, upper: most }) ? 1 : 0;
    if (forced !== 0 || row.terms.size === 1) {
      this.dropRow(row);
      for (const [variable, value] of row.terms) {
        if (forced === 0) this.narrow(variable, scale(row.bounds, value.inverse()));
        else
          this.fix(
            variable,
            this.column(variable).bounds[value.sign() === forced ? "upper" : "lower"] as Rational,
          );
      }
    } else if (
      (!lower || least?.compare(lower) === 1 || least?.equals(lower)) &&
      (!upper || (most?.compare(upper) ?? 1) <= 0)
    ) {
      this.dropRow(row);
    } else if (isPoint(row.bounds)) this.solveEquality(row);
    return true;
  }

  /** The least (-1) or the greatest (1) value that the bounds on its variables allow a row. */
  private extreme({ terms }: WorkingRow, direction: 1 | -1): Rational | undefined {
    let sum = Rational.ZERO;
    for (const [variable, value] of terms) {
      const { bounds } = this.column(variable);
      const end = value.sign() === direction ? bounds.upper : bounds.lower;
      if (!end) return undefined;
      if (!end.isZero()) sum = sum.add(end.mul(value));
    }
    return sum;
  }

  /** Substitutes a variable of an equality away, if that leaves the problem no denser. */
  private solveEquality(row: WorkingRow): void {
    let best: { variable: number; rank: number } | undefined;
    for (const variable of row.terms.keys()) {
      const { rows, bounds, small } = this.column(variable);
      const free = !bounds.lower && !bounds.upper;
      const sparse = rows.size === 1 || (free && (rows.size - 2) * (row.terms.size - 2) <= 2);
      const rank = rows.size + (small ? this.rows.size : 0) - (free ? 1 : 0);
      if ((row.terms.size === 2 || (sparse && !small)) && (!best || rank < best.rank))
        best = { variable, rank };
    }
    if (best) this.substitute(best.variable, row);
  }

  /** Replaces `variable` everywhere by what `row` makes it. The row stays on to state the variable's bounds. */
  private substitute(variable: number, row: WorkingRow): void {
    const column = this.column(variable);
    const [pivot, value] = [row.terms.get(variable) as Rational, row.bounds.lower as Rational];
    row.terms.delete(variable);
    column.rows.delete(row);
    const rest = [...row.terms];
    for (const other of column.rows) {
      const factor = (other.terms.get(variable) as Rational).div(pivot).neg();
      other.terms.delete(variable);
      other.bounds = shift(other.bounds, value.mul(factor));
      for (const [kept, coefficient] of rest) {
        if (addTo(other.terms, kept, coefficient.mul(factor))) this.column(kept).rows.add(other);
        else this.column(kept).rows.delete(other);
      }
      this.pending.add(other);
    }
    for (const [kept, coefficient] of column.cost.isZero() ? [] : rest) {
      this.column(kept).cost = this.column(kept).cost.sub(column.cost.mul(coefficient).div(pivot));
    }
    row.bounds = shift(scale(column.bounds, pivot.neg()), value);
    column.removed = true;
    this.pending.add(row);
    this.undo.push((values) => {
      values[variable] = value.sub(evaluate(rest, values)).div(pivot);
    });
  }

  /** Fixes a variable that has one value, or that gains nothing by leaving its value nearest to zero. */
  private reduceColumn(variable: number, { rows, bounds, cost }: Column): void {
    const start = clamp(Rational.ZERO, bounds);
    const mayHelp = (direction: 1 | -1): boolean => {
      if (bounds[direction > 0 ? "upper" : "lower"]?.equals(start)) return false;
      if (cost.sign() === -direction) return true;
      for (const row of rows)
        if (row.bounds[row.terms.get(variable)?.sign() === direction ? "lower" : "upper"]) return true;
      return false;
    };
    if (!mayHelp(1) && !mayHelp(-1)) this.fix(variable, start);
  }

  /** The caller has made sure that the two intervals meet. */
  private narrow(variable: number, { lower, upper }: Bounds): void {
    const column = this.column(variable);
    column.bounds = {
      lower: lower ? (column.bounds.lower?.max(lower) ?? lower) : column.bounds.lower,
      upper: upper ? (column.bounds.upper?.min(upper) ?? upper) : column.bounds.upper,
    };
    if (isPoint(column.bounds)) this.fix(variable, column.bounds.lower as Rational);
    else for (const row of column.rows) this.pending.add(row);
  }

  private fix(variable: number, value: Rational): void {
    const column = this.column(variable);
    for (const row of column.rows) {
      if (!value.isZero())
        row.bounds = shift(row.bounds, value.mul(row.terms.get(variable) as Rational).neg());
      row.terms.delete(variable);
      this.pending.add(row);
    }
    column.removed = true;
    this.undo.push((values) => {
      values[variable] = value;
    });
  }

  private dropRow(row: WorkingRow): void {
    this.rows.delete(row);
    for (const variable of row.terms.keys()) this.column(variable).rows.delete(row);
  }
}

/** Removes what needs no search: singletons, forcing and redundant rows, sparse equalities. `undefined` if infeasible. */
export function presolve(problem: LpProblem): Presolved | undefined {
  if (problem.variables.some(isEmpty) || problem.constraints.some(isEmpty)) return undefined;
  const presolver = new Presolver(problem);
  return presolver.run() ? presolver.result() : undefined;
}
