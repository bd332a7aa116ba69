import type { Rational, Valuation } from "@surely/algebra";
import { type Derivation, type Proof, runtimeBoundOf } from "@surely/certificates";
import { certify, type Search } from "@surely/templates";
import { arrivalAtEntry, sizeOf } from "./objective.js";
import { IMPROVEMENT_SECONDS } from "./settings.js";
import { type Found, findPotential } from "./sweep.js";
import { FULL, RICHER } from "./tactics.js";

export interface Bound extends Found {
  readonly proof: Proof;
}

export type Bounds =
  /** Each is smaller than those after it. */
  | { readonly status: "bounded"; readonly bounds: readonly [Bound, ...Bound[]] }
  | { readonly status: "unknown"; readonly reason: string };

function sizeAt({ derivation: { graph }, claim }: Found, at: Valuation): Rational {
  return sizeOf(claim.ramps, runtimeBoundOf(graph, claim), arrivalAtEntry(graph, at).meanOf);
}

function reasonFor(line: number | undefined): string {
  return (
    `found no bound on the expected runtime${line === undefined ? "" : ` from line ${line} on`}: piecewise polynomial ` +
    "potentials up to degree 4 were tried. It may be infinite; if not, a hint [P], an assume on the inputs or `int` may help"
  );
}

/** Finds a first bound, and then smaller ones by richer templates. Throws `OutOfTime` only while it has none. */
export async function leastBounds(
  prepared: Derivation,
  at: Valuation,
  search: Search,
  onBound: (bound: Bound) => void,
): Promise<Bounds> {
  const first = await findPotential(prepared, { tactics: FULL, leastAt: at }, search);
  if (first.status === "stuck") return { status: "unknown", reason: reasonFor(first.line) };
  const certification = await certify(first.derivation, first.claim, search);
  if (certification.status === "failed")
    return { status: "unknown", reason: `a bound was not confirmed: ${certification.reason}` };
  const bounds: [Bound, ...Bound[]] = [{ ...first, proof: certification.proof }];
  onBound(bounds[0]);
  for (const richer of first.tactics.length > 0 ? RICHER : []) {
    await search.deadline.attempt(IMPROVEMENT_SECONDS, async (deadline) => {
      const brief = { ...search, deadline };
      const found = await findPotential(
        prepared,
        {
          tactics: [...new Set([richer, ...bounds[0].tactics.filter(({ costly }) => !costly)])],
          leastAt: at,
        },
        brief,
      );
      if (found.status === "stuck" || sizeAt(found, at).compare(sizeAt(bounds[0], at)) >= 0) return;
      const confirmed = await certify(found.derivation, found.claim, brief);
      if (confirmed.status === "failed") return;
      bounds.unshift({ ...found, proof: confirmed.proof });
      onBound(bounds[0]);
    });
  }
  return { status: "bounded", bounds };
}
