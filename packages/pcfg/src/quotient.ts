import { and, compare, type Formula, or, type Polynomial, Rational } from "@surely/algebra";
import type { Quotient } from "./graph.js";

/** The disjoint cases in which `value` is the quotient. Together they cover every non-zero divisor. */
export function quotientCases({ dividend, divisor, rounding }: Quotient, value: Polynomial): Formula[] {
  const remainder = dividend.sub(divisor.mul(value));
  const within = (rest: Polynomial, size: Polynomial): Formula =>
    and(compare(rest, ">="), compare(rest, "<", size));
  return [divisor, divisor.neg()].flatMap((size) => {
    const positive = compare(size, ">");
    if (rounding === "exact") return [and(positive, compare(remainder, "=="))];
    if (rounding === "floor")
      return [and(positive, within(size === divisor ? remainder : remainder.neg(), size))];
    return [
      and(positive, compare(dividend, ">="), within(remainder, size)),
      and(positive, compare(dividend, "<"), within(remainder.neg(), size)),
    ];
  });
}

/** A formula that some `value` satisfies in every state, and that pins it down unless the divisor is zero. */
export function definitionOf(quotient: Quotient, value: Polynomial): Formula {
  return or(...quotientCases(quotient, value), compare(quotient.divisor, "=="));
}

/** The quotient of two numbers. The divisor must not be zero. */
export function divide(dividend: Rational, divisor: Rational, rounding: Quotient["rounding"]): Rational {
  const exact = dividend.div(divisor);
  if (rounding === "exact") return exact;
  return Rational.of(rounding === "truncate" && exact.sign() < 0 ? exact.ceil() : exact.floor());
}
