import { Deadline, type Rational } from "@surely/algebra";
import { type Place, restingValue } from "./basis.js";
import { type Bounds, clamp, isPoint, type LinearForm } from "./problem.js";
import { STALLED_PIVOTS } from "./settings.js";
import { type Equation, Tableau } from "./tableau.js";

/** Thrown when a simplex has done all the work that it was allowed. */
export class OutOfWork extends Error {}

export interface SimplexOptions {
  readonly deadline?: Deadline | undefined;
  /** A promise that bounds only ever narrow. It saves work, but leaves fixed variables out of explanations. */
  readonly narrowing?: boolean;
  readonly workLimit?: number;
}

/**
 * An exact, sparse, incremental simplex. Variables and definitions can be added, and bounds changed, between
 * calls, and each call starts from where the last one ended.
 */
export class Simplex {
  private readonly tableau: Tableau;
  private readonly deadline: Deadline;
  private readonly workLimit: number;
  /** Set near a solution, where large pivots, which disturb the other values least, beat sparse ones. */
  private warm = false;

  constructor({ deadline, narrowing, workLimit }: SimplexOptions = {}) {
    this.tableau = new Tableau(narrowing ?? false);
    this.deadline = deadline ?? Deadline.NEVER;
    this.workLimit = workLimit ?? Number.POSITIVE_INFINITY;
  }

  /** Returns the new variable's index. Bounds, here and below, must not be empty. */
  addVariable(bounds: Bounds = {}): number {
    return this.tableau.addVariable(bounds);
  }

  /** Adds a variable that equals `form`. */
  addDefinition(form: LinearForm, bounds: Bounds = {}): number {
    return this.tableau.addDefinition(form, bounds);
  }

  value(variable: number): Rational {
    return this.tableau.value(variable);
  }

  bounds(variable: number): Bounds {
    return this.tableau.bounds[variable] as Bounds;
  }

  setBounds(variable: number, bounds: Bounds): void {
    const { tableau } = this;
    tableau.bounds[variable] = bounds;
    const value = tableau.value(variable);
    const nearest = clamp(value, bounds);
    if (nearest !== value && !tableau.equationOf[variable]) tableau.move(variable, nearest.sub(value));
  }

  /**
   * Brings every variable within its bounds, or returns a conflict: a form that is identically zero, yet
   * positive with each variable at its lower bound (positive coefficient) or upper bound (negative).
   */
  findConflict(): LinearForm | undefined {
    const { tableau } = this;
    const patience = STALLED_PIVOTS + 2 * tableau.equations.length;
    for (let pivots = 0; ; pivots++) {
      const bland = pivots > patience;
      const equation = this.violated(bland);
      if (!equation) return undefined;
      this.checkLimits();
      const { basic, row } = equation;
      const target = clamp(this.value(basic), this.bounds(basic));
      const direction = target.compare(this.value(basic));
      const position = this.entering(equation, direction, bland, this.warm);
      if (position < 0) return (direction > 0 ? row.neg() : row).terms();
      this.moveBasic(equation, row.variables[position] as number, target);
    }
  }

  /** From a feasible point, moves `variable` as far as it goes in `direction`. False if there is no end. */
  optimise(variable: number, direction: 1 | -1): boolean {
    const { tableau } = this;
    for (let stalled = 0; tableau.canMove(variable, direction); ) {
      this.checkLimits();
      const bland = stalled > STALLED_PIVOTS + tableau.equations.length;
      const goal = tableau.equationOf[variable];
      const position = goal ? this.entering(goal, direction, bland, true) : 0;
      if (position < 0) break;
      const step = goal
        ? this.advance(goal.row.variables[position] as number, direction * goal.row.sign(position), bland)
        : this.advance(variable, direction, bland);
      if (!step) return false;
      stalled = step.isZero() ? stalled + 1 : 0;
    }
    return true;
  }

  /** Pivots to the basis that puts each variable in its place, as far as that is a basis. */
  startFrom(places: readonly Place[]): void {
    const { tableau } = this;
    this.warm = true;
    const leaving = new Set(tableau.equations.filter(({ basic }) => places[basic] !== "basic"));
    while (leaving.size > 0) {
      this.checkLimits();
      const equation = [...leaving].reduce((best, next) =>
        next.row.variables.length < best.row.variables.length ? next : best,
      );
      leaving.delete(equation);
      const [entering] = equation.row.variables
        .filter((variable) => places[variable] === "basic")
        .sort(
          (left, right) => (tableau.occurrences[left] as number) - (tableau.occurrences[right] as number),
        );
      if (entering === undefined) continue;
      this.moveBasic(equation, entering, restingValue(this.bounds(equation.basic), places[equation.basic]));
    }
    for (const [variable, place] of places.entries()) {
      if (tableau.equationOf[variable]) continue;
      const target =
        place === "basic"
          ? clamp(this.value(variable), this.bounds(variable))
          : restingValue(this.bounds(variable), place);
      tableau.move(variable, target.sub(this.value(variable)));
    }
  }

  /** The form, identically zero, that ties a basic variable (negative coefficient) to the non-basic ones. */
  explain(variable: number): LinearForm | undefined {
    return this.tableau.equationOf[variable]?.row.terms();
  }

  /** Takes a basic variable to `target` by moving `entering`, which takes its place in the basis. */
  private moveBasic(equation: Equation, entering: number, target: Rational): void {
    const { basic, row } = equation;
    this.tableau.move(entering, target.sub(this.value(basic)).div(row.rate(basic, row.find(entering))));
    this.tableau.pivot(equation, entering);
  }

  private checkLimits(): void {
    this.deadline.check();
    if (this.tableau.work > this.workLimit) throw new OutOfWork();
  }

  /** The shortest equation whose basic variable is out of bounds; under Bland's rule, the first. */
  private violated(bland: boolean): Equation | undefined {
    let best: Equation | undefined;
    let bestRank = Number.POSITIVE_INFINITY;
    for (const equation of this.tableau.equations) {
      const rank = bland ? equation.basic : equation.row.variables.length;
      if (rank >= bestRank) continue;
      const value = this.value(equation.basic);
      if (clamp(value, this.bounds(equation.basic)) === value) continue;
      best = equation;
      bestRank = rank;
    }
    return best;
  }

  /** The position of a variable that can push the equation's basic variable in `direction`, or -1. */
  private entering({ basic, row }: Equation, direction: number, bland: boolean, steep: boolean): number {
    let best = -1;
    let bestScore = -1;
    for (let position = 0; position < row.variables.length; position++) {
      const variable = row.variables[position] as number;
      const score = (steep ? row.magnitude(position) : 1) / (this.tableau.occurrences[variable] as number);
      if (score <= bestScore || variable === basic) continue;
      if (!this.tableau.canMove(variable, direction * row.sign(position))) continue;
      if (bland) return position;
      best = position;
      bestScore = score;
    }
    return best;
  }

  /** Moves a non-basic variable until a bound stops it, and returns the distance, if it is finite. */
  private advance(variable: number, direction: number, bland: boolean): Rational | undefined {
    const { tableau } = this;
    const rank = ({ basic, row }: Equation): number =>
      bland ? basic : row.variables.length - (isPoint(this.bounds(basic)) ? tableau.values.length : 0);
    let distance = tableau.limit(variable, direction)?.sub(this.value(variable)).abs();
    let blocking: Equation | undefined;
    for (const equation of tableau.equations) {
      const { basic, row } = equation;
      const position = row.find(variable);
      const limit = position < 0 ? undefined : tableau.limit(basic, direction * row.sign(position));
      if (!limit || (distance?.isZero() && !limit.equals(this.value(basic)))) continue;
      const gap = limit.sub(this.value(basic));
      const room = gap.isZero() ? gap : gap.div(row.rate(basic, position)).abs();
      const order = distance ? room.compare(distance) : -1;
      if (order > 0 || (order === 0 && (!blocking || rank(blocking) <= rank(equation)))) continue;
      distance = room;
      blocking = equation;
    }
    if (distance) tableau.move(variable, direction > 0 ? distance : distance.neg());
    if (blocking) tableau.pivot(blocking, variable);
    return distance;
  }
}
