import type { Derivation, Proof } from "@surely/certificates";
import type { Remark } from "@surely/templates";
import { explainTrap } from "./divergence.js";
import { explainTermination } from "./termination.js";

/** A proof that `prove` found, as a person reads it. */
export function explain(derivation: Derivation, proof: Proof): Remark[] {
  const { claim } = proof;
  if (claim.kind === "terminates") return explainTermination(derivation, proof, claim.rounds);
  return claim.kind === "diverges" || claim.kind === "infinite-time"
    ? explainTrap(derivation.graph, claim)
    : [];
}
