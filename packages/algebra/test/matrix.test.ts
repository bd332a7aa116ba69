import fc from "fast-check";
import { expect, test } from "vitest";
import { isPositiveSemidefinite, nullSpace, Rational, rowReduce } from "../src/index.js";
import { rational, seeded } from "./arbitraries.js";

const wide = fc.array(fc.array(rational, { minLength: 4, maxLength: 4 }), { minLength: 1, maxLength: 3 });
const dot = (left, right) => left.reduce((sum, entry, at) => sum.add(entry.mul(right[at])), Rational.ZERO);
const matrixOf = (rows) => rows.map((row) => row.map((entry) => Rational.of(entry)));

test("the null space is complete, and maps to zero", () => {
  fc.assert(
    fc.property(wide, (matrix) => {
      const basis = nullSpace(matrix, 4);
      expect(basis.length + rowReduce(matrix).rows.length).toBe(4);
      expect(basis.every((vector) => matrix.every((row) => dot(row, vector).isZero()))).toBe(true);
    }),
    seeded,
  );
});

test("a singular Gram matrix is semidefinite, and no longer once its diagonal shrinks at all", () => {
  fc.assert(
    fc.property(wide, (rows) => {
      const columns = [0, 1, 2, 3].map((at) => rows.map((row) => row[at]));
      const gram = columns.map((left) => columns.map((right) => dot(left, right)));
      const shrunk = gram.map((row, i) =>
        row.map((entry, j) => (i === j ? entry.sub(Rational.of(1n, 10n ** 30n)) : entry)),
      );
      expect([isPositiveSemidefinite(gram), isPositiveSemidefinite(shrunk)]).toEqual([true, false]);
    }),
    seeded,
  );
});

test.each([
  [
    [
      [0, 1],
      [1, 5],
    ],
  ],
  [
    [
      [1, 1],
      [0, 1],
    ],
  ],
  [[[1, 0]]],
  [
    [
      [1, 1, 1],
      [1, 1, 0],
      [1, 0, 1],
    ],
  ],
])("%j is not positive semidefinite", (rows) => {
  expect(isPositiveSemidefinite(matrixOf(rows))).toBe(false);
});
