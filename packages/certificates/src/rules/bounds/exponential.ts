// An exponential supermartingale: the ceiling times exp(exponent), and 0 at a location without an exponent.
import { compare, type Formula, or, Polynomial, Rational, TRUE, type Valuation } from "@surely/algebra";
import {
  type Branch,
  type Graph,
  locationAt,
  outcomeFacts,
  premisesOf,
  type Transition,
  transitionsOf,
} from "@surely/pcfg";
import { byLocation, type Codec, list, oneOf, polynomial, rational, record, table } from "../../codec.js";
import { entailments, impossibility, insist, insistReadable, type Obligation } from "../../obligation.js";
import { outcomesOf } from "./cells.js";
import { expAbove, growthOf } from "./growth.js";
import { type Objective, paysAtMost, stopsOf } from "./payoff.js";

export interface ExponentialArgument {
  readonly kind: "exponential";
  readonly exponents: ReadonlyMap<number, Polynomial>;
  /** For each of a transition's `outcomesOf`, a bound on the exponent's rise: affine in the draws, and no more. */
  readonly rises: ReadonlyMap<string, readonly Polynomial[]>;
  /** At least the exponent of every input. */
  readonly start: Rational;
}

export const exponentialCodec: Codec<ExponentialArgument> = record<ExponentialArgument>({
  kind: oneOf("exponential"),
  exponents: byLocation(polynomial),
  rises: table(list(polynomial)),
  start: rational,
});

/** A number that is at least the mean of exp(rise) over an outcome's draws. */
export function meanGrowth({ draws }: Branch, rise: Polynomial): Rational | undefined {
  const isDrawn = (read: string): boolean => draws.some(({ name }) => name === read);
  if (rise.degree() > 1 || !rise.variables().every(isDrawn)) return undefined;
  // A draw whose law reads nothing is independent of the others, and `growthOf` accepts no other.
  return draws.reduce((product: Rational | undefined, { name, law }) => {
    const growth = growthOf(law, rise.coefficient(name));
    return growth && product?.mul(growth);
  }, expAbove(rise.constantTerm()));
}

function stepObligations(
  graph: Graph,
  { exponents, rises }: ExponentialArgument,
  transition: Transition,
): Obligation[] {
  const { id, source } = transition;
  const premises = premisesOf(graph, transition);
  const before = exponents.get(source);
  const growths: Polynomial[] = [];
  const obligations = outcomesOf(transition).flatMap((outcome, at) => {
    const after = exponents.get(outcome.target)?.substitute(outcome.updates);
    if (!after) return [];
    const known = [...premises, ...outcomeFacts(outcome)];
    if (!before)
      return impossibility(graph, source, `outcome ${at + 1} of ${id} does not leave the value 0`, known);
    const rise = rises.get(id)?.[at];
    const growth = rise && meanGrowth(outcome, rise);
    insist(rise && growth, `outcome ${at + 1} of ${id} has no rise whose exponential has a known mean`);
    growths.push(outcome.probability.scale(growth));
    const bounded = compare(after.sub(before), "<=", rise);
    return entailments(graph, source, `outcome ${at + 1} of ${id} rises as stated`, known, bounded);
  });
  const shrinks = compare(Polynomial.sum(growths), "<=", Polynomial.ONE);
  return [...obligations, ...entailments(graph, source, `${id} does not raise the value`, premises, shrinks)];
}

/** That the value bounds the expected payoff from every state. */
export function exponentialObligations(
  graph: Graph,
  objective: Objective,
  argument: ExponentialArgument,
): Obligation[] {
  insist(objective.ceiling, "an exponential argument needs a ceiling");
  for (const [location, exponent] of argument.exponents) insistReadable(graph, location, exponent);
  const covered = stopsOf(graph).flatMap((location) => {
    const exponent = argument.exponents.get(location);
    const goal = or(
      paysAtMost(graph, objective, location, Polynomial.ZERO),
      ...(exponent ? [compare(exponent, ">=")] : []),
    );
    return entailments(
      graph,
      location,
      `the value covers the payoff at ${location}`,
      [locationAt(graph, location).facts],
      goal,
    );
  });
  return [
    ...covered,
    ...transitionsOf(graph).flatMap((transition) => stepObligations(graph, argument, transition)),
  ];
}

/** The argument's value for every input is at most this. */
export function exponentialBound(
  { exponents, start }: ExponentialArgument,
  graph: Graph,
  ceiling: Rational,
): Rational {
  const power = expAbove(start);
  insist(power, "the exponent at the start is too large");
  return exponents.has(graph.entry) ? power.mul(ceiling) : Rational.ZERO;
}

export function exponentialStart({ exponents, start }: ExponentialArgument, graph: Graph): Formula {
  const exponent = exponents.get(graph.entry);
  return exponent ? compare(exponent, "<=", Polynomial.constant(start)) : TRUE;
}

export function exponentialValue(
  { exponents }: ExponentialArgument,
  ceiling: Rational,
  location: number,
  state: Valuation,
): Rational | undefined {
  const exponent = exponents.get(location);
  return exponent ? expAbove(exponent.evaluate(state))?.mul(ceiling) : Rational.ZERO;
}
