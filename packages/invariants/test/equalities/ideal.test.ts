import { Monomial, Polynomial, parsePolynomial, Rational } from "@surely/algebra";
import fc from "fast-check";
import { expect, test } from "vitest";
import { exactQuotient, Ideal } from "../../src/equalities/ideal.js";

const idealOf = (...texts) => new Ideal(texts.map(parsePolynomial));

test("membership may need a completed basis", () => {
  expect(idealOf("x^2*y - 1", "x*y^2 - 1").has(parsePolynomial("x - y"))).toBe(true);
  expect(idealOf("x^2*y - 1", "x*y^2 - 1").has(parsePolynomial("x - 1"))).toBe(false);
});

test("the multipliers account for all but the remainder", () => {
  const monomials = Monomial.upToDegree(["x", "y", "z"], 2);
  const polynomial = fc
    .array(fc.tuple(fc.constantFrom(...monomials), fc.integer({ min: -3, max: 3 })), {
      minLength: 1,
      maxLength: 4,
    })
    .map((terms) =>
      Polynomial.fromTerms(terms.map(([monomial, size]) => ({ monomial, coefficient: Rational.of(size) }))),
    );
  fc.assert(
    fc.property(fc.array(polynomial, { maxLength: 3 }), polynomial, (generators, goal) => {
      const ideal = new Ideal(generators);
      const products = ideal.multipliers(goal).map((multiplier, at) => multiplier.mul(generators[at]));
      expect(`${Polynomial.sum([...products, ideal.remainder(goal)])}`).toBe(`${goal}`);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a quotient is given only when it is exact", () => {
  expect(`${exactQuotient(parsePolynomial("x^2 - y^2"), parsePolynomial("x + y"))}`).toBe("x - y");
  expect(exactQuotient(parsePolynomial("x^2 + 1"), parsePolynomial("x"))).toBeUndefined();
});
