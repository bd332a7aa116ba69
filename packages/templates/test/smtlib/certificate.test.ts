import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkSmtLib } from "../../src/index.js";

const read = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url), "utf8");

// The sample is never regenerated: what a user saved with a release must check in every later one.
test("a stored certificate of version 1 still checks", () => {
  expect(
    checkSmtLib(read("version-1/contraction.smt2"), read("version-1/contraction.smt2.json")).verdict,
  ).toBe("proved");
});
