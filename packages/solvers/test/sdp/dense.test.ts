import { Deadline } from "@surely/algebra";
import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { backward, dependentRows, factorDefinite, factorGram, forward } from "../../src/sdp/cholesky.js";
import { multiplyTransposed, smallestEigenvalue } from "../../src/sdp/dense.js";

const squares = fc
  .integer({ min: 1, max: 11 })
  .chain((size) => fc.array(fc.integer({ min: -4, max: 4 }), { minLength: size ** 2, maxLength: size ** 2 }))
  .map((entries) => Matrix.from1DArray(Math.sqrt(entries.length), Math.sqrt(entries.length), entries));
const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const forAllSquares = (check) => fc.assert(fc.property(squares, check), { seed: 1, numRuns: 80 });

test("products agree with ml-matrix at every size of the edge tiles", () => {
  forAllSquares((left) => {
    const right = left.transpose().add(1);
    const product = new Float64Array(left.size);
    multiplyTransposed(product, flat(left), flat(right), left.rows, left.rows);
    expect(product).toEqual(flat(left.mmul(right.transpose())));
  });
});

test("the smallest eigenvalue agrees with ml-matrix", () => {
  forAllSquares((square) => {
    const symmetric = Matrix.add(square, square.transpose());
    const expected = Math.min(...new EigenvalueDecomposition(symmetric).realEigenvalues);
    const error = Math.abs(smallestEigenvalue(flat(symmetric), square.rows) - expected);
    expect(error).toBeLessThan(2e-4 * Math.abs(expected) + 1e-10);
  });
});

test("Cholesky's factor solves a definite system, and refuses an indefinite one", () => {
  forAllSquares((square) => {
    const definite = square.mmul(square.transpose()).add(Matrix.eye(square.rows));
    const factor = flat(definite);
    expect(factorDefinite(factor, square.rows)).toBe(true);
    const vector = Float64Array.from(definite.sum("row"));
    forward(factor, vector);
    backward(factor, vector);
    for (const entry of vector) expect(entry).toBeCloseTo(1, 9);
    expect(factorDefinite(flat(definite.set(square.rows - 1, square.rows - 1, 0)), square.rows)).toBe(false);
  });
});

test("Gram-Schmidt sees a pivot that the Gram matrix would lose", () => {
  const factor = new Float64Array(4);
  factorGram(factor, [Float64Array.of(1, 0), Float64Array.of(1, 1e-10)], Deadline.NEVER);
  expect(factor[3] / 1e-10).toBeCloseTo(1, 9);
});

test("dependent vectors are found from their Gram matrix", () => {
  const vectors = new Matrix([
    [1, 2, 0],
    [0, 0, 0],
    [2, 4, 0],
    [0, 1, 1],
    [1, 3, 1],
    [0, 0, 1],
  ]);
  expect([...dependentRows(flat(vectors.mmul(vectors.transpose())), 6)]).toEqual([1, 2, 4]);
});
