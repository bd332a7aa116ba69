import { Deadline } from "@surely/algebra";
import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { solveSdp } from "../../src/index.js";

const [FREE, POSITIVE] = [{ free: true }, { free: false }];
const form = (scalars, entries = []) => ({ scalars, entries });
const entry = (row, column, coefficient = 1) => form([], [[0, row, column, coefficient]]);
const valueAt = ({ scalars, entries }, point) =>
  scalars.reduce((sum, [index, factor]) => sum + factor * point.scalars[index], 0) +
  entries.reduce((sum, [block, row, column, factor]) => sum + factor * point.blocks[block][row][column], 0);

/** The least first entry of a block with 1 beside it and 4 below that. */
const CORNER = {
  scalars: [],
  blocks: [2],
  constraints: [
    { form: entry(0, 1), value: 1 },
    { form: entry(1, 1), value: 4 },
  ],
  objective: entry(0, 0),
};

test("returns the optimum with its multipliers", async () => {
  const result = await solveSdp(CORNER);
  expect(result.status).toBe("solved");
  expect(result.blocks[0][0][0]).toBeCloseTo(0.25, 6);
  expect(result.dualObjective).toBeCloseTo(0.25, 6);
  expect(result.multipliers[0]).toBeCloseTo(0.5, 3);
  expect(result.multipliers[1]).toBeCloseTo(-1 / 16, 3);
});

test("finds Lovász's number of the pentagon", async () => {
  const nodes = [0, 1, 2, 3, 4];
  const edges = nodes.map((node) => ({ form: entry(...[node, (node + 1) % 5].sort()), value: 0 }));
  const trace = form(
    [],
    nodes.map((node) => [0, node, node, 1]),
  );
  const sum = nodes.flatMap((row) =>
    nodes.slice(row).map((column) => [0, row, column, row === column ? -1 : -2]),
  );
  const constraints = [...edges, { form: trace, value: 1 }];
  const result = await solveSdp({ scalars: [], blocks: [5], constraints, objective: form([], sum) });
  expect(result.objective).toBeCloseTo(-Math.sqrt(5), 6);
});

test("a repeated constraint is harmless, and a contradicting one gives a ray", async () => {
  const withCopy = (value) => ({
    ...CORNER,
    constraints: [...CORNER.constraints, { form: entry(1, 1, 2), value }],
  });
  expect((await solveSdp(withCopy(8))).objective).toBeCloseTo(0.25, 6);
  const { status, multipliers } = await solveSdp(withCopy(9));
  expect(status).toBe("primal-infeasible");
  expect(multipliers[0] + 4 * multipliers[1] + 9 * multipliers[2]).toBeCloseTo(1, 6);
  expect(multipliers[1] + 2 * multipliers[2]).toBeLessThan(1e-6);
});

test("tells an empty cone from an unbounded objective", async () => {
  const tooSmall = { ...CORNER, constraints: [...CORNER.constraints, { form: entry(0, 0), value: 0.2 }] };
  expect((await solveSdp(tooSmall)).status).toBe("primal-infeasible");
  const ray = await solveSdp({ ...CORNER, objective: entry(0, 0, -2) });
  expect(ray.status).toBe("dual-infeasible");
  expect(ray.blocks[0][0][0]).toBeCloseTo(0.5, 6);
});

test.each([
  ["no unknowns", [], [], undefined, "solved", 0],
  ["0 = 1", [], [[[], 1]], undefined, "primal-infeasible", undefined],
  ["no constraints", [POSITIVE], [], [[0, 1]], "solved", 0],
  ["an unused free scalar with a cost", [FREE], [], [[0, 1]], "dual-infeasible", undefined],
  [
    "only free scalars",
    [FREE, FREE],
    [
      [
        [
          [0, 1],
          [1, 1],
        ],
        3,
      ],
      [
        [
          [0, 1],
          [1, -1],
        ],
        5,
      ],
    ],
    [[1, 1]],
    "solved",
    -1,
  ],
  [
    "twin free scalars",
    [FREE, FREE],
    [
      [
        [
          [0, 1],
          [1, 1],
        ],
        3,
      ],
    ],
    [
      [0, 2],
      [1, 2],
    ],
    "solved",
    6,
  ],
  [
    "twins that differ in cost",
    [FREE, FREE],
    [
      [
        [
          [0, 1],
          [1, 1],
        ],
        3,
      ],
    ],
    [[0, 1]],
    "dual-infeasible",
    undefined,
  ],
])("%s", async (_, scalars, rows, cost, status, objective) => {
  const constraints = rows.map(([terms, value]) => ({ form: form(terms), value }));
  const result = await solveSdp({ scalars, blocks: [], constraints, objective: cost && form(cost) });
  expect(result.status).toBe(status);
  if (objective !== undefined) expect(result.objective).toBeCloseTo(objective, 6);
});

test("a non-negative scalar may link many blocks", async () => {
  const blocks = new Array(40).fill(2);
  const constraints = blocks.flatMap((_, block) => [
    {
      form: form(
        [[0, -1]],
        [
          [block, 0, 0, 1],
          [block, 1, 1, 1],
        ],
      ),
      value: 0,
    },
    { form: form([], [[block, 0, 1, 1]]), value: block / 10 },
  ]);
  const result = await solveSdp({ scalars: [POSITIVE], blocks, constraints, objective: form([[0, 1]]) });
  expect(result.objective).toBeCloseTo(7.8, 6);
});

/** Sparse problems that are strictly feasible on both sides, at the identity. */
function randomProblem(next) {
  const scalars = Array.from({ length: next(0, 6) }, () => ({ free: next(0, 1) === 1 }));
  const blocks = Array.from({ length: next(1, 3) }, () => next(1, 5));
  const identity = {
    scalars: scalars.map(() => 1),
    blocks: blocks.map((size) => Matrix.eye(size).to2DArray()),
  };
  const randomEntry = () => {
    const block = next(0, blocks.length - 1);
    const column = next(0, blocks[block] - 1);
    return [block, next(0, column), column, next(-5, 5)];
  };
  const forms = Array.from({ length: next(1, 12) }, () =>
    form(
      scalars.flatMap((_, index) => (next(0, 2) === 0 ? [[index, next(-5, 5)]] : [])),
      Array.from({ length: next(0, 4) }, randomEntry),
    ),
  );
  const slack = form(
    scalars.flatMap(({ free }, index) => (free ? [] : [[index, 1]])),
    blocks.flatMap((size, block) => Array.from({ length: size }, (_, at) => [block, at, at, 1])),
  );
  const parts = [slack, ...forms.filter(() => next(0, 1) === 1)];
  const objective = form(
    parts.flatMap((part) => part.scalars),
    parts.flatMap((part) => part.entries),
  );
  return {
    scalars,
    blocks,
    objective,
    constraints: forms.map((own) => ({ form: own, value: valueAt(own, identity) })),
  };
}

test("generated problems with free scalars and dependent constraints are solved", async () => {
  const property = fc.asyncProperty(fc.gen(), async (generate) => {
    const problem = randomProblem((min, max) => generate(fc.integer, { min, max }));
    const result = await solveSdp(problem);
    expect(result.status).toBe("solved");
    for (const { form: own, value } of problem.constraints)
      expect(valueAt(own, result)).toBeCloseTo(value, 5);
    for (const block of result.blocks) {
      expect(Math.min(...new EigenvalueDecomposition(block).realEigenvalues)).toBeGreaterThan(-1e-9);
    }
    const bound = problem.constraints.reduce((sum, { value }, at) => sum + value * result.multipliers[at], 0);
    expect(valueAt(problem.objective, result)).toBeCloseTo(bound, 4);
  });
  await fc.assert(property, { seed: 2, numRuns: 150, endOnFailure: true });
});

test("an expired deadline is a status", async () => {
  expect(await solveSdp(CORNER, { deadline: Deadline.of({ timeout: 0 }) })).toEqual({
    status: "out-of-time",
  });
});

test.each([
  [{ objective: entry(1, 0) }, "objective: (1, 0) is not in the upper triangle of block 0"],
  [{ objective: form([[0, 1]]) }, "objective: there is no scalar 0"],
  [
    { constraints: [{ form: entry(0, 0), value: Number.NaN }] },
    "constraint 0: NaN is not a valid coefficient",
  ],
  [{ blocks: [1.5] }, "block 0: 1.5 is not a size"],
])("rejects a malformed problem: %j", async (change, message) => {
  await expect(solveSdp({ ...CORNER, ...change })).rejects.toThrow(message);
});
