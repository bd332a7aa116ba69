import { Rational } from "@surely/algebra";
import { parse } from "@surely/parser";
import { describe, expect, test } from "vitest";
import { type BoundResult, bound } from "../src/index.js";
import { ask, endsOf, expectInterval } from "./support.js";

const ESCAPING = "int n; while n > 0 do if prob(1/3) then n := n - 1 else n := n + 1 fi od";
const COUNT = "int x; assume x >= 0; while prob(1/2) do x := x + 1 od";
const RUIN = "int x; while 0 < x and x < 10 do x := x + sample(Unif{-1, 1}) od";

describe("finite programs", () => {
  test("get exact fractions", async () => {
    const result = await ask(RUIN, "P(x == 10)", { at: { x: "3" } });
    expect(result).toMatchObject({
      verdict: "proved",
      converged: true,
      lower: Rational.of(3, 10),
      upper: Rational.of(3, 10),
    });
  });

  test("keep the digits of a tiny probability", async () => {
    const source = "int x; x := 10; while x >= 0 do assert x <= 100; x := x + sample(Unif{-2, 1}) od";
    const [lower, upper] = endsOf(await ask(source, "fails"));
    expect(lower / 9.555609665e-20).toBeCloseTo(1, 8);
    expect(upper / 9.555609665e-20).toBeCloseTo(1, 8);
  });

  test("cover every scheduler, also one that never stops", async () => {
    const source = "int x; x := 0; while x == 0 do if * then skip else x := sample(Unif{1, 2}) fi od";
    expect(endsOf(await ask(source, "P(x == 1)"))).toEqual([0, 0.5]);
  });

  test("cover every input that the precondition allows", async () => {
    const result = await ask(RUIN.replace("int x;", "int x; [2 <= x and x <= 7]"), "P(x == 10)");
    expect(endsOf(result)).toEqual([0.2, 0.7]);
  });

  test("may compute with fractions, quotients and huge integers", async () => {
    const source =
      "int n; x, n := 1, 2^60; while n mod 4 < 3 do n := n + 1; if prob(1/2) then x := x / 3 fi od";
    expect(await ask(source, "E(x)")).toMatchObject({ lower: Rational.of(8, 27), upper: Rational.of(8, 27) });
  });

  test.each([
    ["Poisson(100)", "x >= 100", 0.513298798279],
    ["Binomial(1000, 1/2)", "x >= 550", 0.000865268042],
    ["UnifInt(0, 9999)", "x < 2500", 0.25],
  ])("may draw from %s", async (law, predicate, truth) => {
    for (const end of endsOf(await ask(`int x; x := sample(${law})`, `P(${predicate})`)))
      expect(end).toBeCloseTo(truth, 10);
  });

  test("count a run that fails an assumption as terminating, with nothing at the exit", async () => {
    const source = "int x; x := sample(UnifInt(1, 4)); assume x > 1; assert x > 2";
    const ends = await Promise.all(
      ["terminates", "fails", "P(true)", "E(x)"].map((query) => ask(source, query)),
    );
    expect(ends.map(endsOf)).toEqual([1, 0.25, 0.5, 1.75].map((value) => [value, value]));
  });
});

describe("infinite programs", () => {
  test("a biased walk gets a cut-off from below and an exponential from above", () =>
    expectInterval(ESCAPING, "terminates", [0.124999, 1 / 8, 0.125001], { at: { n: "3" } }));

  test("a branching process has Poisson offspring", () =>
    expectInterval(
      "int n; n := 1; while n > 0 do n := n - 1 + sample(Poisson(1.5)) od",
      "terminates",
      [0.417, 0.417188356134189, 0.4172],
    ));

  test("a walk in three dimensions returns", async () => {
    const source = `int x, y, z; x, y, z := 1, 0, 0;
      while x != 0 or y != 0 or z != 0 do
        if prob(1/3) then x := x + sample(Unif{-1, 1})
        else if prob(1/2) then y := y + sample(Unif{-1, 1}) else z := z + sample(Unif{-1, 1}) fi fi
      od`;
    await expectInterval(source, "terminates", [0.3, 0.3405373296, 1]);
  });

  test("an unbounded expectation converges", async () => {
    await expectInterval(COUNT, "E(x)", [4.99999, 5, 5.00001], { at: { x: "4" } });
  });

  test("a cut-off is valued by a supermartingale", () =>
    expectInterval(
      "int i, t; i, t := 0, 0; while i < 4 do t := t + 1; if prob(1 - i/4) then i := i + 1 fi od",
      "E(t)",
      [8.3333, 25 / 3, 8.3334],
    ));

  test("a walk that is too long to list has exact bounds", async () => {
    const result = await ask(RUIN.replace("10", "10^9"), "P(x > 0)", { at: { x: "300000000" } });
    expect(endsOf(result)).toEqual([0.3, 0.3]);
  });

  test("an expectation may be negative", async () => {
    const result = await ask("int x; x := 0; while prob(0.8) do x := x + sample(Unif{-2, 1}) od", "E(x)");
    expect(endsOf(result)).toEqual([-2, -2]);
  });

  test("a real choice gives a range", async () => {
    const source =
      "int i; i, y := 0, 0; while i < 10 do i := i + 1; if prob(1/2) then y := y + ndet[1, 2] fi od";
    await expectInterval(source, "E(y)", [5, 7, 10]);
  });

  test("almost-sure termination is a lower bound of 1", async () => {
    expect(endsOf(await ask("int x; while x > 0 do x := x + sample(Unif{-1, 1}) od", "terminates"))).toEqual([
      1, 1,
    ]);
  });

  test("a martingale that is stopped at 0 does not keep its start", async () => {
    expect(
      endsOf(await ask("int x; x := 1; while x > 0 do x := x + sample(Unif{-1, 1}) od", "E(x)")),
    ).toEqual([0, 0]);
  });
});

describe("continuous programs", () => {
  test("gambler's ruin has both sides", () =>
    expectInterval(
      "x := 10.5; while 0 < x and x < 100 do x := x + sample(Unif[-0.5, 0.5]) od",
      "P(x >= 100)",
      [0.104, 0.106, 0.11],
    ));

  test("a signed expectation may have unbounded noise", async () => {
    expect(endsOf(await ask("x := 1; while prob(0.8) do x := x + sample(Normal(-1, 2)) od", "E(x)"))).toEqual(
      [-3, -3],
    );
  });

  test("a heavy tail limits the rate of an exponential", async () => {
    const source = "x := 3; while 0 < x and x < 40 do x := x - 2 + sample(Laplace(0, 0.5)) od";
    expect((await ask(source, "P(x >= 40)", { atMost: "1/10^30" })).verdict).toBe("proved");
  });

  test("second moments are true ones", async () => {
    expect(
      endsOf(await ask("x := 0; while prob(0.8) do x := x + sample(Normal(0, 1)) od", "E(x^2)")),
    ).toEqual([4, 4]);
  });

  test.each([
    ["x := sample(Unif[0, 1]); y := sample(Unif[0, x])", "P(y <= 0.5)", 0.5 + Math.log(2) / 2],
    ["x := sample(Beta(2, 3))", "P(x <= 0.5)", 11 / 16],
    ["x := sample(Normal(1, 2))", "P(x >= 3)", 0.15865525393],
    ["x := sample(Exponential(2))", "P(x >= 1)", Math.exp(-2)],
    ["x := sample(Laplace(0.33, 1))", "P(x <= -1)", Math.exp(-1.33) / 2],
    ["x := 1; while x > 0.5 do x := x * sample(Unif[0, 0.5]) od", "P(x <= 0.125)", 1 / 4],
  ])("a grid encloses %s", (source, query, truth) =>
    expectInterval(source, query, [truth - 0.05, truth, truth + 0.05]),
  );

  test("two ways to fail get an exponential each", async () => {
    const source = `x, y := 10, 10;
      while x + y >= 0 do
        assert x <= 100 and y <= 100;
        if prob(1/2) then x := x + sample(Unif[-2, 1]) else y := y + sample(Normal(-1, 1)) fi
      od`;
    expect((await ask(source, "fails", { atMost: "1/10^40" })).verdict).toBe("proved");
  });
});

describe("the call", () => {
  const program = parse(ESCAPING);
  const at = new Map([["n", Rational.of(3)]]);

  test("reports nested intervals, and returns the last", async () => {
    const interims: BoundResult[] = [];
    const result = await bound(
      program,
      { kind: "terminates" },
      { at, onInterim: (interim) => interims.push(interim) },
    );
    const [lowers, uppers] = [0, 1].map((end) =>
      interims.map((interim) => endsOf(interim)[end] as number),
    ) as [number[], number[]];
    expect(interims.length).toBeGreaterThan(2);
    expect(lowers).toEqual(lowers.toSorted((a, b) => Math.sign(a - b) || 0));
    expect(uppers).toEqual(uppers.toSorted((a, b) => Math.sign(b - a) || 0));
    expect(endsOf(result)).toEqual([lowers.at(-1), uppers.at(-1)]);
  });

  test("is unknown without time", async () => {
    expect(await bound(program, { kind: "terminates" }, { at, timeout: 0 })).toMatchObject({
      verdict: "unknown",
    });
  });

  test("is unknown for an ill-formed program", async () => {
    const result = await ask("if prob(p) then x := 1 else x := 0 fi", "P(x == 1)");
    expect(result).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("probability") });
  });

  test("refuses values that fit no variable, and two bounds at once", async () => {
    const query = { kind: "terminates" } as const;
    await expect(bound(program, query, { at: new Map([["m", Rational.ONE]]) })).rejects.toThrow(
      "no variable m",
    );
    await expect(bound(program, query, { at: new Map([["n", Rational.of(1, 2)]]) })).rejects.toThrow(
      "integer",
    );
    await expect(bound(program, query, { atMost: [], atLeast: [] })).rejects.toThrow("not both");
  });

  test("warns of a value that is overwritten, even a fraction for what only holds integers", async () => {
    const result = await ask("x := sample(Bernoulli(1/4))", "E(x)", { at: { x: "1/2" } });
    expect(result).toMatchObject({
      upper: Rational.of(1, 4),
      warnings: ["the initial value of x has no effect"],
    });
  });

  test("warns of values outside the precondition", async () => {
    const result = await ask("[x > 0] y := x", "E(y)", { at: { x: "-1" } });
    expect(result).toMatchObject({
      lower: Rational.ZERO,
      upper: Rational.ZERO,
      warnings: expect.arrayContaining([expect.stringContaining("precondition")]),
    });
  });

  test("explains a bound in the program's terms", async () => {
    const result = await ask(ESCAPING, "terminates", { at: { n: "3" } });
    expect(result).toMatchObject({
      explanation: expect.arrayContaining([{ line: 1, text: "exp(-0.693147*n) is a supermartingale" }]),
    });
  });
});
