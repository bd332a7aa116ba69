// No run reaches a fault: probabilities, laws, divisors, ranges, ticks and the hints relied on are all in order.
import { type Graph, locationAt, outcomeFacts, premisesOf, transitionsOf } from "@surely/pcfg";
import { impossibility, type Obligation } from "../obligation.js";

/** That no branch into one of the `avoided` locations is ever taken. */
export function avoidance(graph: Graph, avoided: (location: number) => boolean): Obligation[] {
  return transitionsOf(graph).flatMap((transition) =>
    transition.branches.flatMap((branch, index) => {
      if (!avoided(branch.target)) return [];
      const premises = [...premisesOf(graph, transition), ...outcomeFacts(branch)];
      return impossibility(graph, branch.target, `branch ${transition.id}/${index} is never taken`, premises);
    }),
  );
}

export function wellFormedness(graph: Graph): Obligation[] {
  return avoidance(graph, (location) => locationAt(graph, location).kind === "fault");
}
