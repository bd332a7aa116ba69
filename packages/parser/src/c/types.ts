import type { Span } from "@surely/pcfg";
import { binary, integer } from "../syntax/build.js";
import type { End, Expression } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";
import type { CType, Scalar } from "./tree.js";

const WIDTHS = ["8", "16", "32", "64", "max", "ptr"];

/** The types that the standard headers declare. */
export const STANDARD_TYPES: ReadonlyMap<string, CType> = new Map<string, CType>([
  ["bool", "bool"],
  ["size_t", "unsigned"],
  ["ssize_t", "int"],
  ["FILE", "structures"],
  ...WIDTHS.map((width) => [`int${width}_t`, "int"] as const),
  ...WIDTHS.map((width) => [`uint${width}_t`, Number(width) < 32 ? "narrow" : "unsigned"] as const),
]);

export const STANDARD_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["true", 1],
  ["false", 0],
  ["EXIT_SUCCESS", 0],
  ["EXIT_FAILURE", 1],
  ["INT_MAX", 2 ** 31 - 1],
  ["INT_MIN", -(2 ** 31)],
  ["UINT_MAX", 2 ** 32 - 1],
]);

/** A translated expression. C's comparisons are numbers, but they stay conditions until a number is needed. */
export interface Typed {
  readonly expression: Expression;
  readonly type: Scalar | "condition" | "void";
}

export function notSupported(what: string, span: Span): InputError {
  return new InputError(`${what} are not supported: only integer and floating-point variables are`, span);
}

export function scalar(type: CType, span: Span): Scalar {
  if (type === "void") throw new InputError("expected a value, but this is `void`", span);
  if (type === "pointers" || type === "arrays" || type === "structures") throw notSupported(type, span);
  return type;
}

export function asNumber({ expression, type }: Typed): Expression {
  const { span } = expression;
  if (type === "condition") return { kind: "bracket", operand: expression, span };
  scalar(type, span);
  return expression;
}

/** Whether the scheduler can make this value both zero and not zero, and nothing else learns of it. */
export function isFreeChoice(expression: Expression): boolean {
  return expression.kind === "choice" && !expression.abstracts;
}

export function asCondition(typed: Typed): Expression {
  if (typed.type === "condition") return typed.expression;
  const value = asNumber(typed);
  const { span } = value;
  return isFreeChoice(value) ? { kind: "either", span } : binary(value, "!=", integer(span, 0));
}

/** Any value of a type, or of a range within it. */
export function arbitrary(
  type: Scalar,
  span: Span,
  abstracts?: string,
  range?: readonly [number, number?],
): Typed {
  const [low, high] = range ?? (type === "bool" ? [0, 1] : isUnsigned(type) ? [0] : []);
  const end = (value: number | undefined): End | undefined =>
    value === undefined ? undefined : { value: integer(span, value), strict: false };
  const expression: Expression = {
    kind: "choice",
    type: storageOf(type),
    lower: end(low),
    upper: end(high),
    abstracts,
    span,
  };
  return { expression, type };
}

export function isUnsigned(type: Scalar): boolean {
  return type === "unsigned" || type === "narrow";
}

export function storageOf(type: Scalar): "int" | "real" {
  return type === "real" ? "real" : "int";
}

/** The type in which C computes with two operands. */
export function commonType(left: Typed, right: Typed): Scalar {
  const types = [left.type, right.type];
  return types.includes("real") ? "real" : types.includes("unsigned") ? "unsigned" : "int";
}
