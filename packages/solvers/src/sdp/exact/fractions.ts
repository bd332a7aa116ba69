import { Rational } from "@surely/algebra";
import { EXACT } from "../settings.js";

const TWO = Rational.of(2);
const TEN = Rational.of(10);

function nearestMultiple(value: number, base: Rational, exponent: number): Rational {
  return Rational.of(Math.round(value / base.toNumber() ** exponent)).mul(base.pow(exponent));
}

/** The nearest multiple of the largest power of two below `step`. Such numbers share their denominators. */
export function binaryNear(value: number, step: number): Rational {
  return nearestMultiple(value, TWO, Math.floor(Math.log2(step)));
}

/** A number within `tolerance` that reads well: a round integer, a plain fraction or a short decimal. */
export function readableNear(value: number, tolerance: number): Rational {
  if (Math.abs(value) <= tolerance) return Rational.ZERO;
  for (
    let exponent = Math.floor(Math.log10(Math.abs(value))) + 1, digits = 0;
    digits < 17;
    exponent--, digits++
  ) {
    if (exponent === -1 || (digits === 0 && exponent < 0)) {
      const fraction = Rational.approximate(value, tolerance);
      if (fraction.denominator <= EXACT.plainDenominator) return fraction;
    }
    const unit = 10 ** exponent;
    if (Math.abs(Math.round(value / unit) * unit - value) <= tolerance)
      return nearestMultiple(value, TEN, exponent);
  }
  return Rational.fromNumber(value);
}

/** The fraction or short decimal that `value` stands for, unless any value would have one so simple so near. */
export function recognise(value: number, tolerance: number): Rational | undefined {
  if (Math.abs(value) <= tolerance) return Rational.ZERO;
  const fraction = Rational.approximate(Math.abs(value), tolerance);
  if (Number(fraction.denominator) ** 2 * tolerance <= EXACT.coincidence)
    return value < 0 ? fraction.neg() : fraction;
  const exponent = Math.ceil(Math.log10(tolerance / EXACT.coincidence));
  const decimal = nearestMultiple(value, TEN, exponent);
  return Math.abs(decimal.toNumber() - value) <= tolerance ? decimal : undefined;
}
