import { Rational } from "@surely/algebra";
import type { Span } from "@surely/pcfg";
import { assignment, block, integer } from "../syntax/build.js";
import type { Token } from "../syntax/tokens.js";
import type { Expression, Statement } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";
import { suggestion } from "../text/spelling.js";
import { call } from "./calls.js";
import type { Binding, Context, Slot } from "./context.js";
import { after, convert, discard, operate, operateOnOne } from "./operators.js";
import { literalOf } from "./tokens.js";
import type { CExpression, CExpressionOf } from "./tree.js";
import {
  asCondition,
  asNumber,
  commonType,
  notSupported,
  STANDARD_CONSTANTS,
  scalar,
  type Typed,
} from "./types.js";

type Change = CExpressionOf<"assign" | "step">;

function resolve(context: Context, { text, span }: Token): Binding & { kind: "variable" | "constant" } {
  const binding = context.find(text);
  if (binding?.kind === "variable" || binding?.kind === "constant") return binding;
  if (binding?.kind === "unsupported") throw notSupported(binding.what, span);
  if (text === "NULL" || context.functions.has(text)) throw notSupported("pointers", span);
  const standard = STANDARD_CONSTANTS.get(text);
  if (standard !== undefined) return { kind: "constant", value: Rational.of(standard) };
  const known = [...context.frame.scopes.names(), ...context.file.scopes.names()];
  throw new InputError(`\`${text}\` is not declared${suggestion(text, known)}`, span);
}

function slotOf(context: Context, target: CExpression): Slot {
  if (target.kind === "unsupported") throw notSupported(target.what, target.span);
  const binding = target.kind === "name" ? resolve(context, target.token) : undefined;
  if (binding?.kind !== "variable") throw new InputError("only a variable can be assigned", target.span);
  return binding;
}

function read(context: Context, slot: Slot, span: Span): Typed {
  return { expression: context.use(slot, span), type: slot.type };
}

function store(context: Context, slot: Slot, change: Change): Statement {
  const { operator, span } = change;
  const target = context.use(slot, change.target.span);
  const operand: Typed =
    change.kind === "assign"
      ? translate(context, change.value)
      : { expression: integer(span, 1), type: "int" };
  const value =
    operator === "" ? operand : operate(context, read(context, slot, target.span), operator, operand, span);
  return assignment(span, target, convert(context, value, slot.type));
}

/** An assignment, `++` or `--` whose value is used. */
function changedValue(context: Context, change: Change): Typed {
  const { span } = change;
  const slot = slotOf(context, change.target);
  const effect = store(context, slot, change);
  const current = read(context, slot, span);
  const givesOld = change.kind === "step" && change.givesOld;
  if (!slot.isShared && !givesOld) return after(effect, current);
  // A copy holds the value, as a call later in the expression may change a shared variable.
  const copy = context.temporary(slot.type, span);
  const save = assignment(span, copy, current.expression);
  return after(block(span, givesOld ? [save, effect] : [effect, save]), {
    expression: copy,
    type: slot.type,
  });
}

function chain(context: Context, root: CExpression): Typed {
  const steps: CExpressionOf<"binary">[] = [];
  let first = root;
  for (; first.kind === "binary"; first = first.left) steps.push(first);
  let result = translate(context, first);
  for (const { operator, right, span } of steps.reverse()) {
    result = operate(context, result, operator, translate(context, right), span);
  }
  return result;
}

function conditional(context: Context, expression: CExpressionOf<"conditional">): Typed {
  const { span } = expression;
  const condition = conditionOf(context, expression.condition);
  const [yes, no] = [translate(context, expression.yes), translate(context, expression.no)];
  if (yes.type === "void" || no.type === "void")
    return nothing({ kind: "if", condition, yes: discard(yes), no: discard(no), span });
  const type = commonType(yes, no);
  return {
    expression: {
      kind: "conditional",
      condition,
      yes: convert(context, yes, type),
      no: convert(context, no, type),
      span,
    },
    type,
  };
}

function cast(context: Context, { type: written, operand, span }: CExpressionOf<"cast">): Typed {
  const target = context.typeOf(written);
  if (target === "void") return nothing(effectOf(context, operand));
  const type = scalar(target, span);
  return { expression: convert(context, translate(context, operand), type), type };
}

/** An expression that has an effect and no value. */
export function nothing(effect: Statement): Typed {
  return after(effect, { expression: integer(effect.span, 0), type: "void" });
}

export function translate(context: Context, expression: CExpression): Typed {
  const { span } = expression;
  context.charge(span);
  return context.nesting.within(span, (): Typed => {
    switch (expression.kind) {
      case "literal": {
        const { value, type } = literalOf(expression.token);
        return { expression: { kind: "number", value, span }, type };
      }
      case "name": {
        const binding = resolve(context, expression.token);
        if (binding.kind === "variable") return read(context, binding, span);
        return { expression: { kind: "number", value: binding.value, span }, type: "int" };
      }
      case "unsupported":
        throw notSupported(expression.what, span);
      case "unary":
        return operateOnOne(context, expression.operator, translate(context, expression.operand), span);
      case "binary":
        return chain(context, expression);
      case "assign":
      case "step":
        return changedValue(context, expression);
      case "conditional":
        return conditional(context, expression);
      case "cast":
        return cast(context, expression);
      case "call":
        return call(context, expression);
    }
  });
}

export function numberOf(context: Context, expression: CExpression): Expression {
  return asNumber(translate(context, expression));
}

export function conditionOf(context: Context, expression: CExpression): Expression {
  return asCondition(translate(context, expression));
}

/** An expression whose value is not used. */
export function effectOf(context: Context, root: CExpression): Statement {
  const parts: CExpression[] = [];
  let first = root;
  for (; first.kind === "binary" && first.operator === ","; first = first.left) parts.push(first.right);
  const effects = [first, ...parts.reverse()].map((part) =>
    part.kind === "assign" || part.kind === "step"
      ? store(context, slotOf(context, part.target), part)
      : discard(translate(context, part)),
  );
  return effects.length === 1 ? (effects[0] as Statement) : block(root.span, effects);
}
