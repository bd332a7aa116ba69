import type { Span } from "@surely/pcfg";
import { assignment, binary, block, integer } from "../syntax/build.js";
import type { Expression, Operator, Statement } from "../syntax/tree.js";
import { partsOf } from "../syntax/walk.js";
import { InputError } from "../text/diagnostic.js";
import type { Context } from "./context.js";
import type { Scalar } from "./tree.js";
import {
  arbitrary,
  asCondition,
  asNumber,
  commonType,
  isFreeChoice,
  isUnsigned,
  type Typed,
} from "./types.js";

/** The widest shift that is computed exactly. */
const WIDEST_SHIFT = 64n;

export function after(effect: Statement, { expression, type }: Typed): Typed {
  return { expression: { kind: "after", effect, value: expression, span: expression.span }, type };
}

/** Evaluates for the effects alone. */
export function discard({ expression, type }: Typed): Statement {
  const { span } = expression;
  if (type === "condition") return { kind: "if", condition: expression, yes: block(span), span };
  return { kind: "evaluate", value: expression, span };
}

/** Lets `use` read a value several times, though it is evaluated once. */
export function once(
  context: Context,
  value: Expression,
  type: Scalar,
  use: (value: Expression) => Expression,
): Expression {
  if (value.kind === "name" || value.kind === "number") return use(value);
  const held = context.temporary(type, value.span);
  return after(assignment(value.span, held, value), { expression: use(held), type }).expression;
}

export function isNatural(value: Expression): boolean {
  return value.kind === "number" && value.value.isInteger() && value.value.sign() >= 0;
}

/** An unsigned result. Widths are not kept, so all that is known of one that wraps around is its sign. */
function wrapped(context: Context, result: Expression): Expression {
  const { span } = result;
  if (isNatural(result)) return result;
  const no = arbitrary("unsigned", span, "unsigned wrap-around").expression;
  return once(context, result, "int", (yes) => ({
    kind: "conditional",
    condition: binary(yes, ">=", integer(span, 0)),
    yes,
    no,
    span,
  }));
}

/** C's conversion of a value to another type. */
export function convert(context: Context, value: Typed, type: Scalar): Expression {
  const { span } = value.expression;
  if (type === "bool" && value.type !== "bool") return { kind: "bracket", operand: asCondition(value), span };
  const number = asNumber(value);
  if (type === "real") return number;
  const whole = value.type === "real" ? binary(number, "quot", integer(span, 1)) : number;
  if (!isUnsigned(type) || (value.type !== "int" && value.type !== "real")) return whole;
  const isUnbounded = whole.kind === "choice" && isFreeChoice(whole) && !whole.lower;
  return isUnbounded ? arbitrary(type, span).expression : wrapped(context, whole);
}

/** Stands in for an operation that has no polynomial form. */
export function abstraction(
  operation: string,
  operands: readonly Typed[],
  type: Scalar,
  span: Span,
  range?: [number, number?],
): Typed {
  return after(block(span, operands.map(discard)), arbitrary(type, span, operation, range));
}

/** A comparison that the scheduler can decide either way, as in `nondet() != 0`. */
function isEither(choice: Expression, operator: string, other: Expression): boolean {
  if (
    choice.kind !== "choice" ||
    !isFreeChoice(choice) ||
    other.kind !== "number" ||
    !other.value.isInteger()
  )
    return false;
  return !choice.lower || (other.value.isZero() && (operator === "==" || operator === "!="));
}

/**
 * A remainder is its dividend less a multiple of a quotient, and only the quotient is computed on the spot. One
 * that reads a shared variable is copied, as a call later in the expression may change that variable.
 */
function heldRemainder(context: Context, { expression, type }: Typed): Typed {
  const isShared = (part: Expression): boolean => part.kind === "name" && context.prologue.has(part.name);
  if (type !== "int" && type !== "unsigned") return { expression, type };
  return {
    expression: partsOf(expression).some(isShared)
      ? once(context, expression, type, (copy) => copy)
      : expression,
    type,
  };
}

function bitwise(left: Typed, operator: string, right: Typed, span: Span): Typed {
  if (operator === "&" && isNatural(left.expression) && !isNatural(right.expression))
    return bitwise(right, operator, left, span);
  const type = operator === "<<" || operator === ">>" ? commonType(left, left) : commonType(left, right);
  const { expression } = right;
  const count = expression.kind === "number" ? expression.value.numerator : -1n;
  const exact = (by: Operator, constant: bigint): Typed => ({
    expression: binary(asNumber(left), by, integer(span, constant)),
    type,
  });
  if (count >= 0n && count <= WIDEST_SHIFT && operator === "<<") return exact("*", 1n << count);
  if (count >= 0n && count <= WIDEST_SHIFT && operator === ">>") return exact("div", 1n << count);
  if (count >= 0n && (count & (count + 1n)) === 0n && operator === "&") return exact("mod", count + 1n);
  if (left.type === "condition" && right.type === "condition" && "&|^".includes(operator)) {
    const holding = binary(asNumber(left), "+", asNumber(right));
    const condition = binary(
      holding,
      operator === "|" ? ">=" : "==",
      integer(span, operator === "&" ? 2 : 1),
    );
    return { expression: condition, type: "condition" };
  }
  return abstraction(operator, [left, right], type, span);
}

export function operate(context: Context, left: Typed, operator: string, right: Typed, span: Span): Typed {
  const joined = (first: Expression, by: string, second: Expression): Expression => ({
    ...binary(first, by as Operator, second),
    span,
  });
  if (operator === ",") return after(discard(left), right);
  if (operator === "and" || operator === "or") {
    return { expression: joined(asCondition(left), operator, asCondition(right)), type: "condition" };
  }
  const type = commonType(left, right);
  if (type === "real" && ["%", "&", "|", "^", "<<", ">>"].includes(operator)) {
    throw new InputError(`\`${operator}\` takes integers, but an operand is floating-point`, span);
  }
  if (operator === "&") return heldRemainder(context, bitwise(left, operator, right, span));
  if (["|", "^", "<<", ">>"].includes(operator)) return bitwise(left, operator, right, span);
  // A sum wraps around only if its result is negative, whatever the signs of its operands.
  if (operator === "+" || operator === "-") {
    const sum = joined(asNumber(left), operator, asNumber(right));
    const mayBeNegative =
      operator === "-" ||
      [left, right].some((operand) => operand.type === "int" && !isNatural(operand.expression));
    return { expression: type === "unsigned" && mayBeNegative ? wrapped(context, sum) : sum, type };
  }
  const [first, second] = [convert(context, left, type), convert(context, right, type)];
  if (operator === "*") return { expression: joined(first, operator, second), type };
  if (operator === "/") return { expression: joined(first, type === "real" ? "/" : "quot", second), type };
  if (operator === "%") return heldRemainder(context, { expression: joined(first, "rem", second), type });
  const isFork = isEither(first, operator, second) || isEither(second, operator, first);
  return {
    expression: isFork ? { kind: "either", span } : joined(first, operator, second),
    type: "condition",
  };
}

export function operateOnOne(context: Context, operator: string, operand: Typed, span: Span): Typed {
  if (operator === "not")
    return { expression: { kind: "not", operand: asCondition(operand), span }, type: "condition" };
  const type = commonType(operand, operand);
  if (operator === "+") return { expression: asNumber(operand), type };
  const negated: Expression = { kind: "negate", operand: asNumber(operand), span };
  if (operator === "~" && type === "real") throw new InputError("`~` takes an integer", span);
  const result = operator === "~" ? binary(negated, "-", integer(span, 1)) : negated;
  return { expression: type === "unsigned" ? wrapped(context, result) : result, type };
}
