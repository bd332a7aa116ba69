import type { Span } from "@surely/pcfg";
import { EXPRESSION_LABELS, expressionRules, integer } from "../syntax/build.js";
import { type Chain, type Grammar, itemsOf, listOf, optional, type Rule } from "../syntax/grammar.js";
import type { Token, Vocabulary } from "../syntax/tokens.js";
import type { Expression, LawName } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";

const LAWS: Readonly<Record<string, LawName>> = {
  BERNOULLI: "bernoulli",
  BINOMIAL: "binomial",
  GEOMETRIC: "geometric",
  HYPERGEOMETRIC: "hypergeometric",
  UNIFORM: "uniformInteger",
};

export const VOCABULARY: Vocabulary = {
  keywords: `GOAL STARTTERM FUNCTIONSYMBOLS VAR RULES ${Object.keys(LAWS).join(" ")}`,
  symbols: "-> :|: :+: : ; , ( ) [ ] { } + - * / ^ < <= == != >= >",
  synonyms: {
    TRUE: "true",
    FALSE: "false",
    "=": "==",
    "&&": "and",
    "/\\": "and",
    "||": "or",
    "\\/": "or",
    "**": "^",
  },
  lineComment: /#/,
  nameMarks: ".'",
  patterns: { "(com)": /Com_\d+\b/ },
};

/** A function symbol with its arguments. */
export interface Term {
  readonly symbol: Token;
  readonly values: readonly Expression[];
  readonly span: Span;
}

export interface Branch {
  readonly probability?: Expression | undefined;
  readonly term: Term;
}

export interface RewriteRule {
  readonly left: Term;
  readonly cost: Expression;
  readonly branches: Chain<Branch>;
  readonly guard: Expression | undefined;
  readonly span: Span;
}

export interface Section {
  readonly start?: Token;
  readonly rules?: readonly RewriteRule[];
}

function single(span: Span, _: Token, terms: Chain<Term>): Term {
  if (terms.before)
    throw new InputError("a rule with several calls is recursion, which is not supported", span);
  return terms.last;
}

function ruleRules(): Rule[] {
  const rule = (
    span: Span,
    left: Term,
    cost: Expression,
    branches: Chain<Branch>,
    guard: Expression | undefined,
  ): RewriteRule => ({ left, cost, branches, guard, span });
  return [
    ...listOf("Rules", "Rule"),
    ["Rule", "Term Arrow Branches Guard", rule],
    ["Arrow", "->", (span) => integer(span, 1)],
    ["Arrow", "- Sum >"],
    ["Arrow", "- { Sum } >"],
    ["Arrow", "- { Sum , Sum } >"],
    ["Branches", "Target", (_, term: Term): Chain<Branch> => ({ last: { term } })],
    ["Branches", "Weighted"],
    ...listOf("Weighted", "Branch", ":+:"),
    ["Branch", "Sum : Target", (_, probability: Expression, term: Term): Branch => ({ probability, term })],
    ["Target", "Term"],
    ["Target", "$(com) ( Terms )", single],
    ...listOf("Terms", "Term", ","),
    [
      "Term",
      "$name ( Arguments )",
      (span, symbol: Token, values?: Chain<Expression>): Term => ({ symbol, values: itemsOf(values), span }),
    ],
    ...optional("Arguments", "Values"),
    ...listOf("Values", "Sum", ","),
    ...optional("Guard", ":|: Expression"),
    ["Guard", "[ Expression ]"],
  ];
}

export function grammar(): Grammar {
  const sample = (span: Span, { type }: Token, parameters: Chain<Expression>): Expression => ({
    kind: "sample",
    law: LAWS[type] as LawName,
    parameters: itemsOf(parameters),
    span,
  });
  const rules: Rule[] = [
    ...listOf("Sections", "Section"),
    ["Section", "( $GOAL,VAR Names )", (): Section => ({})],
    [
      "Section",
      "( $STARTTERM ( $FUNCTIONSYMBOLS $name ) )",
      (_, _term, _symbols, start: Token): Section => ({ start }),
    ],
    [
      "Section",
      "( $RULES Rules )",
      (_, _keyword, written: Chain<RewriteRule>): Section => ({ rules: itemsOf(written) }),
    ],
    ...optional("Names", "Names name"),
    ...ruleRules(),
    ...expressionRules("*,/"),
    ["Atom", "[ Sum ]"],
    ["Atom", `$${Object.keys(LAWS).join(",")} ( Values )`, sample],
  ];
  return { rules, labels: { ...EXPRESSION_LABELS, Rule: "a rule" } };
}
