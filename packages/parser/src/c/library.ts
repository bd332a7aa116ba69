import type { Span } from "@surely/pcfg";
import { binary, block, truth } from "../syntax/build.js";
import type { Statement } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";
import type { Context } from "./context.js";
import { conditionOf, effectOf, nothing, translate } from "./expressions.js";
import { abstraction, convert, isNatural, once } from "./operators.js";
import type { CExpression, Scalar } from "./tree.js";
import { arbitrary, asNumber, type Typed } from "./types.js";

export interface Call {
  readonly name: string;
  readonly values: readonly CExpression[];
  readonly span: Span;
}

const ASSUMES = /^(?:assume|vassume|__VERIFIER_assume|__CPROVER_assume|assume_abort_if_not)$/;
const ASSERTS = /^(?:assert|vassert|sassert|__VERIFIER_assert)$/;
const FAILS = /^(?:reach_error|__VERIFIER_error|__assert_fail)$/;
const ARBITRARY = /^(?:__VERIFIER_)?(?:nondet|unknown)(?:_?([a-zA-Z_]\w*)|_?\d*)$/;
const OUTPUT = /^(?:f?printf|f?puts|putchar|fflush|srand|srandom|vtraces?\d*)$/;
const MATHEMATICS =
  /^(?:sqrt|cbrt|pow|exp|log|log2|log10|a?sin|a?cos|a?tan|floor|ceil|round|fmod|hypot)[fl]?$/;

/** The type and the range that the end of a name such as `__VERIFIER_nondet_uchar` stands for. */
const KINDS: readonly (readonly [RegExp, Scalar, [number, number]?])[] = [
  [/^_?bool$/i, "bool"],
  [/^(?:float|double)$/, "real"],
  [/^u(?:nsigned_)?char$/, "narrow", [0, 255]],
  [/^char$/, "int", [-128, 127]],
  [/^u(?:nsigned_)?short$/, "narrow", [0, 65535]],
  [/^short$/, "int", [-32768, 32767]],
  [/^(?:u|size_t)/, "unsigned"],
];

function onlyArgument({ name, values, span }: Call): CExpression {
  const [value] = values;
  if (!value || values.length > 1)
    throw new InputError(`\`${name}\` takes 1 argument, not ${values.length}`, span);
  return value;
}

/** The competitions' functions that mean the same whatever body a file gives them. */
export function verifierCall(context: Context, call: Call): Typed | undefined {
  const { name, span } = call;
  if (FAILS.test(name)) return nothing({ kind: "assert", condition: truth(span, false), span });
  if (!ASSUMES.test(name) && !ASSERTS.test(name)) return undefined;
  return nothing({
    kind: ASSUMES.test(name) ? "assume" : "assert",
    condition: conditionOf(context, onlyArgument(call)),
    span,
  });
}

function absolute(context: Context, call: Call): Typed {
  const type = call.name.startsWith("f") ? "real" : "int";
  const value = convert(context, translate(context, onlyArgument(call)), type);
  return {
    expression: once(context, value, type, (held) =>
      binary(held, "max", { kind: "negate", operand: held, span: call.span }),
    ),
    type,
  };
}

function mathematics(context: Context, { name, values, span }: Call): Typed {
  const operands = values.map((value) => translate(context, value));
  const [base, exponent] = operands.map(asNumber);

  if (name.startsWith("pow") && base && exponent && isNatural(exponent))
    return { expression: binary(base, "^", exponent), type: "real" };
  return abstraction(name, operands, "real", span, name.startsWith("sqrt") ? [0] : undefined);
}

/** Arguments that are text or streams have no effect, and the others are evaluated for theirs. */
function effectsOf(context: Context, { values, span }: Call): Statement {
  const isText = (value: CExpression): boolean =>
    value.kind === "unsupported" ? value.what === "strings" : value.kind === "name";
  return block(
    span,
    values.filter((value) => !isText(value)).map((value) => effectOf(context, value)),
  );
}

/** Whether this is `argv[1]` or the like, which stands for an input. */
function isCommandLine([value]: readonly CExpression[]): boolean {
  return value?.kind === "unsupported" && value.what === "arrays";
}

/** The functions that a file may call without defining them. */
export function libraryCall(context: Context, call: Call): Typed | undefined {
  const { name, values, span } = call;
  const [isArbitrary, kind = ""] = ARBITRARY.exec(name) ?? [];
  if (isArbitrary && values.length === 0 && !/pointer|pchar|string/i.test(kind)) {
    const [, type = "int", range] = KINDS.find(([pattern]) => pattern.test(kind)) ?? [];
    return arbitrary(type, span, undefined, range);
  }
  if (name === "rand" || name === "random") return arbitrary("int", span, name, [0]);
  if (/^ato[ilf]$/.test(name) && isCommandLine(values))
    return arbitrary(name === "atof" ? "real" : "int", span);
  if (name === "abort") return nothing({ kind: "assume", condition: truth(span, false), span });
  if (name === "exit" || name === "_Exit")
    return nothing(block(span, [effectsOf(context, call), { kind: "exit", span }]));
  if (/^(?:l{0,2}abs|fabs[fl]?)$/.test(name)) return absolute(context, call);
  if (MATHEMATICS.test(name)) return mathematics(context, call);
  return OUTPUT.test(name) ? nothing(effectsOf(context, call)) : undefined;
}
