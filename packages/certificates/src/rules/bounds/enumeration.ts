// The values that a draw or a choice can take in one state.
import { type Atom, type Polynomial, Rational } from "@surely/algebra";
import { type Law, possibilitiesOf } from "@surely/pcfg";
import { expBelow } from "./growth.js";

/** The most values of one draw or choice that are listed. */
const VALUE_LIMIT = 4096;
const BINOMIAL_TRIALS = 256;

/** Of an unbounded law, values are listed until less than this mass is left. */
const NEGLIGIBLE = Rational.of(1n, 1n << 80n);
const GRAIN = 1n << 128n;

export interface Mass {
  readonly value: Rational;
  readonly probability: Rational;
}

/** The masses from `first` on, where `ratio` leads from one to the next. They are rounded down to stay short. */
function leadingMasses(first: number, initial: Rational, ratio: (value: number) => Rational): Mass[] {
  const masses: Mass[] = [];
  let [probability, left] = [initial, Rational.ONE];
  for (let value = first; value < VALUE_LIMIT && left.compare(NEGLIGIBLE) > 0; value++) {
    if (probability.denominator > GRAIN)
      probability = Rational.of(probability.mul(Rational.of(GRAIN)).floor(), GRAIN);
    if (probability.sign() <= 0) break;
    masses.push({ value: Rational.of(value), probability });
    left = left.sub(probability);
    probability = probability.mul(ratio(value));
  }
  return masses;
}

/** Values of a law with constant parameters, each with at most its probability. Mass may be left over. */
export function massesOf(law: Law): Mass[] {
  if (law.kind === "geometric" || law.kind === "poisson") {
    const mean = law.mean.constantTerm();
    if (law.kind === "poisson")
      return leadingMasses(0, expBelow(mean.neg()), (value) => mean.div(Rational.of(value + 1)));
    return mean.sign() > 0 ? leadingMasses(1, mean.inverse(), () => Rational.ONE.sub(mean.inverse())) : [];
  }
  return (possibilitiesOf(law, law.kind === "binomial" ? BINOMIAL_TRIALS : VALUE_LIMIT) ?? []).map(
    ({ value, probability }) => ({ value: value.constantTerm(), probability: probability.constantTerm() }),
  );
}

/** `slope * choice + rest relation 0`, in one state. */
export interface Constraint {
  readonly slope: Rational;
  readonly rest: Rational;
  readonly relation: Atom["relation"];
}

/** The atom as a constraint on `name`, if it is affine in it. */
export function constraintOn(
  name: string,
  { polynomial }: Atom,
): [rest: Polynomial, slope: Polynomial] | undefined {
  const [rest, slope, ...higher] = polynomial.coefficientsIn(name);
  return rest && slope && higher.length === 0 ? [rest, slope] : undefined;
}

/** All the values that may meet the constraints; or, where there are too many, a few of them. */
export function choicesWithin(
  constraints: readonly Constraint[],
  integer: boolean,
): { readonly values: Rational[]; readonly complete: boolean } {
  let lower: Rational | undefined;
  let upper: Rational | undefined;
  for (const { slope, rest, relation } of constraints) {
    if (slope.isZero()) continue;
    const end = rest.div(slope).neg();
    if (slope.sign() > 0 || relation === "==") lower = lower?.max(end) ?? end;
    if (slope.sign() < 0 || relation === "==") upper = upper?.min(end) ?? end;
  }
  if (integer) [lower, upper] = [lower && Rational.of(lower.ceil()), upper && Rational.of(upper.floor())];
  const width = lower && upper?.sub(lower);
  if (lower && width && (width.sign() <= 0 || (integer && width.toNumber() < VALUE_LIMIT))) {
    const [least, length] = [lower, width.sign() < 0 ? 0 : width.toNumber() + 1];
    return { values: Array.from({ length }, (_, offset) => least.add(Rational.of(offset))), complete: true };
  }
  const near = (end: Rational): Rational[] =>
    [-64, -1, 0, 1, 64].map((offset) => end.add(Rational.of(offset)));
  const middle = !integer && width ? [(lower as Rational).add(width.div(Rational.of(2)))] : [];
  const ends = [lower ?? upper ?? Rational.ZERO, ...(lower && upper ? [upper] : [])];
  return { values: [...ends.flatMap(near), ...middle], complete: false };
}
