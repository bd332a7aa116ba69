import type { Variable } from "@surely/pcfg";
import { binary, block, integer, precondition, spanOf } from "../syntax/build.js";
import { parseTokens } from "../syntax/earley.js";
import { type Chain, itemsOf } from "../syntax/grammar.js";
import { inventoryOf, namesIn } from "../syntax/rewrite.js";
import type { Token } from "../syntax/tokens.js";
import type { Expression, ExpressionOf, Operator, StatementOf, Unit } from "../syntax/tree.js";
import { likelyTypos } from "../syntax/typos.js";
import { partsOf } from "../syntax/walk.js";
import { grammar, type Line, statementOf } from "./grammar.js";
import { withLayout } from "./layout.js";

function versus(value: Expression | undefined, operator: Operator, constant: number): Expression[] {
  return value ? [binary(value, operator, integer(value.span, constant))] : [];
}

function validProbability(value: Expression | undefined): Expression[] {
  return [...versus(value, ">=", 0), ...versus(value, "<=", 1)];
}

function validFlip({ options }: StatementOf<"flip">): Expression[] {
  const stated = options.flatMap(({ probability }) => probability ?? []);
  const total = stated.reduce((sum, probability) => binary(sum, "+", probability));
  return [...stated.flatMap((probability) => versus(probability, ">=", 0)), ...versus(total, "<=", 1)];
}

function validDraw({ law, parameters: [first, second] }: ExpressionOf<"sample">): Expression[] {
  switch (law) {
    case "uniform":
      return first && second ? [binary(first, "<=", second)] : [];
    case "normalByVariance":
    case "laplace":
      return versus(second, ">=", 0);
    case "bernoulli":
      return validProbability(first);
    case "binomial":
      return [...versus(first, ">=", 0), ...validProbability(second)];
    case "geometric":
      return [...versus(first, ">", 0), ...versus(first, "<=", 1)];
    case "poisson":
      return versus(first, ">=", 0);
    default:
      return [...versus(first, ">", 0), ...versus(second, ">", 0)];
  }
}

function divides(condition: Expression): boolean {
  return partsOf(condition).some(
    (part) => part.kind === "binary" && part.operator === "/" && namesIn(part.right).length > 0,
  );
}

/** A program in Amber's format. Symbols that it never assigns are positive, and keep its probabilities valid. */
export function readAmber(tokens: readonly Token[], text: string): Unit {
  const span = spanOf(tokens);
  const lines = itemsOf(parseTokens<Chain<Line>>(grammar(), "Lines", withLayout(tokens, text)));
  const body = block(span, lines.map(statementOf));
  const { statements, expressions, assigned } = inventoryOf(body);
  const symbols = new Map<string, Expression>();
  for (const part of expressions) {
    if (part.kind === "name" && !assigned.has(part.name) && !symbols.has(part.name))
      symbols.set(part.name, part);
  }
  const draws = expressions.filter((part) => part.kind === "sample");
  const validity = [
    ...statements.filter((part) => part.kind === "flip").flatMap(validFlip),
    ...draws.flatMap(validDraw),
  ];
  const readsOnlySymbols = (condition: Expression): boolean => {
    const parts = partsOf(condition);
    const names = parts.filter((part) => part.kind === "name");
    return (
      names.length > 0 &&
      names.every(({ name }) => symbols.has(name)) &&
      parts.every(({ kind }) => kind !== "sample")
    );
  };
  const assumed = [
    ...[...symbols.values()].flatMap((symbol) => versus(symbol, ">", 0)),
    // A quotient takes a node of its own, and only what comes before it can be a precondition.
    ...validity
      .filter(readsOnlySymbols)
      .sort((left, right) => Number(divides(left)) - Number(divides(right))),
  ];
  const counts = draws.flatMap(({ law, parameters: [trials] }) =>
    law === "binomial" && trials ? namesIn(trials) : [],
  );
  const variables = counts.map(({ name }): Variable => ({ name, type: "int" }));
  return {
    variables,
    body: block(span, [...assumed.map(precondition), body]),
    warnings: likelyTypos(body, new Map()),
  };
}
