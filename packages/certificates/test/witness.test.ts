import { and, Monomial, or, parseAtom, parsePolynomial, Rational } from "@surely/algebra";
import { expect, test } from "vitest";
import { Context, witnessFault } from "../src/index.js";

const contextOf = (atoms, integers = []) => Context.of(and(...atoms.map(parseAtom)), new Set(integers));
const product = (multiplier, ...factors) => ({
  factors: factors.map(parseAtom),
  multiplier: typeof multiplier === "string" ? parsePolynomial(multiplier) : multiplier,
});
const sum = (...products) => ({ kind: "sum", products });
const squares = (gram) => ({
  basis: [Monomial.of("x"), Monomial.ONE],
  gram: gram.map((row) => row.map((entry) => Rational.of(entry))),
});
const bounds = { kind: "bounds" };

test("Farkas multipliers, sums of squares and ideal multipliers are accepted", () => {
  expect(
    witnessFault(
      contextOf(["x >= y", "y > 0", "x <= 0"]),
      sum(product("1", "x >= y"), product("1", "y > 0"), product("1", "x <= 0")),
    ),
  ).toBeUndefined();
  expect(
    witnessFault(
      contextOf(["x^2 + 1 < 2*x"]),
      sum(
        product("1", "x^2 + 1 < 2*x"),
        product(
          squares([
            [1, -1],
            [-1, 1],
          ]),
        ),
      ),
    ),
  ).toBeUndefined();
  expect(
    witnessFault(contextOf(["x == 0", "x*y > 0"]), sum(product("-y", "x == 0"), product("1", "x*y > 0"))),
  ).toBeUndefined();
});

test.each([
  ["an atom that is not known", ["x > 0"], sum(product("1", "x > 0"), product("1", "x <= 0")), /not known/],
  ["a negative multiplier", ["x > 0"], sum(product("1", "x > 0"), product("-1", "x > 0")), /negative/],
  [
    "a polynomial multiplier on an inequality",
    ["x > 0"],
    sum(product("1", "x > 0"), product("-x")),
    /negative/,
  ],
  [
    "an indefinite Gram matrix",
    ["x^2 > 1"],
    sum(
      product("1", "x^2 > 1"),
      product(
        squares([
          [-1, 0],
          [0, 1],
        ]),
      ),
    ),
    /negative/,
  ],
  [
    "no strict product",
    ["x >= 0", "x <= 0"],
    sum(product("1", "x >= 0"), product("1", "x <= 0")),
    /strictly/,
  ],
  ["a strict product times zero", ["x > 0"], sum(product("0", "x > 0")), /strictly/],
  ["a sum that is not zero", ["x > 0", "x <= 1"], sum(product("1", "x > 0"), product("1", "x <= 1")), /zero/],
  ["bounds that leave room", ["x > 0", "x < 1"], bounds, /bounds/],
])("%s proves nothing", (_, atoms, witness, fault) => {
  expect(witnessFault(contextOf(atoms), witness)).toMatch(fault);
});

test("a gap between integers is empty only for integers", () => {
  expect(witnessFault(contextOf(["x > 0", "x < 1"], ["x"]), bounds)).toBeUndefined();
});

test("every case of a disjunction, and both sides of a split, need a proof", () => {
  const context = contextOf(["x == 0"]).with(or(parseAtom("x > 1"), parseAtom("x < -1")));
  expect(witnessFault(context, { kind: "cases", disjunction: 0, cases: [bounds, bounds] })).toBeUndefined();
  expect(witnessFault(context, { kind: "cases", disjunction: 0, cases: [bounds] })).toMatch(/cases/);
  expect(
    witnessFault(contextOf(["x == 0"]), {
      kind: "split",
      on: parsePolynomial("x - 1"),
      above: bounds,
      below: bounds,
    }),
  ).toMatch(/bounds/);
});
