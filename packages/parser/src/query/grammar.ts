import type { Span } from "@surely/pcfg";
import { binary, EXPRESSION_LABELS, expressionRules, unary } from "../syntax/build.js";
import type { Grammar } from "../syntax/grammar.js";
import type { Token, Vocabulary } from "../syntax/tokens.js";
import type { Expression, Operator } from "../syntax/tree.js";
import { InputError } from "../text/diagnostic.js";
import { suggestion } from "../text/spelling.js";

/** The formats spell their operators differently but never in conflict, so a query takes all spellings. */
export const VOCABULARY: Vocabulary = {
  keywords: "and or not true false div mod inf",
  symbols: ", ( ) [ ] + - * / ^ < <= == != >= >",
  synonyms: {
    infty: "inf",
    "\\infty": "inf",
    // As it stands inside a shell's double quotes, from where it is often copied.
    "\\\\infty": "inf",
    "=": "==",
    "&&": "and",
    "&": "and",
    "/\\": "and",
    "||": "or",
    "\\/": "or",
    "!": "not",
    "**": "^",
    "%": "mod",
  },
  lineComment: /\/\/|#/,
};

function extreme(span: Span, name: Token, left: Expression, right: Expression): Expression {
  if (name.text !== "max" && name.text !== "min") {
    throw new InputError(
      `there is no function \`${name.text}\`${suggestion(name.text, ["max", "min"])}`,
      name.span,
    );
  }
  return { ...binary(left, name.text as Operator, right), span };
}

export function grammar(): Grammar {
  return {
    rules: [
      ...expressionRules("*,/,div,mod"),
      ["Atom", "inf", (span): Expression => ({ kind: "infinity", span })],
      ["Atom", "[ Expression ]", unary("bracket")],
      ["Atom", "$name ( Expression , Expression )", extreme],
    ],
    labels: EXPRESSION_LABELS,
  };
}
