import { Polynomial, type Rational } from "@surely/algebra";
import type { Span } from "@surely/pcfg";
import { LIMITS } from "../limits.js";
import { InputError, overLimit } from "../text/diagnostic.js";

const BITS_PER_DIGIT = Math.log2(10);
const MOST_BITS = Math.ceil(LIMITS.computedDigits * BITS_PER_DIGIT);
/** A product of two terms counts once more for each run of this many bits in their coefficients. */
const BITS_PER_PRODUCT = 64;

function bitsOf({ numerator, denominator }: Rational): number {
  const size = numerator < 0n ? -numerator : numerator;
  return (size > denominator ? size : denominator).toString(2).length - 1;
}

function mostBitsOf(polynomial: Polynomial): number {
  let most = 0;
  for (const { coefficient } of polynomial.terms()) most = Math.max(most, bitsOf(coefficient));
  return most;
}

function checkBits(bits: number, span: Span): void {
  if (bits > MOST_BITS)
    throw overLimit("this gives a number with too many digits", LIMITS.computedDigits, span);
}

/** Polynomial arithmetic that refuses, before doing the work, what would grow past the limits. */
export class Expansion {
  private products = 0;

  sum(parts: readonly Polynomial[], span: Span): Polynomial {
    if (parts.length === 1) return parts[0] as Polynomial;
    const denominators = new Set<bigint>();
    for (const part of parts) for (const term of part.terms()) denominators.add(term.coefficient.denominator);
    const largest = [...denominators].map((denominator) => denominator.toString(2).length - 1);
    checkBits(
      largest.reduce((total, bits) => total + bits, 0),
      span,
    );
    return this.checked(Polynomial.sum(parts), span);
  }

  product(left: Polynomial, right: Polynomial, span: Span): Polynomial {
    if (left.degree() + right.degree() > LIMITS.degree) {
      throw overLimit("the degree of this expression is too high", LIMITS.degree, span);
    }
    const bits = mostBitsOf(left) + mostBitsOf(right);
    checkBits(bits, span);
    this.products += left.size * right.size * (1 + Math.floor(bits / BITS_PER_PRODUCT));
    if (this.products > LIMITS.termProducts) {
      throw overLimit("expanding this takes too many products of terms", LIMITS.termProducts, span);
    }
    return this.checked(left.mul(right), span);
  }

  power(base: Polynomial, exponent: Polynomial, span: Span): Polynomial {
    const count = exponent.asConstant();
    if (!count?.isInteger() || count.sign() < 0) {
      throw new InputError("an exponent must be a constant natural number", span);
    }
    if (count.numerator > LIMITS.exponent)
      throw overLimit("this exponent is too large", LIMITS.exponent, span);
    const times = Number(count.numerator);
    if (base.degree() * times > LIMITS.degree) {
      throw overLimit("the degree of this expression is too high", LIMITS.degree, span);
    }
    if (times <= 1) return times === 0 ? Polynomial.ONE : base;
    if (base.size > 1 || times % 2 === 1) {
      return this.product(this.power(base, Polynomial.constant(times - 1), span), base, span);
    }
    const root = this.power(base, Polynomial.constant(times / 2), span);
    return this.product(root, root, span);
  }

  /** Division by a constant. Gives `undefined` if the divisor reads a variable. */
  scaledDown(dividend: Polynomial, divisor: Polynomial, span: Span): Polynomial | undefined {
    if (divisor.isZero()) throw new InputError("this divides by zero", span);
    const constant = divisor.asConstant();
    return constant && this.product(dividend, Polynomial.constant(constant.inverse()), span);
  }

  private checked(result: Polynomial, span: Span): Polynomial {
    if (result.size > LIMITS.terms) throw overLimit("this expands to too many terms", LIMITS.terms, span);
    return result;
  }
}
