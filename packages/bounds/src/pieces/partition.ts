// How the states at a location are cut into cells: by the guards there, then by the cuts of a precision.
import {
  type Atom,
  and,
  atom,
  atomsOf,
  Cube,
  FALSE,
  type Formula,
  isFalse,
  mapAtoms,
  Polynomial,
  type Rational,
  type Substitution,
  substituteAtom,
  substituteFormula,
  TRUE,
} from "@surely/algebra";
import { type Objective, outcomesOf, payoffAt } from "@surely/certificates";
import { changedVariables, type Graph, isLive, locationAt, stopsRuns, transitionsOf } from "@surely/pcfg";
import { negated, type Scope } from "./scope.js";

export interface Precision {
  /** A variable that takes no more values than this gets cells for each of them. */
  readonly tracked: number;
  /** Inequalities that cut every location where they can be read. */
  readonly cuts: readonly Atom[];
  /** Guard strengthening: the argument gives up where a variable that changes is further from 0 than this. */
  readonly fence?: Rational | undefined;
}

/** A cell that a step may land in, and the part of the step's scope that lands there. */
export interface Placement {
  readonly scope: Scope;
  readonly region: readonly Atom[] | "outside the fence";
}

/** A guard that tells cells apart. Where only `final` ones hold, runs stop at once, and cuts would gain nothing. */
interface Criterion {
  readonly formula: Formula;
  readonly final: boolean;
}

export function inequalitiesOf(fact: Atom): Atom[] {
  return fact.relation === "==" ? [atom(fact.polynomial), atom(fact.polynomial.neg())] : [fact];
}

export class Partition {
  private readonly criteria = new Map<number, Criterion[]>();
  private readonly fence: readonly Atom[];

  constructor(
    private readonly graph: Graph,
    private readonly objective: Objective,
    private readonly precision: Precision,
  ) {
    const { fence } = precision;
    const sides = [...changedVariables(transitionsOf(graph))]
      .map(Polynomial.variable)
      .flatMap((value) => [value, value.neg()]);
    this.fence = fence ? sides.map((side) => atom(Polynomial.constant(fence).sub(side))) : [];
  }

  /** The cells at `location` that `scope` reaches by `updates`. They all have the values `constants`. */
  place(scope: Scope, location: number, constants: Substitution, updates: Substitution): Placement[] {
    const { integers } = this.graph;
    const prepared = (tests: readonly Atom[]): Atom[] =>
      tests.filter((test) => this.reads(location, test)).map((test) => substituteAtom(test, constants));
    const criteria = this.criteriaAt(location).map(({ formula, final }) => ({
      formula: substituteFormula(formula, constants),
      final,
    }));
    const [fence, cuts] = [prepared(this.fence), prepared(this.precision.cuts)];
    const placements: Placement[] = [];
    const visit = (part: Scope, cell: Cube, open: readonly Criterion[]): void => {
      const decided = (fact: Atom): Formula =>
        cell.implies(fact) ? TRUE : cell.implies(negated(fact, integers)) ? FALSE : fact;
      const possible = open
        .map(({ formula, final }) => ({ formula: mapAtoms(formula, decided), final }))
        .filter(({ formula }) => !isFalse(formula));
      let test = possible.flatMap(({ formula }) => atomsOf(formula))[0];
      if (!test && !possible.every(({ final }) => final)) {
        if (fence.some((side) => isFalse(decided(side)))) {
          placements.push({ scope: part, region: "outside the fence" });
          return;
        }
        test = [...fence, ...cuts].find((cut) => decided(cut) === cut);
      }
      if (!test) {
        placements.push({ scope: part, region: cell.atoms() });
        return;
      }
      const sides = part.split(substituteAtom(test, updates));
      for (const [at, fact] of [test, negated(test, integers)].entries()) {
        const narrowed = sides[at] && cell.with([fact]);
        if (narrowed) visit(sides[at] as Scope, narrowed, possible);
      }
    };
    visit(scope, Cube.everything(integers), criteria);
    return placements;
  }

  private reads(location: number, { polynomial }: Atom): boolean {
    return polynomial.variables().every((name) => isLive(this.graph, location, name));
  }

  private criteriaAt(location: number): Criterion[] {
    let criteria = this.criteria.get(location);
    if (!criteria) {
      const readable = (formula: Formula): Formula =>
        mapAtoms(formula, (fact) => (this.reads(location, fact) ? and(...inequalitiesOf(fact)) : TRUE));
      criteria = this.guardsAt(location).map(({ formula, final }) => ({
        formula: readable(formula),
        final,
      }));
      this.criteria.set(location, criteria);
    }
    return criteria;
  }

  /** The guards of the transitions, and those of the payoff where a run stops now or after this step. */
  private guardsAt(location: number): Criterion[] {
    const { graph, objective } = this;
    const stops = (index: number): boolean => stopsRuns(locationAt(graph, index));
    const payoffGuards = (index: number): Formula[] =>
      stops(index) ? payoffAt(graph, objective, index).map(({ guard }) => guard) : [];
    const here = payoffGuards(location).map((formula) => ({ formula, final: true }));
    const ahead = locationAt(graph, location).outgoing.flatMap((transition) => {
      const guard = and(...transition.guard);
      const final = transition.branches.every(({ target }) => stops(target));
      const paid = (final ? outcomesOf(transition) : []).flatMap(({ target, updates }) =>
        payoffGuards(target).map((piece) => and(guard, substituteFormula(piece, updates))),
      );
      return [guard, ...paid].map((formula) => ({ formula, final }));
    });
    return [...here, ...ahead];
  }
}
