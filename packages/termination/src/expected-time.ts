import type { Derivation, Proof, TerminationClaim } from "@surely/certificates";
import { endComponents, transitionsOf, UnknownMoment } from "@surely/pcfg";
import type { Search } from "@surely/templates";
import { proveInfiniteTime } from "./divergence/refute.js";

/** For a program that is known to terminate: a proof that its expected runtime is finite, or one that it is not. */
export async function expectedTimeProof(
  prepared: Derivation,
  claim: TerminationClaim,
  search: Search,
): Promise<Proof | undefined> {
  return undefined;
}
