import { expect, test } from "vitest";
import { equalityIn, generates } from "../src/nla-membership.js";

const generated = (facts, goal) => generates(facts.map(equalityIn), equalityIn(goal));

test("an equality is found through multiples of others", () => {
  expect(generated(["t == 2*a + 1", "4*s == t^2 + 2*t + 1"], "s == (a + 1)*(a + 1)")).toBe(true);
});

test("a multiple does not generate its factor, nor does a near miss", () => {
  expect(generated(["x*y == y"], "x == 1")).toBe(false);
  expect(generated(["x == n^3"], "x == n^3 + 1")).toBe(false);
  expect(generated([], "x == 0")).toBe(false);
});

test("inequalities are not equalities", () => {
  expect(equalityIn("x >= 1")).toBeUndefined();
});
