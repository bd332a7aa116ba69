import { Polynomial } from "@surely/algebra";
import { type Derivation, formatPotential, type RuntimeClaim, type TailClaim } from "@surely/certificates";
import { lineOf } from "@surely/pcfg";
import type { Remark } from "@surely/templates";

/** For each loop, the bound on the expected runtime that remains at its head. */
export function explainRuntime({ graph }: Derivation, { ramps, map, prepaid }: RuntimeClaim): Remark[] {
  return graph.locations.flatMap(({ kind, outgoing }, location) => {
    if (kind !== "loop" || outgoing.length === 0) return [];
    const potential = Polynomial.sum([map, prepaid].flatMap((part) => part.get(location) ?? []));
    return {
      line: lineOf(graph, location),
      text: `the expected runtime from here is at most ${formatPotential(ramps, potential)}`,
    };
  });
}

export function explainTail({ concentration }: TailClaim): Remark {
  return {
    text: concentration
      ? "the tail bound is the Azuma-Hoeffding inequality's, as each step moves the remaining runtime by a bounded amount"
      : "the tail bound is Markov's inequality's",
  };
}
