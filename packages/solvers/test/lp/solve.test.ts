import { Deadline, OutOfTime, Rational } from "@surely/algebra";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runSimplex } from "../../src/lp/exact.js";
import { clamp, evaluate } from "../../src/lp/problem.js";
import { solveLp } from "../../src/lp/solve.js";

const BACKENDS = [undefined, "exact", "highs", "javascript-lp-solver"];
const number = (text) => (text === undefined ? undefined : Rational.parse(`${text}`));
const range = (lower, upper) => ({ lower: number(lower), upper: number(upper) });
const form = (values) =>
  values.map((value, at) => [at, number(value)]).filter(([, value]) => !value.isZero());
const row = (values, lower, upper) => ({ terms: form(values), ...range(lower, upper) });

const bounds = fc
  .tuple(fc.integer({ min: -4, max: 4 }), fc.nat(5), fc.nat(5))
  .map(
    ([low, width, kind]) =>
      [range(), range(0), range(low), range(undefined, low), range(low, low + width), range(low, low)][kind],
  );

const problems = fc.integer({ min: 1, max: 8 }).chain((count) => {
  const terms = fc
    .array(fc.constantFrom(0, 0, 0, 1, -1, 2, -3, "1/2", 7), { minLength: count, maxLength: count })
    .map(form);
  return fc.record({
    variables: fc.array(bounds, { minLength: count, maxLength: count }),
    constraints: fc.array(
      fc.tuple(terms, bounds).map(([terms, ends]) => ({ terms, ...ends })),
      { maxLength: 6 },
    ),
    objective: terms,
    small: fc.subarray([...Array(count).keys()]),
  });
});

function expectFeasible({ variables, constraints }, values) {
  const pairs = [
    ...variables.map((ends, at) => [values[at], ends]),
    ...constraints.map((ends) => [evaluate(ends.terms, values), ends]),
  ];
  for (const [value, ends] of pairs) expect(`${clamp(value, ends)}`).toBe(`${value}`);
}

describe.each(BACKENDS)("solveLp with the backend %s", (backend) => {
  it("agrees with the bare simplex on random problems", async () => {
    const agrees = fc.asyncProperty(problems, async (problem) => {
      const [expected, found] = [runSimplex(problem, {}), await solveLp(problem, { backend })];
      expect(found.status).toBe(expected.status);
      if (found.status !== "infeasible") expectFeasible(problem, found.values);
      if (found.status === "optimal")
        expect(evaluate(problem.objective, found.values)).toEqual(
          evaluate(problem.objective, expected.values),
        );
    });
    await fc.assert(agrees, { seed: 1, numRuns: 400 });
  });

  it("does not cycle on Beale's problem", async () => {
    const problem = {
      variables: [range(0), range(0), range(0), range(0)],
      constraints: [
        row(["1/4", -60, "-1/25", 9], undefined, 0),
        row(["1/2", -90, "-1/50", 3], undefined, 0),
        row([0, 0, 1, 0], undefined, 1),
      ],
      objective: form(["-3/4", 150, "-1/50", 6]),
    };
    expect((await solveLp(problem, { backend })).values.join()).toBe("1/25,0,1,0");
  });

  it("finds a solution that rests on a difference of 1e-20", async () => {
    const constraints = [row(["1.00000000000000000001", -1], 1), row([-1, 1], 0)];
    const result = await solveLp(
      { variables: [range(), range()], constraints, objective: form([1, 1]) },
      { backend },
    );
    expect(result.values).toEqual([number("1e20"), number("1e20")]);
  });

  it("sees an infeasibility of 1e-13", async () => {
    const constraints = [row([1, 2], 1), row([2, 1], 1), row([3, 3], undefined, "1.9999999999999")];
    expect(await solveLp({ variables: [range(), range()], constraints }, { backend })).toEqual({
      status: "infeasible",
    });
  });

  it("copes with coefficients beyond the range of floats", async () => {
    const constraints = [row(["1e400", 1], "1e400"), row([1, "1e12"], "1e12")];
    const problem = { variables: [range(0), range(0)], constraints, objective: form([1, 1]) };
    const { values } = await solveLp(problem, { backend });
    expect(constraints.map(({ terms }) => evaluate(terms, values))).toEqual([
      number("1e400"),
      number("1e12"),
    ]);
  });

  it("throws once the deadline has passed", async () => {
    const deadline = Deadline.of({ timeout: 0 });
    await expect(solveLp({ variables: [], constraints: [] }, { backend, deadline })).rejects.toThrow(
      OutOfTime,
    );
  });
});
