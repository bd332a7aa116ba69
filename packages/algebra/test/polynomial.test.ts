import fc from "fast-check";
import { expect, test } from "vitest";
import { formatFormula, formatPolynomial, parseAtom, parsePolynomial } from "../src/index.js";
import { point, polynomial, rational, seeded } from "./arbitraries.js";

test("evaluation commutes with products and substitution", () => {
  fc.assert(
    fc.property(polynomial(3), polynomial(2), point(rational), (p, q, at) => {
      expect(p.mul(q).evaluate(at)).toEqual(p.evaluate(at).mul(q.evaluate(at)));
      expect(p.substitute(new Map([["x", q]])).evaluate(at)).toEqual(
        p.evaluate(new Map([...at, ["x", q.evaluate(at)]])),
      );
    }),
    seeded,
  );
});

test("the printed form is canonical, and reads back", () => {
  fc.assert(
    fc.property(polynomial(3), polynomial(3), (p, q) => {
      expect(`${p.add(q)}`).toBe(`${q.add(p)}`);
      expect(parsePolynomial(`${p}`).equals(p)).toBe(true);
      expect(parsePolynomial(formatPolynomial(p)).equals(p)).toBe(true);
    }),
    seeded,
  );
});

test("substitution is simultaneous", () => {
  const swap = new Map([
    ["x", parsePolynomial("y")],
    ["y", parsePolynomial("x")],
  ]);
  expect(`${parsePolynomial("x^2 - y").substitute(swap)}`).toBe("y^2 - x");
});

test.each(["", "x +", "2x", "x^-1", "(x + 1)", "x y"])("%j is no polynomial", (text) => {
  expect(() => parsePolynomial(text)).toThrow(SyntaxError);
});

test.each([
  ["3 - x >= 0", "x <= 3"],
  ["n - x - 1 >= 0", "n >= x + 1"],
  ["0.5*x > 1", "x > 2"],
])("%s is shown as %s", (text, shown) => {
  expect(formatFormula(parseAtom(text))).toBe(shown);
});
