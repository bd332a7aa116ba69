import { parseAtom, Rational } from "@surely/algebra";
import { describe, expect, it } from "vitest";
import { tailProbability } from "../../../src/index.js";
import { derive, namesOf, outcomeOf, runtimeClaim, WALK, WALK_POTENTIAL } from "./claims.js";

const number = (text) => Rational.parse(text);

function tailClaim(
  derivation,
  { potential = WALK_POTENTIAL, at = { x: "10" }, threshold = "99", probability = "1", ...rest },
) {
  const { rate, share, deviations = {} } = rest;
  const { transitions } = namesOf(derivation);
  const ranges = Object.entries(deviations).map(([name, [below, above]]) => [
    transitions[name],
    { below: number(below), above: number(above) },
  ]);
  return {
    kind: "tail",
    runtime: runtimeClaim(derivation, potential),
    at: new Map(Object.entries(at).map(([name, value]) => [name, number(value)])),
    threshold: number(threshold),
    probability: number(probability),
    concentration: rate && { rate: number(rate), share: number(share), deviations: new Map(ranges) },
  };
}

function judge(parts, text = WALK, options = {}) {
  const derivation = derive(text, options);
  return outcomeOf(derivation, tailClaim(derivation, parts));
}

/** The potential moves by -2 or 2 with mean -1, and 1/5 * 4² = 8 * (1 - 3/5). */
const HOEFFDING = { rate: "1/5", share: "3/5", deviations: { stay1: ["1", "3"] } };

describe("the tail rule", () => {
  it("gives Markov's bound and no less", async () => {
    expect(await judge({ probability: "1/5" })).toBe("certified");
    expect(await judge({ probability: "199/1000" })).toMatch(/less than the argument gives/);
  });

  it("rounds the threshold up only where runtime is a count", async () => {
    const ticking = WALK.replace("do if", "do tick 1; if");
    expect(await judge({ probability: "1/5" }, ticking)).toMatch(/less than the argument gives/);
    expect(await judge({ probability: "20/99" }, ticking)).toBe("certified");
  });

  it("bounds the exponential closely, from above", async () => {
    const derivation = derive(WALK);
    const ratio =
      tailProbability(derivation.graph, tailClaim(derivation, HOEFFDING)).toNumber() / Math.exp(-8);
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1 + 1e-9);
    expect(await judge({ ...HOEFFDING, probability: "0.00033547" })).toBe("certified");
    expect(await judge({ ...HOEFFDING, probability: "0.00033546" })).toMatch(/less than the argument gives/);
  });

  it.each([
    ["a rate that the deviations do not allow", { rate: "21/100" }, /outweighs/],
    ["a step that rises further", { deviations: { stay1: ["1", "2"] } }, /deviation is bounded/],
    ["a step that falls further", { deviations: { stay1: ["0", "3"] } }, /deviation is bounded/],
    ["a random step with no deviation", { deviations: {} }, /deviation is bounded/],
    ["a negative rate", { rate: "-1", threshold: "0" }, /rate is not positive/],
    ["a share above 1", { share: "2" }, /share/],
    ["a negative threshold", { threshold: "-1" }, /threshold/],
    ["a missing input", { at: {} }, /x has no value/],
    ["a fraction in an int", { at: { x: "1/2" } }, /can hold 1\/2/],
    [
      "a potential that does not pay",
      { potential: { ...WALK_POTENTIAL, map: { loop1: "2*max#0" } } },
      /potential pays/,
    ],
  ])("rejects %s", async (_, change, reason) => {
    expect(await judge({ ...HOEFFDING, ...change })).toMatch(reason);
  });

  it("rejects inputs that the proof is not about", async () => {
    const options = { given: parseAtom("x <= 5") };
    expect(await judge({ at: { x: "5" } }, WALK, options)).toBe("certified");
    expect(await judge({ at: { x: "6" } }, WALK, options)).toMatch(/not among those/);
  });

  it("counts the rise of a random first step", async () => {
    const text = "if prob(1/2) then tick 100 fi";
    const parts = {
      potential: { map: { entry: "50" } },
      at: {},
      rate: "100",
      share: "1",
      deviations: { entry: ["50", "50"] },
    };
    expect(await judge({ ...parts, threshold: "99", probability: "1/4" }, text)).toMatch(
      /less than the argument gives/,
    );
    expect(await judge({ ...parts, threshold: "101", probability: "1/4" }, text)).toBe("certified");
  });
});
