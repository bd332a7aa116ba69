import { compare, Polynomial, Rational } from "@surely/algebra";
import type { LikelyOutcome } from "@surely/certificates";
import { type Draw, endsOf, isContinuous, parametersOf, type Window } from "@surely/pcfg";
import { combinations } from "../cases.js";
import type { Piece, Problem } from "./problem.js";

const FAR = Rational.of(1_000_000);
const CHANCES = [Rational.of(1, 4), Rational.of(1, 1_000_000)];
const OUTCOMES_PER_BRANCH = 9;

/** Windows at the two extremes of a law with constant parameters, and for a continuous one near its middle. */
function windowsOf({ law }: Draw): Window[] {
  if (law.kind === "unknown" || !parametersOf(law).every((parameter) => parameter.isConstant())) return [];
  const [least = FAR.neg(), greatest = FAR] = endsOf(law).map((end) => end?.constantTerm());
  if (!isContinuous(law)) return [least, greatest].map((value) => ({ lower: value, upper: value }));
  if (least.equals(greatest)) return [];
  const width = greatest.sub(least).min(Rational.ONE).div(FAR);
  const middle = least.add(greatest).div(Rational.of(2));
  return [least, greatest.sub(width), middle].map((lower) => ({ lower, upper: lower.add(width) }));
}

/** Outcomes of a piece whose probability is bounded away from zero. */
export function likelyOutcomes(problem: Problem, { transition, premise }: Piece): LikelyOutcome[] {
  return transition.branches.flatMap(({ probability, draws }, branch) => {
    const chance =
      probability.asConstant() ??
      CHANCES.find((least) =>
        problem.entails(premise, compare(probability, ">=", Polynomial.constant(least))),
      );
    if (!chance) return [];
    const choices = draws
      .map((draw) => windowsOf(draw).map((window) => [draw.name, window] as const))
      .filter((windows) => windows.length > 0);
    return combinations(choices, OUTCOMES_PER_BRANCH).map((windows) => ({
      branch,
      chance,
      windows: new Map(windows),
    }));
  });
}
