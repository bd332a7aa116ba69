import { Rational } from "@surely/algebra";
import type { Span } from "@surely/pcfg";
import { constantOf } from "../query/pieces.js";
import { assignment, binary, block, integer, named, precondition } from "../syntax/build.js";
import { itemsOf } from "../syntax/grammar.js";
import type { Token } from "../syntax/tokens.js";
import type { Statement } from "../syntax/tree.js";
import { joinSpans } from "../text/diagnostic.js";
import type { Context, Slot } from "./context.js";
import { numberOf, translate } from "./expressions.js";
import { convert } from "./operators.js";
import type { CType, Declaration, Declarator, Enumerator, Scalar } from "./tree.js";
import { arbitrary, isUnsigned, scalar, storageOf } from "./types.js";

/** A local of the entry function keeps its name, unless that would hide a variable or change one's type. */
function nameOf(context: Context, written: string, type: Scalar, isShared: boolean): string {
  if (context.frames.length > 1) return context.names.fresh(`${context.frame.name}_${written}`);
  const isFree = !context.find(written) && !context.prologue.has(written);
  const before = context.variables.get(written);
  return isFree && (!before || (!isShared && before.type === storageOf(type)))
    ? written
    : context.names.fresh(written);
}

export function bindLocal(context: Context, declarator: Declarator, type: Scalar, isShared = false): Slot {
  const written = declarator.name?.text ?? "unnamed";
  const slot = context.slots.get(declarator) ?? {
    kind: "variable",
    name: nameOf(context, written, type, isShared),
    type,
    isShared,
  };
  context.slots.set(declarator, slot);
  context.frame.scopes.bind(written, slot);
  return slot;
}

/** What its type says of an input. */
export function inputRange({ name, type }: Slot, span: Span): Statement {
  const variable = named({ text: name, span });
  const nonNegative = binary(variable, ">=", integer(span, 0));
  if (type === "bool")
    return precondition(binary(nonNegative, "and", binary(variable, "<=", integer(span, 1))));
  return isUnsigned(type) ? precondition(nonNegative) : block(span);
}

/** Binds a name whose type is not supported, which is an error only once it is used. Otherwise gives the type. */
export function scalarOrDeferred(context: Context, { text, span }: Token, type: CType): Scalar | undefined {
  if (type !== "pointers" && type !== "arrays" && type !== "structures") return scalar(type, span);
  context.frame.scopes.bind(text, { kind: "unsupported", what: type });
  return undefined;
}

function enumerate(context: Context, enumerators: readonly Enumerator[]): void {
  let next = Rational.ZERO;
  for (const { name, value: written } of enumerators) {
    const value = written ? constantOf(numberOf(context, written), "an enumerator's value") : next;
    context.frame.scopes.bind(name.text, { kind: "constant", value });
    next = value.add(Rational.ONE);
  }
}

/** A global or `static` variable is set before the entry function starts: to zero, unless it is `extern`. */
function declareShared(
  context: Context,
  declarator: Declarator,
  name: Token,
  type: Scalar,
  isExtern: boolean,
): void {
  const { text, span } = name;
  const isGlobal = isExtern || context.frames.length === 0;
  const slot: Slot = isGlobal
    ? { kind: "variable", name: text, type, isShared: true }
    : bindLocal(context, declarator, type, true);
  if (isGlobal) context.frame.scopes.bind(text, slot);
  const { initial } = declarator;
  const before = context.prologue.get(slot.name);
  if (!initial && (before?.kind === "assign" || (before && isExtern))) return;
  const value = initial ? convert(context, translate(context, initial), type) : integer(span, 0);
  context.prologue.set(
    slot.name,
    isExtern && !initial ? inputRange(slot, span) : assignment(span, named({ text: slot.name, span }), value),
  );
}

function declareLocal(context: Context, declarator: Declarator, { span }: Token, type: Scalar): Statement {
  const slot = bindLocal(context, declarator, type);
  const { continues, labels } = context.frame;
  const runsOnce = context.frames.length === 1 && continues.length === 0 && labels.size === 0;
  const isInput = runsOnce && !context.variables.has(slot.name);
  const target = context.use(slot, span);
  const { initial } = declarator;
  if (initial)
    return assignment(
      joinSpans(span, initial.span),
      target,
      convert(context, translate(context, initial), type),
    );
  if (!isInput) return assignment(span, target, arbitrary(type, span).expression);
  context.preconditions.push(inputRange(slot, span));
  return block(span);
}

/** Binds what a declaration declares, and gives what runs at its place. */
export function declare(context: Context, { specifiers, declarators, span }: Declaration): Statement {
  const words = itemsOf(specifiers);
  const has = (word: string): boolean => words.some(({ type }) => type === word);
  for (const { enumerators } of words) enumerate(context, itemsOf(enumerators));
  const effects: Statement[] = [];
  const base = context.typeOf({ specifiers, declarator: {} });
  const [isTypedef, isExtern] = [has("typedef"), has("extern")];
  const isShared = isExtern || has("static") || context.frames.length === 0;
  for (const declarator of declarators) {
    const name = declarator.name as Token;
    const type = declarator.derived ?? base;
    if (isTypedef)
      context.frame.scopes.bind(name.text, { kind: "type", type: declarator.parameters ? "pointers" : type });
    if (isTypedef || declarator.parameters) continue;
    const supported = isShared ? scalarOrDeferred(context, name, type) : scalar(type, name.span);
    if (supported && isShared) declareShared(context, declarator, name, supported, isExtern);
    else if (supported) effects.push(declareLocal(context, declarator, name, supported));
  }
  return block(span, effects);
}
