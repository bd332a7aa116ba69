import {
  atomsOf,
  type Deadline,
  type Formula,
  holds,
  type Integers,
  Polynomial,
  Rational,
  statedAtoms,
  substituteFormula,
  variablesOf,
} from "@surely/algebra";
import { MODEL_GUESSES } from "../settings.js";
import { finish, type Model, Search } from "./search.js";

const SMALL_VALUES = [0, 1, -1, 2, -2, 3, -3, 10, -10];

/** The variable whose value would make the most terms linear. */
function mostEntangled(formula: Formula): string | undefined {
  const scores = new Map<string, number>();
  for (const { polynomial } of atomsOf(formula)) {
    for (const { monomial } of polynomial.terms()) {
      for (const [name, exponent] of monomial.degree > 1 ? monomial.powers : []) {
        scores.set(name, (scores.get(name) ?? 0) + exponent ** 2);
      }
    }
  }
  return [...scores].sort(([, left], [, right]) => right - left)[0]?.[0];
}

/** Looks for models of non-linear formulas: gives variables small values until the rest is linear. */
export class Guesser {
  private guessesLeft = MODEL_GUESSES;

  constructor(
    private readonly integers: Integers,
    private readonly deadline: Deadline,
  ) {}

  guess(formula: Formula, near: Model, width = Number.POSITIVE_INFINITY): Model | undefined {
    const name = this.guessesLeft > 0 ? mostEntangled(formula) : undefined;
    if (name === undefined) return undefined;
    for (const value of this.candidates(formula, name, near.get(name) ?? Rational.ZERO).slice(0, width)) {
      if (this.guessesLeft-- <= 0) break;
      const rest = substituteFormula(formula, new Map([[name, Polynomial.constant(value)]]));
      const search = new Search(rest, {
        integers: this.integers,
        deadline: this.deadline,
        wantsModel: false,
        guess: (inner, point) => this.guess(inner, point, 3),
      });
      const outcome = finish(search.run(), () => undefined);
      if (outcome.status !== "satisfiable") continue;
      const zeros = variablesOf(formula).map((other) => [other, Rational.ZERO] as const);
      return new Map([...zeros, ...outcome.model, [name, value]]);
    }
    return undefined;
  }

  /** Values near `centre` and small ones, without those that atoms on this variable alone rule out. */
  private candidates(formula: Formula, name: string, centre: Rational): Rational[] {
    const own = statedAtoms(formula).filter(({ polynomial }) => polynomial.variables().join() === name);
    const whole = Rational.of(centre.floor());
    const half = Rational.of(1, 2);
    const values = [
      centre,
      ...SMALL_VALUES.flatMap((small) => [whole.add(Rational.of(small)), Rational.of(small)]),
      ...[whole.add(half), whole.sub(half), Rational.of(1000), Rational.of(-1000)],
    ];
    return [...new Map(values.map((value) => [`${value}`, value])).values()].filter(
      (value) =>
        (value.isInteger() || !this.integers.has(name)) &&
        own.every((fact) => holds(fact, new Map([[name, value]]))),
    );
  }
}
