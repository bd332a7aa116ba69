import { parseAtom, Rational } from "@surely/algebra";
import { describe, expect, it } from "vitest";
import { CostSpace } from "../../../src/index.js";
import { derive, outcomeOf, runtimeClaim, WALK, WALK_POTENTIAL } from "./claims.js";

/** Judges the table that values each state by `value`, a function of x, and each stop at 0. */
function judge(text, { x = "2", limit, value, expanded = 20, potential, options }) {
  const derivation = derive(text, options);
  const at = new Map([["x", Rational.parse(x)]]);
  const space = new CostSpace(derivation.graph, at);
  space.expandTo(expanded, { check() {} });
  const [variable] = runtimeClaim(derivation, { ramps: ["x"] }).ramps;
  const values = Array.from({ length: space.size }, (_, state) =>
    state === 0 || space.stops(state)
      ? Rational.ZERO
      : Rational.of(value(space.viewOf(state).highest(variable).toNumber())),
  );
  const beyond = potential && runtimeClaim(derivation, potential);
  return outcomeOf(derivation, {
    kind: "runtime-table",
    at,
    limit: Rational.of(limit),
    expanded,
    values,
    beyond,
  });
}

const RETRY = "int x; while x > 0 do if prob(1/2) then x := x - 1 fi od";
const twice = (x) => 2 * x;

describe("the runtime table rule", () => {
  it("accepts the exact values, and no smaller values or limit", async () => {
    expect(await judge(RETRY, { limit: 4, value: twice })).toBe("certified");
    expect(await judge(RETRY, { limit: 3, value: twice })).toMatch(/beyond the bound/);
    expect(await judge(RETRY, { limit: 4, value: (x) => x })).toMatch(/valued too low/);
  });

  it("pays for the costliest choice", async () => {
    const text = "int x, c; while x > 0 do c := ndet[1, 3]; tick c; x := x - 1 od";
    expect(await judge(text, { limit: 6, value: (x) => 3 * x })).toBe("certified");
    expect(await judge(text, { limit: 6, value: twice })).toMatch(/valued too low/);
  });

  it("needs a valid potential at a cut-off", async () => {
    const table = { limit: 4, value: twice };
    expect(await judge(WALK, { ...table, potential: WALK_POTENTIAL })).toBe("certified");
    expect(await judge(WALK, table)).toMatch(/valued too low/);
    expect(await judge(WALK, { ...table, potential: {} })).toMatch(/pays for/);
  });

  it("does not take a prepaid part for 0", async () => {
    const potential = { ...WALK_POTENTIAL, map: {}, prepaid: { loop1: "2*max#0" } };
    expect(await judge(WALK, { limit: 0, value: () => 0, potential })).toMatch(/prepaid/);
  });

  it("does not take a step that cannot be listed for the end of the run", async () => {
    const text = "while x > 0 do x := x + sample(Unif[0, 1]) od";
    expect(await judge(text, { limit: 4, value: twice })).toMatch(/valued too low/);
  });

  it("rejects negative values", async () => {
    const text = "int x; while x > 0 do x := x - 1 od; tick 5";
    expect(await judge(text, { limit: 0, value: () => -1 })).toMatch(/negative/);
  });

  it("rejects an input that the proof is not about", async () => {
    const table = { limit: 9, value: twice };
    expect(await judge(RETRY, { ...table, options: { given: parseAtom("x <= 1") } })).toMatch(/not among/);
    expect(await judge("int x; tick x^2", { ...table, x: "1/2", value: () => 1 })).toMatch(/can hold/);
  });
});
