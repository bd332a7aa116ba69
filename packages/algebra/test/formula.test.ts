import fc from "fast-check";
import { expect, test } from "vitest";
import { and, atomKey, Cube, cubesOf, holds, not, parseAtom, tighten } from "../src/index.js";
import { constraint, formula, integerPoint, names, point, rational, seeded } from "./arbitraries.js";

const integers = new Set(names);

test("negation flips the truth value", () => {
  fc.assert(
    fc.property(formula, point(rational), (given, at) => holds(not(given), at) !== holds(given, at)),
    seeded,
  );
});

test("tightening keeps the integer points", () => {
  fc.assert(
    fc.property(
      constraint,
      integerPoint,
      (fact, at) => holds(tighten(fact, integers), at) === holds(fact, at),
    ),
    { ...seeded, numRuns: 2000 },
  );
});

test("only atoms over integers are tightened", () => {
  expect(atomKey(tighten(parseAtom("2*x > 1"), integers))).toBe("x - 1 >= 0");
  expect(atomKey(tighten(parseAtom("2*x > r"), integers))).toBe("-r + 2*x > 0");
  expect(Cube.everything(integers).with([parseAtom("2*x == 1")])).toBeUndefined();
});

test("a point of a formula lies in exactly one of its disjoint cubes", () => {
  fc.assert(
    fc.property(formula, integerPoint, fc.constantFrom(integers, new Set()), (given, at, known) => {
      const containing = (disjoint) =>
        cubesOf(given, known, 10_000, disjoint).filter((cube) => holds(and(...cube), at)).length;
      expect(containing(true)).toBe(holds(given, at) ? 1 : 0);
      expect(containing(false) > 0).toBe(holds(given, at));
    }),
    { ...seeded, numRuns: 600 },
  );
});

test("bounds that meet are empty only if one is strict", () => {
  const cube = Cube.everything(new Set()).with([parseAtom("x >= 1")]);
  expect(
    cube
      .with([parseAtom("x <= 1")])
      .atoms()
      .map(atomKey),
  ).toEqual(["x - 1 == 0"]);
  expect(cube.with([parseAtom("x < 1")])).toBeUndefined();
  expect([cube.implies(parseAtom("x > 0")), cube.implies(parseAtom("x > 1"))]).toEqual([true, false]);
});
