import { expect, test } from "vitest";
import { read } from "../../src/index.js";

const warningsOf = (source: string): string[] => read(source).warnings.map(({ message }) => message);

test.each([
  ["count", "cuont"],
  ["count", "coun"],
  ["count", "counts"],
  ["count", "Count"],
  ["number_of_retries", "numbr_of_retries"],
  ["thirteenchars", "thirteenchars_"],
  ["x", "xx"],
])("warns once where %s is set and %s is only read", (set, typo) => {
  expect(warningsOf(`while ${typo} > 0 do ${set} := ${typo} - 1 od`)).toEqual([
    `\`${typo}\` is never set, so it is an input; did you mean \`${set}\`?`,
  ]);
});

test.each([
  "x := y",
  "x1 := x2",
  "x := x0",
  "real counts; count := counts",
  "count := counts; counts := 1",
  "count := amount",
])("does not warn of %s", (source) => {
  expect(warningsOf(source)).toEqual([]);
});

test("warns in Amber's format too, where a slip becomes a positive constant", () => {
  expect(read("while stop < 1:\n  stop = stpo + 1").warnings[0]?.span).toMatchObject({ line: 2, column: 10 });
});
