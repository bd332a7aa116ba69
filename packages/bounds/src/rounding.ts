import { Rational } from "@surely/algebra";
import { DIGITS } from "./settings.js";

/** The least float, or the next one, that is not below `value`. */
export function floatAbove(value: Rational): number {
  const near = value.toNumber();
  if (value.isInteger() && Number.isSafeInteger(near)) return near;
  if (!Number.isFinite(near) || Rational.fromNumber(near).compare(value) >= 0) return near;
  return near + Math.max(Math.abs(near) * 2 ** -50, 2 ** -1000);
}

/** `value` if it is short, and otherwise a decimal just above it. */
export function shortAbove(value: Rational): Rational {
  const [top, bottom] = [`${value.abs().numerator}`.length, `${value.denominator}`.length];
  if (bottom <= DIGITS) return value;
  const scale = Rational.of(10).pow(DIGITS + bottom - top);
  return Rational.of(value.mul(scale).ceil()).div(scale);
}

/** A decimal near a float. */
export function decimalOf(value: number, digits = DIGITS): Rational {
  return Rational.parse(value.toPrecision(digits)) as Rational;
}
