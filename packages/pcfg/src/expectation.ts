import { Polynomial } from "@surely/algebra";
import type { Branch, Draw, Move } from "./graph.js";
import { momentOf } from "./moments.js";

/** Integrates the draws out of `value`, by their true moments. Throws `UnknownMoment`. */
export function expectationOver(draws: readonly Draw[], value: Polynomial): Polynomial {
  return draws.reduceRight((inner, { name, law }) => {
    if (!inner.variables().includes(name)) return inner;
    const coefficients = inner.coefficientsIn(name);
    return Polynomial.sum(
      coefficients.map((part, order) => (part.isZero() ? part : part.mul(momentOf(law, order)))),
    );
  }, value);
}

/** What a branch adds to a pre-expectation: its probability times the mean of `after` at its target. */
export function branchExpectation(branch: Branch, after: Polynomial): Polynomial {
  return expectationOver(branch.draws, after.substitute(branch.updates)).mul(branch.probability);
}

/** The mean over a step of `outcome`, a polynomial in the state before it, the locals and the branch's draws. */
export function meanOver({ branches }: Move, outcome: (branch: Branch) => Polynomial): Polynomial {
  return Polynomial.sum(
    branches.map((branch) => expectationOver(branch.draws, outcome(branch)).mul(branch.probability)),
  );
}

/** The expected value, after the step, of a map from locations to polynomials. */
export function preExpectation(move: Move, valueAt: (location: number) => Polynomial): Polynomial {
  return meanOver(move, ({ target, updates }) => valueAt(target).substitute(updates));
}

export function expectedCost(move: Move): Polynomial {
  return meanOver(move, ({ cost }) => cost);
}
