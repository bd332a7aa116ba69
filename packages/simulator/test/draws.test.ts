import { parse } from "@surely/parser";
import { expect, test } from "vitest";
import { simulate, simulateExactly } from "../src/index.js";

const RUNS = 20_000;

test.each([
  ["sample(Unif{1, 2, 6})", 3, 14 / 3],
  ["sample(Unif[2, 8])", 5, 3],
  ["sample(UnifInt(-1, 4))", 1.5, 35 / 12],
  ["sample(Bernoulli(0.2))", 0.2, 0.16],
  ["sample(Binomial(10, 0.3))", 3, 2.1],
  ["sample(Binomial(1000000, 0.25))", 250_000, 187_500],
  ["sample(Geometric(0.25))", 4, 12],
  ["sample(Geometric(1))", 1, 0],
  ["sample(Poisson(3))", 3, 3],
  ["sample(Poisson(5000))", 5000, 5000],
  ["sample(Normal(1, 3))", 1, 9],
  ["sample(Exponential(0.5))", 2, 4],
  ["sample(Laplace(1, 2))", 1, 8],
  ["sample(Beta(2, 3))", 0.4, 0.04],
  ["sample(Beta(0.5, 0.5))", 0.5, 0.125],
  ["[1, 0, 4]", 1, 1],
  ["[1, 0, inf]", 1, 5 / 12],
  ["ndet[0, 6]", 3, 3],
])("%s has its mean and variance", (draw, mean, variance) => {
  const values = simulate(parse(`x := ${draw}`), { seed: 1, runs: RUNS }).map(({ state }) =>
    Number(state.get("x")),
  );
  const average = (of: (value: number) => number) => values.reduce((sum, value) => sum + of(value), 0) / RUNS;
  expect(Math.abs(average((value) => value) - mean)).toBeLessThanOrEqual(4 * Math.sqrt(variance / RUNS));
  expect(Math.abs(average((value) => (value - mean) ** 2) - variance)).toBeLessThanOrEqual(0.08 * variance);
});

test("an integer choice takes exactly the integers of its range", () => {
  const program = parse("int x; x := ndet(-2, 2.5]");
  const seen = new Set(
    simulateExactly(program, { seed: 1, runs: 100 }).map(({ state }) => `${state.get("x")}`),
  );
  expect([...seen].sort()).toEqual(["-1", "0", "1", "2"]);
});

test("a huge uniform integer has random low bits", () => {
  const program = parse("int x, odd; x := sample(UnifInt(0, 10^30)); odd := x mod 2");
  const odd = simulate(program, { seed: 1, runs: 400 }).filter(({ state }) => state.get("odd") === 1);
  expect(odd.length).toBeGreaterThan(160);
  expect(odd.length).toBeLessThan(240);
});
