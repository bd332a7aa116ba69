import { expect, test } from "vitest";
import { agrees, answerOf, answerOfCsdp } from "../src/sdplib-grades.js";

test.each([
  [2.03264, "2.0326e+00", true],
  [2.03266, "2.0326e+00", false],
  [-381.436, "-3.8144e+02", true],
  [-381.43, "-3.8144e+02", false],
  [23.0002, "2.300000e+01", true],
  [23.0003, "2.300000e+01", false],
  ["dual infeasible", "dual infeasible", true],
  ["dual infeasible", "primal infeasible", false],
  ["stalled", "1.0", false],
  [1, "dual infeasible", false],
])("%s against the listed %s", (answer, listed, expected) => {
  expect(agrees(answer, listed)).toBe(expected);
});

test("both solvers' answers are put in SDPA's terms", () => {
  expect(answerOf({ status: "solved", objective: -3 })).toBe(3);
  expect(answerOf({ status: "primal-infeasible" })).toBe("dual infeasible");
  expect(answerOfCsdp("Success: SDP solved\nPrimal objective value: 3.0e+00 \n")).toBe(3);
  expect(answerOfCsdp("Success: SDP is primal infeasible\n")).toBe("dual infeasible");
  expect(answerOfCsdp("")).toBe("failed");
});
