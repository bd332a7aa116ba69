// Almost-sure termination by pruning. Throughout, almost surely an infinite run takes only finitely many
// steps outside the remaining transitions and regions. When none remain, almost no run is infinite.
import { type Graph, transitionsOf } from "@surely/pcfg";
import { list, oneOf, record } from "../codec.js";
import { insist, type Obligation, withPrefix } from "../obligation.js";
import { type Component, componentsOf } from "./pruning/component.js";
import { afterRound, type Round, roundCodec, roundObligations } from "./pruning/round.js";
import type { Rule } from "./rule.js";

export interface TerminationClaim {
  readonly kind: "terminates";
  readonly rounds: readonly Round[];
}

/** Each round with the end component that it works on. Rejects rounds that leave something unpruned. */
export function followRounds(
  graph: Graph,
  rounds: readonly Round[],
): { round: Round; component: Component }[] {
  const remaining = new Map<string, Component>();
  const add = (components: readonly Component[]): void => {
    for (const component of components) remaining.set(component.name, component);
  };
  add(componentsOf(transitionsOf(graph), new Map()));
  const followed = rounds.map((round, index) => {
    const component = remaining.get(round.component);
    insist(
      component,
      `round ${index + 1} is about ${round.component}, which starts no remaining end component`,
    );
    remaining.delete(component.name);
    add(afterRound(component, round));
    return { round, component };
  });
  insist(remaining.size === 0, `no round prunes the end component of transition ${[...remaining.keys()][0]}`);
  return followed;
}

/**
 * Whether termination gives each input a longest run, and so a finite expected runtime. By König's lemma it does
 * when nothing is random and the scheduler has finitely many choices.
 */
export function hasBoundedRuns(graph: Graph): boolean {
  return transitionsOf(graph).every(
    ({ locals, branches }) =>
      locals.every(({ quotient }) => quotient) && branches.length === 1 && branches[0]?.draws.length === 0,
  );
}

export const terminationRule: Rule<TerminationClaim> = {
  codec: record<TerminationClaim>({ kind: oneOf("terminates"), rounds: list(roundCodec) }),
  obligations: (graph, { rounds }): Obligation[] =>
    followRounds(graph, rounds).flatMap(({ round, component }, index) =>
      withPrefix(`round ${index + 1}`, roundObligations(graph, component, round)),
    ),
  statement: (graph) =>
    `the program terminates with probability 1${hasBoundedRuns(graph) ? ", in a time that its input bounds" : ""}`,
};
