import { and, compare, FALSE, type Formula, or, Polynomial, type Rational, TRUE } from "@surely/algebra";
import { endsOf, isContinuous, type Law } from "./law.js";

/** A closed interval of values of a draw. For a discrete law it is a single value. */
export interface Window {
  readonly lower: Rational;
  readonly upper: Rational;
}

export function inWindow(value: Polynomial, { lower, upper }: Window): Formula {
  if (lower.equals(upper)) return compare(value, "==", Polynomial.constant(lower));
  return and(
    compare(value, ">", Polynomial.constant(lower)),
    compare(value, "<", Polynomial.constant(upper)),
  );
}

/** When a value between the law's ends can be drawn. */
function isAttained(law: Law, value: Polynomial): Formula {
  switch (law.kind) {
    case "finite":
      return or(...law.outcomes.map((outcome) => compare(outcome.value, "==", value)));
    case "binomial":
      return and(
        or(compare(value, "=="), compare(law.probability, ">")),
        or(compare(value, "==", law.trials), compare(law.probability, "<", Polynomial.ONE)),
      );
    case "geometric":
    case "poisson": {
      const least = Polynomial.constant(law.kind === "geometric" ? 1 : 0);
      return or(compare(value, "==", least), compare(law.mean, ">", least));
    }
    case "normal":
    case "laplace":
      return or(
        compare(value, "==", law.mean),
        compare(law.kind === "normal" ? law.variance : law.scale, ">"),
      );
    case "unknown":
      // The point mass at the mean is one of the laws that it stands for.
      return compare(value, "==", law.mean);
    default:
      return TRUE;
  }
}

/**
 * A condition under which a draw can fall in a window: with positive probability if `almostSurely`, and
 * otherwise on some run. For an unknown law this speaks of one of its instances.
 */
export function canFallIn(law: Law, { lower, upper }: Window, almostSurely: boolean): Formula {
  const isPoint = lower.equals(upper);
  const shaped = isContinuous(law)
    ? lower.compare(upper) < 0 || (isPoint && !almostSurely)
    : isPoint && (lower.isInteger() || law.kind === "finite" || law.kind === "unknown");
  if (!shaped) return FALSE;
  const [least, greatest] = endsOf(law);
  const ends = [Polynomial.constant(lower), Polynomial.constant(upper)];
  return and(
    ...ends.flatMap((end) => [
      compare(end, ">=", least ?? end),
      compare(end, "<=", greatest ?? end),
      isAttained(law, end),
    ]),
  );
}
