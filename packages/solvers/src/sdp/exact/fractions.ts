import { Rational } from "@surely/algebra";
import { EXACT } from "../settings.js";

const FLOAT_DIGITS = 17;
const TWO = Rational.of(2);
const TEN = Rational.of(10);

function nearestMultiple(value: number, base: Rational, exponent: number): Rational {
  return Rational.of(Math.round(value / base.toNumber() ** exponent)).mul(base.pow(exponent));
}

/** The nearest multiple of the largest power of two below `step`. Such numbers share their denominators. */
export function binaryNear(value: number, step: number): Rational {
  return nearestMultiple(value, TWO, Math.floor(Math.log2(step)));
}

/** The exponent of the largest power of ten that has a multiple within `tolerance` of a `value` beyond it. */
function decimalPlace(value: number, tolerance: number): number {
  const first = Math.floor(Math.log10(Math.abs(value))) + 1;
  const fits = (unit: number): boolean => Math.abs(Math.round(value / unit) * unit - value) <= tolerance;
  let exponent = first;
  while (exponent > first - FLOAT_DIGITS && !fits(10 ** exponent)) exponent--;
  return exponent;
}

/** A number within `tolerance` that reads well: a round integer, a plain fraction or a short decimal. */
export function readableNear(value: number, tolerance: number): Rational {
  if (Math.abs(value) <= tolerance) return Rational.ZERO;
  const exponent = decimalPlace(value, tolerance);
  const fraction = exponent < 0 ? Rational.approximate(value, tolerance) : undefined;
  const decimal = nearestMultiple(value, TEN, exponent);
  return fraction && fraction.denominator <= EXACT.plainDenominator ? fraction : decimal;
}

/** A guess at the number behind a float, and the chance that an arbitrary float would fit one so simple. */
export interface Reading {
  readonly value: Rational;
  readonly chance: number;
}

/** The fraction or short decimal that best explains a `value` which is wrong by up to `error` of its `unit`. */
export function recognise(value: number, error: number, unit: number): Reading {
  if (Math.abs(value) <= error * unit) return { value: Rational.ZERO, chance: error };
  const tolerance = error * unit;
  const size = Rational.approximate(Math.abs(value), tolerance);
  const fraction = {
    value: value < 0 ? size.neg() : size,
    chance: Number(size.denominator) ** 2 * tolerance,
  };
  const exponent = decimalPlace(value, tolerance);
  const decimal = { value: nearestMultiple(value, TEN, exponent), chance: (2 * tolerance) / 10 ** exponent };
  return decimal.chance < fraction.chance ? decimal : fraction;
}
