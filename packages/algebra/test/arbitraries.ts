import fc from "fast-check";
import { and, atom, Monomial, or, Polynomial, Rational } from "../src/index.js";

export const seeded = { seed: 7, numRuns: 200 };
export const names = ["x", "y", "z"];

export const rational = fc
  .tuple(fc.integer({ min: -20, max: 20 }), fc.integer({ min: 1, max: 6 }))
  .map(([top, bottom]) => Rational.of(top, bottom));

export const polynomial = (degree) =>
  fc
    .array(
      fc.record({ monomial: fc.constantFrom(...Monomial.upToDegree(names, degree)), coefficient: rational }),
      { maxLength: 4 },
    )
    .map(Polynomial.fromTerms);

export const point = (value) =>
  fc.tuple(value, value, value).map((values) => new Map(values.map((entry, at) => [names[at], entry])));
export const integerPoint = point(fc.integer({ min: -4, max: 4 }).map((value) => Rational.of(value)));

export const constraint = fc
  .tuple(polynomial(1), fc.constantFrom(">=", ">", "=="))
  .map(([value, relation]) => atom(value, relation));

const junction = (part) =>
  fc.tuple(fc.constantFrom(and, or), fc.array(part, { maxLength: 3 })).map(([join, parts]) => join(...parts));
export const formula = junction(fc.oneof(constraint, junction(constraint)));
