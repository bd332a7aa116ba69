import { Polynomial, type Rational } from "@surely/algebra";
import type { Rounding, Span } from "@surely/pcfg";
import type { Arithmetic } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";
import type { Graph } from "./graph.js";
import type { Lowering } from "./lowering.js";

function quotient(
  lowering: Lowering,
  dividend: Polynomial,
  divisor: Polynomial,
  rounding: Rounding,
  span: Span,
): Polynomial {
  const key = `${dividend} ${rounding} ${divisor}`;
  const value =
    lowering.quotients.get(key) ??
    lowering.define(
      rounding === "exact" ? "real" : "int",
      (variable) => ({ kind: "divide", variable, dividend, divisor, rounding }),
      span,
    );
  lowering.quotients.set(key, value);
  return value;
}

export function exactQuotient(
  lowering: Lowering,
  dividend: Polynomial,
  divisor: Polynomial,
  span: Span,
): Polynomial {
  return (
    lowering.expansion.scaledDown(dividend, divisor, span) ??
    quotient(lowering, dividend, divisor, "exact", span)
  );
}

/** Why a value is not plainly an integer, as the end of a message. */
export function whyNotInteger(graph: Graph, value: Polynomial): string {
  const real = value.variables().find((name) => !graph.integers.has(name));
  if (real?.startsWith("$")) return "it holds a real draw or a quotient";
  if (real) return `\`${real}\` is real unless it is declared an integer`;
  return value.isConstant() ? `it is ${value}` : "it holds a fraction, as `/` is exact";
}

export function requireInteger(graph: Graph, value: Polynomial, what: string, span: Span): Polynomial {
  if (graph.isIntegral(value)) return value;
  throw new InputError(`${what} must be an integer, but ${whyNotInteger(graph, value)}`, span);
}

function roundedQuotient(
  lowering: Lowering,
  dividend: Polynomial,
  divisor: Polynomial,
  rounding: Rounding,
  span: Span,
): Polynomial {
  const exact = lowering.expansion.scaledDown(dividend, divisor, span);
  if (exact && lowering.graph.isIntegral(exact)) return exact;
  const constant = exact?.asConstant();
  return constant ? rounded(constant, rounding) : quotient(lowering, dividend, divisor, rounding, span);
}

export function rounded(value: Rational, rounding: Rounding): Polynomial {
  return Polynomial.constant(rounding === "floor" || value.sign() > 0 ? value.floor() : value.ceil());
}

/** `div`, `mod`, `quot` or `rem`. Only `quot` takes reals, as it is also C's conversion to an integer. */
export function integerDivision(
  lowering: Lowering,
  dividend: Polynomial,
  operator: Arithmetic,
  divisor: Polynomial,
  span: Span,
): Polynomial {
  const floors = operator === "div" || operator === "mod";
  if (floors) {
    for (const operand of [dividend, divisor]) {
      requireInteger(lowering.graph, operand, `an operand of \`${operator}\``, span);
    }
  }
  const whole = roundedQuotient(lowering, dividend, divisor, floors ? "floor" : "truncate", span);
  if (operator === "div" || operator === "quot") return whole;
  return dividend.sub(lowering.expansion.product(divisor, whole, span));
}
