import { Rational } from "@surely/algebra";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boundFields, describeBound, roundOutwards } from "../../src/print/numbers.js";

const values = fc
  .tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.bigInt(1n, 10n ** 30n), fc.integer({ min: -360, max: 270 }))
  .map(([top, bottom, exponent]) => Rational.of(top, bottom).mul(Rational.of(10).pow(exponent)));

describe("bounds as they are shown", () => {
  it.each([
    ["110", "110", "110"],
    ["1/8", "0.125", "0.125"],
    ["137/12", "137/12 (11.41666)", "137/12 (11.41667)"],
    ["-1/3", "-1/3 (-0.3333334)", "-1/3 (-0.3333333)"],
    ["0.99999999999999999999", "0.9999999", "1"],
    ["1.00000001e-400", "1e-400", "1.000001e-400"],
  ])("shows %s", (text, down, up) => {
    expect(["down", "up"].map((direction) => describeBound(Rational.parse(text), direction))).toEqual([
      down,
      up,
    ]);
  });

  it("never cuts into an interval, as text, as a float or as JSON", () => {
    const property = fc.property(
      values,
      fc.constantFrom(["down", 1], ["up", -1]),
      (value, [direction, inwards]) => {
        const float = roundOutwards(value, direction);
        const decimal = describeBound(value, direction).replace(/.*\(|\)/g, "");
        for (const shown of [
          Rational.fromNumber(float),
          Rational.parse(JSON.stringify(float)),
          Rational.parse(decimal),
        ]) {
          expect(shown.compare(value)).not.toBe(inwards);
        }
        expect(Math.abs(float - value.toNumber())).toBeLessThanOrEqual(Math.abs(float) * 1e-15 + 1e-322);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("gives JSON the exact fraction too, also where no float is large enough", () => {
    expect(boundFields("upper", Rational.of(1, 3), "up")).toEqual({
      upper: 0.33333333333333337,
      upperExact: "1/3",
    });
    expect(boundFields("lower", Rational.parse("1e400"), "down").lower).toBeGreaterThan(1e308);
    expect(boundFields("upper", Rational.parse("1e400"), "up").upper).toBe(Number.POSITIVE_INFINITY);
    expect(boundFields("upper", undefined, "up")).toEqual({});
  });
});
