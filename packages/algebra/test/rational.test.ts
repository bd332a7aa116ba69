import fc from "fast-check";
import { expect, test } from "vitest";
import { gcd, Rational } from "../src/index.js";
import { rational, seeded } from "./arbitraries.js";

test.each([
  ["0.1", "1/10"],
  ["-6/4", "-3/2"],
  ["1e-3", "1/1000"],
  [".5", "1/2"],
  ["2.5E2", "250"],
])("%s reads as %s", (text, value) => {
  expect(`${Rational.parse(text)}`).toBe(value);
});

test.each(["", "1/0", "1/-2", "x", "1.2.3", ".", "1e99999"])("%j is no number", (text) => {
  expect(Rational.parse(text)).toBeUndefined();
});

test("arithmetic obeys the field laws, and floor and ceiling bracket a number", () => {
  fc.assert(
    fc.property(rational, rational, rational, (a, b, c) => {
      expect(a.add(b).mul(c)).toEqual(a.mul(c).add(b.mul(c)));
      if (!b.isZero()) expect(a.div(b).mul(b)).toEqual(a);
      expect([Number(a.floor()), Number(a.ceil())]).toEqual([
        Math.floor(a.toNumber()) + 0,
        Math.ceil(a.toNumber()) + 0,
      ]);
    }),
    seeded,
  );
});

test("numbers beyond floats keep their value", () => {
  expect(gcd(6n * 10n ** 40n, -(4n * 10n ** 30n + 0n))).toBe(4n * 10n ** 30n);
  expect(Rational.of(3n * 10n ** 400n + 1n, 10n ** 400n).toNumber()).toBeCloseTo(3, 12);
  expect(`${Rational.fromNumber(0.1)}`).toBe("3602879701896397/36028797018963968");
  expect(`${Rational.approximate(-0.33333334, 1e-6)}`).toBe("-1/3");
});

test("division by zero is an error", () => {
  expect(() => Rational.ONE.div(Rational.ZERO)).toThrow(RangeError);
});

test("the greatest common divisor of long numbers is Euclid's", () => {
  const euclid = (a, b) => (b === 0n ? a : euclid(b, a % b));
  const long = fc.integer({ min: 1, max: 1200 }).chain((bits) => fc.bigInt(0n, 1n << BigInt(bits)));
  fc.assert(
    fc.property(
      long,
      long,
      long,
      (a, b, common) => gcd(a * common, -b * common) === euclid(a * common, b * common),
    ),
    { ...seeded, numRuns: 1000 },
  );
});
