import { parse } from "@surely/parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import { prove } from "../src/index.js";
import { finiteProgram, terminates, textOf } from "./finite-state.js";

test("the prover never disagrees with exhaustive exploration", async () => {
  const counts = { proved: 0, refuted: 0, unknown: 0 };
  await fc.assert(
    fc.asyncProperty(finiteProgram, async (program) => {
      const { verdict, finiteExpectedTime } = await prove(parse(textOf(program)), { timeout: 5 });
      counts[verdict]++;
      // With finitely many states, what terminates does so in finite expected time.
      const truth = terminates(program);
      expect(verdict, textOf(program)).not.toBe(truth ? "refuted" : "proved");
      expect(finiteExpectedTime, textOf(program)).not.toBe(!truth);
    }),
    { seed: 2026, numRuns: 120 },
  );
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(20);
});
