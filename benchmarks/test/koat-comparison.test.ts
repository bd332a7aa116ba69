import { Rational } from "@surely/algebra";
import { parse } from "@surely/parser";
import { boundRuntime } from "@surely/termination";
import { expect, it } from "vitest";
import { compareWithSimulation, isViolation } from "../src/koat-comparison.js";

it("passes a true bound, and catches one that is half as large", async () => {
  const program = parse("int x, n; while x < n do x := x + sample(Bernoulli(1/2)) od");
  const [proof] = (await boundRuntime(program)).certificate.proofs;
  const halved = new Map(
    [...proof.claim.map].map(([location, value]) => [location, value.scale(Rational.of(1, 2))]),
  );
  expect(compareWithSimulation(program, proof).some(isViolation)).toBe(false);
  expect(
    compareWithSimulation(program, { ...proof, claim: { ...proof.claim, map: halved } }).every(isViolation),
  ).toBe(true);
});
