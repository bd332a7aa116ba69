// The arguments that speak of all states at once.
import { and, compare, type Formula, Polynomial, type Rational, type Valuation } from "@surely/algebra";
import type { Graph } from "@surely/pcfg";
import { type Codec, union } from "../../codec.js";
import type { Obligation } from "../../obligation.js";
import { type PiecewiseArgument, piecewiseCodec } from "./cells.js";
import {
  type ExponentialArgument,
  exponentialBound,
  exponentialCodec,
  exponentialObligations,
  exponentialStart,
  exponentialValue,
} from "./exponential.js";
import type { Objective } from "./payoff.js";
import { piecewiseObligations, piecewiseStart, piecewiseValue } from "./piecewise.js";

export type SymbolicArgument = PiecewiseArgument | ExponentialArgument;

export const symbolicCodec: Codec<SymbolicArgument> = union<SymbolicArgument>(() => ({
  piecewise: piecewiseCodec,
  exponential: exponentialCodec,
}));

/** That the argument's values bound the expected payoff, for every scheduler. The functions below rely on this. */
export function symbolicObligations(
  graph: Graph,
  objective: Objective,
  argument: SymbolicArgument,
): Obligation[] {
  return argument.kind === "piecewise"
    ? piecewiseObligations(graph, objective, argument)
    : exponentialObligations(graph, objective, argument);
}

/** That the argument's value at the entry is at most `limit`. */
export function symbolicStart(
  graph: Graph,
  { ceiling }: Objective,
  argument: SymbolicArgument,
  limit: Polynomial,
): Formula {
  if (argument.kind === "piecewise") return piecewiseStart(argument, graph, limit);
  const bound = Polynomial.constant(exponentialBound(argument, graph, ceiling as Rational));
  return and(exponentialStart(argument, graph), compare(bound, "<=", limit));
}

export function symbolicValue(
  { ceiling }: Objective,
  argument: SymbolicArgument,
  location: number,
  state: Valuation,
): Rational | undefined {
  return argument.kind === "piecewise"
    ? piecewiseValue(argument, location, state)
    : exponentialValue(argument, ceiling as Rational, location, state);
}
