import { Polynomial, parsePolynomial as p, Rational } from "@surely/algebra";
import { expect, test } from "vitest";
import { canFallIn, momentOf, possibilitiesOf, UnknownMoment } from "../src/index.js";

test.each([
  [{ kind: "uniform", lower: p("-1"), upper: p("3") }, ["1", "7/3", "5"]],
  [
    { kind: "uniformInteger", lower: p("1"), upper: p("n") },
    ["1/2*n + 1/2", "1/3*n^2 + 1/2*n + 1/6", "1/4*n^3 + 1/2*n^2 + 1/4*n"],
  ],
  [{ kind: "geometric", mean: p("2") }, ["2", "6", "26"]],
  [{ kind: "poisson", mean: p("r") }, ["r", "r^2 + r", "r^3 + 3*r^2 + r"]],
  [{ kind: "exponential", mean: p("1/2") }, ["1/2", "1/2", "3/4"]],
  [{ kind: "normal", mean: p("1"), variance: p("v") }, ["1", "v + 1", "3*v + 1", "3*v^2 + 6*v + 1"]],
  [{ kind: "laplace", mean: p("0"), scale: p("2") }, ["0", "8", "0", "384"]],
  [{ kind: "beta", alpha: p("2"), beta: p("3") }, ["2/5", "1/5", "4/35"]],
])("the moments of $kind", (law, moments) => {
  expect(moments.map((_, index) => `${momentOf(law, index + 1)}`)).toEqual(moments);
});

test.each([
  { kind: "binomial", trials: p("5"), probability: p("q") },
  { kind: "uniformInteger", lower: p("x - 2"), upper: p("x + 4") },
])("the moments of $kind agree with a sum over its values", (law) => {
  for (const order of [1, 2, 3, 6]) {
    const summed = Polynomial.sum(
      possibilitiesOf(law, 16).map(({ value, probability }) => value.pow(order).mul(probability)),
    );
    expect(`${momentOf(law, order)}`).toBe(`${summed}`);
  }
});

test("an unknown law has only a mean", () => {
  const law = { kind: "unknown", mean: p("1"), lower: p("0"), upper: p("2") };
  expect(`${momentOf(law, 1)}`).toBe("1");
  expect(() => momentOf(law, 2)).toThrow(UnknownMoment);
});

test.each([
  [{ kind: "uniform", lower: p("0"), upper: p("1") }, "1/2", "1/2", false],
  [{ kind: "uniform", lower: p("0"), upper: p("1") }, "1/2", "3/4", true],
  [{ kind: "uniform", lower: p("0"), upper: p("1") }, "1", "2", false],
  [{ kind: "normal", mean: p("0"), variance: p("0") }, "1", "2", false],
  [{ kind: "binomial", trials: p("3"), probability: p("1") }, "2", "2", false],
  [{ kind: "poisson", mean: p("1") }, "1/2", "1/2", false],
  [{ kind: "geometric", mean: p("1") }, "2", "2", false],
  [{ kind: "geometric", mean: p("2") }, "2", "2", true],
])("whether $kind has a chance to fall between %s and %s", (law, lower, upper, expected) => {
  const condition = canFallIn(law, { lower: Rational.parse(lower), upper: Rational.parse(upper) }, true);
  expect(condition).toEqual({ kind: expected ? "and" : "or", parts: [] });
});
