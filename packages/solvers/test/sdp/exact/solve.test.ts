import { Deadline, Monomial, OutOfTime, Polynomial, parsePolynomial, Rational } from "@surely/algebra";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solveSdpExactly } from "../../../src/index.js";
import { Encoder, entailment, isSolution, ranking, valueOfForm } from "../putinar.js";

async function solved(problem) {
  const result = await solveSdpExactly(problem);
  expect(result.status).toBe("solved");
  expect(isSolution(problem, result)).toBe(true);
  return result;
}

const optimumOf = async (problem) => valueOfForm(problem.objective, await solved(problem));
const squares = (...roots) => `${Polynomial.sum(roots.map((root) => parsePolynomial(root).pow(2)))}`;
const MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1";

describe("entailments", () => {
  test.each([
    ["a singular Gram matrix", [], squares("x - y"), 2],
    ["a kernel of fractions", [], squares("x - y", "x^2 - 3*y + 1/7"), 4],
    ["scales far apart", [], squares("x - 1000", "y - 0.001"), 2],
    ["irrational roots", [], squares("x^2 - 2"), 4],
    ["a thin interior", [], `${squares("x - y")} + 0.000000001`, 4],
    ["the inequality of the means", [], "x^4 + y^4 + z^4 + w^4 - 4*x*y*z*w", 4],
    [
      "Motzkin's form with a multiplier",
      [],
      `${parsePolynomial(MOTZKIN).mul(parsePolynomial("x^2 + y^2 + 1"))}`,
      8,
    ],
    ["a goal that is tight far away", ["x - 10000"], "x^3 - 1000000000000", 6],
    ["a tangent of the disc", ["1 - x^2 - y^2"], "5 - 3*x - 4*y", 4],
    ["an equality in two premises", ["x - y", "y - x"], "x^2 - y^2", 4],
    ["contradicting premises", ["x*y - 1", "-x^2"], "-1", 4],
    ["the zero polynomial", ["x"], "0", 2],
  ])("proves %s", async (_, premises, goal, degree) => {
    await solved(entailment(premises, goal, degree));
  });

  test.each([
    ["Motzkin's form", [], MOTZKIN, 6],
    ["a goal that is barely false", ["1 - x^2 - y^2"], "1.414213 - x - y", 4],
    ["a goal with only approximate certificates", ["-x^2"], "x", 4],
    ["a product of premises", ["x", "y"], "x*y", 4],
  ])("has no certificate for %s", async (_, premises, goal, degree) => {
    expect(await solveSdpExactly(entailment(premises, goal, degree))).toEqual({ status: "infeasible" });
  });

  test("coefficients beyond the range of floats give no wrong answer", async () => {
    for (const goal of [`x^2 - x + ${10n ** 400n}`, `x^2 - 1/${10n ** 400n}`, `x^2 + 1/${10n ** 400n}*x`]) {
      const problem = entailment(["x + 1"], goal, 4);
      const result = await solveSdpExactly(problem);
      expect(result.status !== "solved" || isSolution(problem, result)).toBe(true);
    }
  });

  test("generated systems with a planted solution are solved", async () => {
    const variables = ["x", "y"];
    const polynomials = (degree) =>
      fc
        .array(
          fc.tuple(fc.constantFrom(...Monomial.upToDegree(variables, degree)), fc.constantFrom(1, -1, 2, -3)),
          { minLength: 1, maxLength: 3 },
        )
        .map((terms) =>
          Polynomial.sum(terms.map(([monomial, factor]) => Polynomial.term(monomial, Rational.of(factor)))),
        );
    const parts = fc.array(fc.tuple(polynomials(1), polynomials(1), polynomials(2)), {
      minLength: 2,
      maxLength: 4,
    });
    const property = fc.asyncProperty(polynomials(2), parts, async (planted, entailments) => {
      const encoder = new Encoder(variables);
      const offset = encoder.template(2).sub(planted);
      for (const [index, [premise, multiplier, root]] of entailments.entries()) {
        const goal = premise.mul(multiplier.pow(2)).add(root.pow(2));
        encoder.entail([`${premise}`], index % 2 ? goal.add(offset) : goal.sub(offset), 4);
      }
      await solved(encoder.problem());
    });
    await fc.assert(property, { seed: 3, numRuns: 60, endOnFailure: true });
  });
});

describe("ranking supermartingales", () => {
  const walk = (invariant, guard) => ({
    variables: ["x"],
    invariant,
    guard,
    choices: [[["x + 1"], ["x - 1"]]],
  });
  const RACE = {
    variables: ["h", "t"],
    invariant: ["t - h + 9"],
    guard: ["t - h"],
    choices: [
      [
        ["h + 5", "t + 1"],
        ["h", "t + 1"],
      ],
    ],
  };
  const LOGISTIC = {
    variables: ["a", "x"],
    invariant: ["a", "1 - a", "x", "1 - x"],
    guard: ["a", "0.999 - a", "x - 0.001", "1 - x"],
    choices: [[["a", "a*x - a*x^2"]]],
  };

  test("free scalars are short", async () => {
    const { scalars } = await solved(ranking(walk(["x", "10 - x"], ["x - 1", "9 - x"]), 2, 4));
    for (const scalar of scalars) expect(`${scalar}`.length).toBeLessThanOrEqual(5);
  });

  test("constants of 0.001 need large coefficients", async () => {
    await solved(ranking(LOGISTIC, 2, 6));
  });

  test("a simple optimum is met exactly", async () => {
    expect(`${await optimumOf(ranking(walk(["x", "10000 - x"], ["x - 1", "9999 - x"]), 4, 4, ["17"]))}`).toBe(
      "169711",
    );
    expect(`${await optimumOf(ranking(RACE, 2, 4, ["0", "31"]))}`).toBe("80/3");
  });

  test.each([2, 4])("the symmetric walk has none of degree %i", async (degree) => {
    expect((await solveSdpExactly(ranking(walk(["x"], ["x - 1"]), degree, degree))).status).toBe(
      "infeasible",
    );
  });

  test("sixty entailments may share their templates", async () => {
    const encoder = new Encoder(["a", "b"]);
    const decrease = encoder.unknown(false).add(Polynomial.ONE);
    const ranks = Array.from({ length: 30 }, () => encoder.template(2));
    for (const [index, rank] of ranks.entries()) {
      const update = new Map([index ? ["b", parsePolynomial("b + 1")] : ["a", parsePolynomial("a - 0.5")]]);
      encoder.entail(["a + 1", "b"], rank, 2);
      encoder.entail(["a", "b"], rank.sub(ranks[(index + 1) % 30].substitute(update)).sub(decrease), 2);
    }
    await solved(encoder.problem());
  });
});

describe("objectives", () => {
  function upperBound(premises, goal, sense = Rational.ONE) {
    const encoder = new Encoder(["x", "y"]);
    const bound = encoder.unknown();
    encoder.entail(premises, bound.sub(parsePolynomial(goal)), 2);
    return encoder.problem(bound.scale(sense));
  }

  test("an irrational optimum is approached", async () => {
    expect((await optimumOf(upperBound(["1 - x^2 - y^2"], "x + y"))).toNumber()).toBeCloseTo(Math.SQRT2, 5);
  });

  test("an optimum that is not attained is approached", async () => {
    const entry = (row, column) => ({ scalars: [], entries: [[0, row, column, Rational.ONE]] });
    const constraints = [{ form: entry(0, 1), value: Rational.ONE }];
    const reached = await optimumOf({ scalars: [], blocks: [2], constraints, objective: entry(0, 0) });
    expect(reached.toNumber()).toBeLessThan(1e-3);
  });

  test("an unbounded objective still gives a solution", async () => {
    await solved(upperBound(["1 - x^2 - y^2"], "x", Rational.of(-1)));
  });
});

test("a homogeneous problem gets a solution that is positive where it can be", async () => {
  const encoder = new Encoder(["x", "y"]);
  const [weight, forced] = [encoder.unknown(false), encoder.unknown(false)];
  encoder.entail([], weight.mul(parsePolynomial(squares("x - y"))).sub(forced), 2);
  expect((await solved(encoder.problem())).scalars.map((scalar) => scalar.sign())).toEqual([1, 0]);
});

test("an expired deadline throws", async () => {
  const deadline = Deadline.of({ timeout: 0 });
  await expect(solveSdpExactly(entailment([], "x^2 + 1", 2), { deadline })).rejects.toThrow(OutOfTime);
});
