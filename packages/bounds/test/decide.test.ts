import { Rational } from "@surely/algebra";
import { describe, expect, test } from "vitest";
import { ask } from "./support.js";

const COUNT = "int x; [x >= 0] while prob(1/2) do x := x + 1 od";
const RETRIES = `int sent, failed, total, limit;
  [sent == 0 and failed == 0 and total >= 0 and limit >= 0]
  while sent < limit and failed < 3 do
    if prob(0.8) then sent, failed := sent + 1, 0 else failed, total := failed + 1, total + 1 fi
  od`;
const WEAR = `int broken, age; broken, age := 0, 0;
  while broken == 0 and age < 10^11 do if prob(1/10^11) then broken := 1 else age := age + 1 fi od`;

async function verdictOf(...asked: Parameters<typeof ask>): Promise<string> {
  return (await ask(...asked)).verdict;
}

describe("proves", () => {
  test("a bound that is met exactly, from either side", async () => {
    expect(await verdictOf(COUNT, "E(x)", { atMost: "x + 1" })).toBe("proved");
    expect(await verdictOf(COUNT, "E(x)", { atLeast: "x + 1" })).toBe("proved");
  });

  test("a bound for some inputs only", async () => {
    const atMost = "[limit <= 8]*(total + 2) + [limit > 8]*\\infty";
    expect(await verdictOf(RETRIES, "E(total)", { atMost })).toBe("proved");
    expect(await verdictOf(RETRIES, "E(total)", { atMost: "\\infty" })).toBe("proved");
  });

  test("a bound at given values, which it also reads", async () => {
    expect(await ask(COUNT, "E(x)", { atMost: "2*x", at: { x: "1" } })).toMatchObject({
      verdict: "proved",
      upper: Rational.of(2),
    });
  });

  test("a bound that needs pieces near the guard", async () => {
    const source = `int left, run, needed; [needed >= 3 and 0 <= left and left <= 10^4] run := 0;
      while left > 0 and run < needed do if prob(0.99) then left, run := left - 1, 0 else run := run + 1 fi od`;
    expect(await verdictOf(source, "P(run == needed)", { atMost: "0.02" })).toBe("proved");
  });

  test("a bound that needs a curve over a huge range", async () => {
    expect(await verdictOf(WEAR, "P(broken == 1)", { atMost: "0.64" })).toBe("proved");
  });

  test("an exact bound on a finite loop with a symbolic offset", async () => {
    const source = `int range, value, low, pick; [low <= pick and pick <= low + 2] range, value := 1, 0;
      while range < 3 do
        range, value := 2*range, 2*value + sample(Bernoulli(1/2));
        if range >= 3 and value >= 3 then range, value := range - 3, value - 3 fi
      od`;
    expect(await verdictOf(source, "P(low + value == pick)", { atMost: "1/3" })).toBe("proved");
  });

  test("a bound whose only long runs start in a box", async () => {
    const source =
      "int x, y; while 0 <= x and x < 9 and 0 <= y and y < 9 do if prob(1/2) then x := x + 1 else y := y + 1 fi od";
    const atMost = "[x <= y]*0.5 + [x > y]*1";
    expect(await verdictOf(source, "P(x == 9 and y < 9)", { atMost })).toBe("proved");
  });

  test("a pGCL bound for natural numbers only", async () => {
    const source = "nat heads; nat done; while (done = 0) { {done := 1} [1/3] {heads := heads + 1} }";
    expect(await verdictOf(source, "E(heads)", { format: "pgcl", atMost: "heads + 2" })).toBe("proved");
  });
});

describe("refutes", () => {
  test("a bound that is off by very little", async () => {
    expect(await verdictOf(COUNT, "E(x)", { atMost: "x + 0.99999999999" })).toBe("refuted");
  });

  test("a bound that fails only for large inputs, and names one", async () => {
    const result = await ask(RETRIES, "E(total)", { atMost: "total + 4" });
    expect(result.verdict === "refuted" && result.witness.get("limit")?.toNumber()).toBeGreaterThan(16);
  });

  test("a bound that is 0 where no bracket covers the input", async () => {
    const result = await ask(COUNT, "E(x)", { atMost: "[x != 7]*(x + 1)" });
    expect(result).toMatchObject({ verdict: "refuted", witness: new Map([["x", Rational.of(7)]]) });
  });

  test("a bound that only some scheduler breaks", async () => {
    const source = "int x; x := ndet[0, inf); x := x * sample(Bernoulli(1/2))";
    expect(await verdictOf(source, "E(x)", { atMost: "20" })).toBe("refuted");
    expect(await verdictOf(source, "P(x > 0)", { atLeast: "0.1" })).toBe("refuted");
  });

  test("a bound that only a choice near an open end breaks", async () => {
    expect(await verdictOf("y := ndet(0, 1)", "E(y)", { atMost: "0.999" })).toBe("refuted");
  });

  test("a bound on an input that the program overwrites", async () => {
    expect(await verdictOf("y := 3; x := 2", "E(x)", { atMost: "y" })).toBe("refuted");
  });

  test("a lower bound on an unbounded value, by a supermartingale", async () => {
    expect(await verdictOf(COUNT, "E(x)", { atLeast: "x + 1.5" })).toBe("refuted");
  });

  test("an upper bound on a loop that is too long to unroll, by a sub-invariant", async () => {
    expect(await verdictOf(WEAR, "P(broken == 1)", { atMost: "0.4" })).toBe("refuted");
  });

  test("a bound that an input breaks by failing an assumption, with advice", async () => {
    const result = await ask(COUNT.replace("[x >= 0]", "assume x >= 0;"), "E(x)", { atMost: "x + 1" });
    expect(result).toMatchObject({ verdict: "refuted", warnings: [expect.stringContaining("precondition")] });
  });
});

test("does not refute by an input outside the precondition", async () => {
  const source = "int x, y; [x mod 2 == 0 and x >= 0 and x <= 9] y := x";
  expect(await ask(source, "E(y)", { atLeast: "x + 1 - [x != 6]" })).toMatchObject({
    witness: new Map([["x", Rational.of(6)]]),
  });
  expect(await verdictOf(source, "E(y)", { atLeast: "x" })).not.toBe("refuted");
  expect(await ask(COUNT, "E(x)", { atMost: "-9", at: { x: "-1" } })).toMatchObject({
    verdict: "proved",
    warnings: expect.arrayContaining([expect.stringContaining("precondition")]),
  });
});

test("does not refute by an operation that is not modelled", async () => {
  const source = "int main() { int x = 1; x = x ^ x; return 0; }";
  expect(await verdictOf(source, "P(x == 1)", { format: "c", atMost: "0" })).not.toBe("refuted");
});
