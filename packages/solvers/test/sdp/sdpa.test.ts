import { expect, test } from "vitest";
import { parseSdpa, SdpaError, solveSdp } from "../../src/index.js";

const HEADER = "1\n2\n2 -2\n1\n";
const FILE = `" The largest eigenvalue of [2 1; 1 2] and diag(1, 2.5)
* a second comment
1 = mDIM
2 = nBLOCK
(2, -2) = bLOCKsTRUCT
{+1.0}
0 1 1 1 2
0 1 2 1 1
0 1 2 2 2

0 2 1 1 1
0 2 2 2 .25D1
1 1 1 1 1
1 1 2 2 1
1 2 1 1 1
1 2 2 2 1
`;

test("reads comments, remarks, brackets, diagonal blocks and either triangle", async () => {
  const problem = parseSdpa(FILE);
  expect(problem.blocks).toEqual([2]);
  expect(problem.scalars).toEqual([{ free: false }, { free: false }]);
  expect(problem.objective.entries).toContainEqual([0, 0, 1, -2]);
  expect(problem.objective.scalars).toContainEqual([1, -2.5]);
  expect((await solveSdp(problem)).objective).toBeCloseTo(-3, 6);
});

test("line ends and a byte-order mark make no difference", () => {
  expect(parseSdpa(`\uFEFF${FILE.replaceAll("\n", "\r\n").trimEnd()}`)).toEqual(parseSdpa(FILE));
});

test("a list in the header may wrap", () => {
  expect(parseSdpa("2\n1\n1\n3\n4\n").constraints.map(({ value }) => value)).toEqual([3, 4]);
});

test.each([
  ["", "line 1, column 1: expected the number of constraints, found the end of the file"],
  ["\0\u0001", "line 1, column 1: expected the number of constraints"],
  ["2\n1\n2\n1", "line 4, column 2: expected a constraint's value, found the end of the file"],
  ["1\n1\n2 3\n1\n", "line 3, column 3: expected the end of the line, found 3"],
  ["1\n1\n0\n1\n", "line 3, column 1: a block cannot have size 0"],
  ["1\n1\n100000\n1\n", "line 3, column 1: the blocks have more than"],
  [`${HEADER}2 1 1 1 1`, "line 5, column 1: expected a matrix number from 0 to 1, found 2"],
  [`${HEADER}1 3 1 1 1`, "line 5, column 3: expected a block number from 1 to 2, found 3"],
  [`${HEADER}1 1 1 3 1`, "line 5, column 7: expected a column from 1 to 2, found 3"],
  [`${HEADER}1 1 1.5 1 1`, "line 5, column 5: expected a row"],
  [`${HEADER}1 2 1 2 1`, "line 5, column 7: block 2 is diagonal"],
  [`${HEADER}1 1 1 1\n1 1 2 2 1`, "line 5, column 8: expected the entry's value, found the end of the line"],
  [`${HEADER}1 1 1 1 0,5`, "line 5, column 11: expected the end of the line, found 5"],
  [`${HEADER}1 1 1 1 1e999`, "line 5, column 9: expected the entry's value"],
  [`${HEADER}1 1 1 2 1\n1 1 2 1 1`, "line 6, column 7: this entry, or its mirror image, was given before"],
])("locates the fault of %j", (text, message) => {
  expect(() => parseSdpa(text)).toThrow(SdpaError);
  expect(() => parseSdpa(text)).toThrow(message);
});
