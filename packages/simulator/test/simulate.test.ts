import { Rational } from "@surely/algebra";
import { parse } from "@surely/parser";
import { describe, expect, test } from "vitest";
import { inputsOf, simulate, simulateExactly } from "../src/index.js";

const once = (text: string, options = {}) => simulate(parse(text), { seed: 1, runs: 1, ...options })[0];

describe("runs", () => {
  test.each([
    ["x := 1", "exit"],
    ["x := 1; assume x > 1", "discarded"],
    ["x := 1; assert x > 1", "failed"],
    ["x := 0; y := 1 / x", "fault"],
    ["p := 2; if prob(p) then skip fi", "fault"],
    ["x := 0; while x >= 0 do x := x + 1 od", "running"],
    ["x := 2; while x > 0 do x := x * x od", "overflow"],
    ["x := 1; [x > 1] skip", "exit"],
  ])("%s ends as %s", (text, ending) => {
    expect(once(text)?.ending).toBe(ending);
  });

  test("runtime counts iterations, or ticks where there are any", () => {
    expect(once("x := 0; while x < 7 do x := x + 1 od")?.runtime).toBe(7);
    expect(once("x := 0; while x < 4 do x := x + 1; tick x od")?.runtime).toBe(10);
  });

  test("integers stay exact past 2^53", () => {
    const run = once(
      "int x, i, r; x, i := 1, 0; while i < 50 do x := 3 * x; i := i + 1 od; r := (x + 1) mod 3",
    );
    expect(run?.state.get("x")).toBe(3n ** 50n);
    expect(run?.state.get("r")).toBe(1);
    expect(once("int x, y; x := 94906267; y := x * x - (x - 1) * x")?.state.get("y")).toBe(94906267);
  });

  test("division floors, and assignment is simultaneous", () => {
    const run = once("int a, b; a, b := -7, 2; a, b := a div b, a mod b");
    expect(Object.fromEntries(run?.state ?? [])).toEqual({ a: -4, b: 1 });
  });

  test("a seed fixes the runs", () => {
    const program = parse("while x > 0 do x := x + [-2, 1] od");
    const runs = (seed: number) => simulate(program, { seed, runs: 20 });
    expect(runs(5)).toEqual(runs(5));
    expect(runs(5)).not.toEqual(runs(6));
  });

  test("a trace lists the loop heads", () => {
    const trace = once("x := 0;\nwhile x < 2 do x := x + 1 od", { trace: true })?.trace ?? [];
    expect(trace.map(({ line, state }) => `${line}:${state.get("x")}`)).toEqual(["2:0", "2:1", "2:2"]);
  });

  test("exact runs do not round, and a visitor can cut them off", () => {
    const program = parse("x := 0; while x != 1 do x := x + 0.1 od");
    expect(`${simulateExactly(program, { seed: 1, runs: 1 })[0]?.runtime}`).toBe("10");
    const [cut] = simulateExactly(program, {
      seed: 1,
      runs: 1,
      visit: (_, state) => `${state.get("x")}` !== "3/10",
    });
    expect([cut?.ending, `${cut?.runtime}`]).toEqual(["running", "3"]);
  });

  test("an aborted call gives the runs so far", () => {
    expect(simulate(parse("skip"), { seed: 1, runs: 5, signal: AbortSignal.abort() })).toEqual([]);
  });
});

describe("inputs", () => {
  test("are the variables that are read before they are set", () => {
    expect(inputsOf(parse("a := b; if * then c := 1 fi; d := c + a")).sort()).toEqual(["b", "c"]);
  });

  test.each([
    "assume x >= y and y >= z and z >= 1000000",
    "int x, y, z; assume x + y == 5000 and z == 3 * x and y > 4000",
    "int x, y; assume 2 * x == 3 * y + 1",
    "int a, r; assume (r - 1)^2 < a and a mod 2 == 1",
    "int n; n := ndet(-inf, inf); m := n + 1; assume m > 700",
    "assume x < -500 or x > 500; assume 0 < p and p < 0.001",
    "assume x^2 + y^2 <= 1",
    "assume x * y == 12 and x > 1",
  ])("meet %s", (text) => {
    const runs = simulateExactly(parse(text), { seed: 1, runs: 30 });
    expect(runs.map(({ ending }) => ending)).toEqual(Array(30).fill("exit"));
    expect(new Set(runs.map(({ state }) => [...state.values()].join())).size).toBeGreaterThan(10);
  });

  test("that are given constrain the others", () => {
    const inputs = new Map([["x", Rational.of(4000)]]);
    expect(once("assume y == x + 1", { inputs })?.inputs.get("y")).toBe(4001);
    expect(once("assume x < 0", { inputs })?.ending).toBe("discarded");
  });

  test("that do not fit are refused", () => {
    expect(() => once("x := 1", { inputs: new Map([["y", Rational.ONE]]) })).toThrow("no variable y");
    expect(() => once("int x; x := x", { inputs: new Map([["x", Rational.of(1, 2)]]) })).toThrow(
      "is an integer",
    );
    expect(() => once("skip", { runs: -1 })).toThrow("runs must be a positive integer");
  });
});
